//! Apple Watch, in any language, and watches that copy its layout.
//!
//! ```text
//! Messrate,512 Hertz
//!
//! Ableitung,Ableitung I
//! Einheit,µV
//!
//! -106,962
//! ```
//!
//! Every key is translated, so the lines are known by their values. A comma in a sample is a decimal mark.

use std::path::Path;

use qrsbench_api::Hertz;

use crate::options::Decimal;
use crate::table::Heading;
use crate::text::cell::{proven_decimal, trimmed};
use crate::text::dialect::{Separator, is_numeric};
use crate::text::layout::Layout;
use crate::text::stated_rate::leading_number;
use crate::units::{millivolts_per, seconds_per};

const MAX_HEADER_LINES: usize = 24;
const SEPARATORS: [char; 3] = [',', ';', '\t'];
const WATCH_RATES_HZ: std::ops::RangeInclusive<f64> = 200.0..=1100.0;

pub fn recognise(_: &Path, lines: &[&str]) -> Option<Layout> {
    let values: Vec<&str> = lines.iter().take(MAX_HEADER_LINES).map(|line| value_in(line)).collect();
    let unit_line = values.iter().position(|value| millivolts_per(value).is_some())?;
    let fs = values[..unit_line].iter().rev().find_map(|value| rate_in(value))?;
    let samples: Vec<String> =
        lines[unit_line + 1..].iter().map(|line| sample_in(line)).filter(|text| !text.is_empty()).collect();
    // Two columns under a row such as `ms,mV` are some other file.
    let key = Heading::named(lines[unit_line].split(SEPARATORS).next()?, "");
    let heads_times = key.says_time() || key.words().iter().any(|word| seconds_per(word).is_some());
    let follows_blank_line = lines.get(unit_line + 1).is_some_and(|line| sample_in(line).is_empty());
    let could_be_two_columns = heads_times || !follows_blank_line;
    if !is_numeric(samples.first()?) || (could_be_two_columns && samples.iter().any(|sample| sample.contains(','))) {
        return None;
    }

    let has_points = samples.iter().any(|sample| proven_decimal(sample) == Some(Decimal::Point));
    let lead = Some(values[unit_line - 1]).filter(|value| rate_in(value).is_none()).unwrap_or_default();
    Some(Layout {
        name: "watch's",
        header_lines: unit_line + 1,
        rewrite: Some(Box::new(|line| Some(sample_in(line)))),
        separator: Some(Separator::None),
        decimal: Some(if has_points { Decimal::Point } else { Decimal::Comma }),
        headings: vec![Heading::named(lead, values[unit_line]).also_called("ECG")],
        fs: Some(fs),
        ..Layout::default()
    })
}

/// A spreadsheet that saves the file again adds an empty cell to each line, or parts the decimals from their number.
fn sample_in(line: &str) -> String {
    line.splitn(4, SEPARATORS).map(trimmed).filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join(",")
}

fn value_in(line: &str) -> &str {
    line.split_once(SEPARATORS).map_or("", |(_, value)| trimmed(value.trim_end_matches(SEPARATORS)))
}

/// A number and then a word, which is `hertz` in some language.
fn rate_in(value: &str) -> Option<Hertz> {
    let (rate, word) = leading_number(value)?;
    let is_word = !word.is_empty() && !word.contains(char::is_numeric);
    (is_word && WATCH_RATES_HZ.contains(&rate)).then_some(Hertz(rate))
}
