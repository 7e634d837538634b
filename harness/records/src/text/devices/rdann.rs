//! Annotations as WFDB's `rdann -v` prints them, which is how copies of PhysioNet's databases in CSV have them.
//!
//! ```text
//!       Time   Sample #  Type  Sub Chan  Num  Aux
//!     0:00.050       18     +    0    0    0  (N
//! ```

use std::path::Path;

use crate::table::Heading;
use crate::text::dialect::Separator;
use crate::text::layout::Layout;

pub fn recognise(_: &Path, lines: &[&str]) -> Option<Layout> {
    let words: Vec<&str> = lines.first()?.split_whitespace().take(4).collect();
    (words == ["Time", "Sample", "#", "Type"]).then(|| Layout {
        name: "rdann",
        header_lines: 1,
        rewrite: Some(Box::new(|line| Some(sample_and_symbol(line)))),
        separator: Some(Separator::Char('\t')),
        headings: vec![Heading::named("sample", ""), Heading::named("symbol", "")],
        ..Layout::default()
    })
}

fn sample_and_symbol(line: &str) -> String {
    // A time of day stands in brackets, with the date.
    let line = line.trim_start();
    let end_of_time = if line.starts_with('[') { ']' } else { ' ' };
    let mut words = line.split_once(end_of_time).map_or("", |(_, rest)| rest).split_whitespace();
    match (words.next(), words.next()) {
        // The symbol of a comment would be taken for a quote.
        (Some(sample), Some("\"")) => format!("{sample}\tcomment"),
        (Some(sample), Some(symbol)) => format!("{sample}\t{symbol}"),
        _ => String::new(),
    }
}
