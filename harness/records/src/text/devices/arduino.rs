//! Text copied from Arduino's serial monitor, with its time stamps, the serial plotter's labels, or both.
//!
//! ```text
//! 03:04:05.000 -> ecg:318,pulse:502
//! ```

use std::path::Path;

use crate::lead_choice::is_ecg_label;
use crate::table::Heading;
use crate::text::cell::is_leads_off;
use crate::text::dialect::{Separator, is_numeric};
use crate::text::labels::{Labels, Place};
use crate::text::layout::Layout;

const ARROW: &str = " -> ";

pub fn recognise(_: &Path, lines: &[&str]) -> Option<Layout> {
    let is_row = |line: &&str| {
        let (stamp, values) = split(line);
        let is_marked = stamp.is_some() || values.iter().all(|(label, _)| !label.is_empty());
        is_marked && !values.is_empty() && values.iter().all(|(_, value)| is_numeric(value))
    };
    let rows: Vec<&str> = lines.iter().copied().filter(is_row).collect();
    if 2 * rows.len() <= lines.iter().filter(|line| !line.trim().is_empty()).count() {
        return None;
    }
    // A sketch may print several signals, each on lines of its own. The first line may be cut off.
    let labels = Labels::count(rows.iter().skip(usize::from(rows.len() > 1)).map(|row| (label_of(row), 1)))?;
    let mut kept = labels.leads(Place::NamesValue).unwrap_or_else(|| labels.fullest());
    // Back into the order of the file, whose first line was not counted.
    kept.sort_by_key(|label| rows.iter().position(|row| label_of(row).eq_ignore_ascii_case(label)));
    let own_rows: Vec<&str> = rows.into_iter().filter(|row| label_of(row).eq_ignore_ascii_case(&kept[0])).collect();
    let (stamp, values) = split(own_rows[own_rows.len() / 2]);
    if values.len() > 1 {
        kept.truncate(1);
    }
    // Several signals make a long table, which names its leads itself.
    let value_names = values.iter().map(|(label, _)| *label).filter(|_| kept.len() == 1);
    let is_whole_row =
        |line: &&str| is_row(line) && split(line).1.len() == values.len() && row_of_kept(line, &kept).is_some();
    Some(Layout {
        name: "serial monitor's",
        // The board's greeting and a line that was cut come before the first whole row.
        header_lines: lines.iter().position(is_whole_row)?,
        separator: Some(Separator::Char('\t')),
        headings: stamp.map(|_| "time").into_iter().chain(value_names).map(|name| Heading::named(name, "")).collect(),
        rewrite: Some(Box::new(move |line| row_of_kept(line, &kept))),
        ..Layout::default()
    })
}

/// The label of a line's ECG, or else of its first value.
fn label_of(line: &str) -> &str {
    let (_, values) = split(line);
    values.iter().find(|(label, _)| is_ecg_label(label)).or(values.first()).map_or("", |(label, _)| label)
}

fn row_of_kept(line: &str, kept: &[String]) -> Option<String> {
    let label = label_of(line);
    match kept {
        _ if label.is_empty() => Some(with_tabs(line)),
        // A line that was cut has only the end of its label.
        [only] => only.ends_with(label).then(|| with_tabs(line)),
        _ => kept.iter().any(|known| known == label).then(|| format!("{}\t{label}", with_tabs(line))),
    }
}

/// The time stamp, and each value with its label.
fn split(line: &str) -> (Option<&str>, Vec<(&str, &str)>) {
    let (stamp, rest) = line.split_once(ARROW).map_or((None, line), |(stamp, rest)| (Some(stamp), rest));
    let mut values = Vec::new();
    let mut label = "";
    for word in rest.split([',', ';', '\t', ' ']).filter(|word| !word.is_empty()).take(crate::limits::LEADS) {
        let mut value = word;
        if let Some((name, after)) = word.split_once([':', '=']).filter(|_| !word.starts_with(char::is_numeric)) {
            (label, value) = (name.trim_start_matches('>'), after);
        }
        if !value.is_empty() {
            values.push((std::mem::take(&mut label), value));
        }
    }
    (stamp, values)
}

fn with_tabs(line: &str) -> String {
    match line.split_once(ARROW) {
        Some((stamp, message)) if is_leads_off(message) => format!("{stamp}\t!"),
        Some((_, message)) if message.trim().is_empty() => String::new(),
        None if is_leads_off(line) => line.to_owned(),
        _ => {
            let (stamp, values) = split(line);
            stamp.into_iter().chain(values.into_iter().map(|(_, value)| value)).collect::<Vec<_>>().join("\t")
        }
    }
}
