//! The OpenBCI GUI's raw files.
//!
//! ```text
//! %OpenBCI Raw EXG Data
//! %Number of channels = 8
//! %Sample Rate = 250 Hz
//! Sample Index, EXG Channel 0, EXG Channel 1, ...
//! ```
//!
//! Before version 5 there is no line of names. The columns are a counter, the channels in µV, and then others.

use std::path::Path;

use crate::limits;
use crate::table::{Column, Heading, Table};
use crate::text::layout::Layout;
use crate::text::stated_rate::leading_number;

/// Files that do not give the number of channels come from the first board, which has eight.
const DEFAULT_CHANNELS: usize = 8;
const UNIT: &str = "uV";

pub fn recognise(_: &Path, lines: &[&str]) -> Option<Layout> {
    if !lines.first()?.contains("%OpenBCI") {
        return None;
    }
    let channels = lines.iter().find_map(|line| leading_number(line.split_once("Number of channels = ")?.1));
    let channels = channels.map_or(DEFAULT_CHANNELS, |(count, _)| (count as usize).min(limits::LEADS));
    let exg = (0..channels).map(|channel| Heading::named(&format!("EXG Channel {channel}"), UNIT));
    Some(Layout {
        name: "OpenBCI",
        headings: [Heading::named("Sample Index", "")].into_iter().chain(exg).collect(),
        finish: Some(finish),
        ..Layout::default()
    })
}

fn finish(table: &mut Table) {
    for column in &mut table.columns {
        let is_channel = column.heading.unit == UNIT;
        if !is_channel {
            column.heading.alias = "other".to_owned();
        }
        // The GUI starts with a row of zeros, which lies far from both the signal and the time stamps.
        if column.first() == Some(0.0) {
            let blanked = [f64::NAN].into_iter().chain(column.values.iter_from(1)).collect();
            let blanked = Column { values: blanked, ..column.clone() };
            if is_channel || blanked.is_clock || blanked.holds_dates() {
                *column = blanked;
            }
        }
    }
}
