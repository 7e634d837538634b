//! Finding the signal or the marks among a file's variables.

use std::path::Path;

use qrsbench_api::Hertz;

use super::labchart;
use super::variables::{Array, Variables, own_name};
use crate::table::{Column, Firmness, Heading, StatedRate, Table};
use crate::units::{PLAUSIBLE_RATES, seconds_per};
use crate::unread::eeglab_refusal;
use crate::{Error, Result, limits};

/// A shorter array is a setting or a list, and no recording.
const MIN_SIGNAL_SAMPLES: usize = 32;
const MAX_LISTED_VARIABLES: usize = 8;
const MARK_WORDS: [&str; 14] = [
    "r",
    "rpeak",
    "rpeaks",
    "peak",
    "peaks",
    "qrs",
    "beat",
    "beats",
    "ann",
    "annotations",
    "locs",
    "marks",
    "ref",
    "reference",
];
/// A field of such a name is known by the structure around it, as in `ECG.data`.
const PLAIN_FIELDS: [&str; 8] = ["data", "val", "value", "values", "signal", "signals", "samples", "raw"];
const LEAD_NAME_LISTS: [&str; 9] =
    ["labels", "label", "leads", "channels", "ch_names", "channel_names", "sig_name", "names", "desc"];

impl Array {
    /// The name that says what it holds.
    fn heading(&self) -> Heading {
        let field = self.name.rsplit('.').next().unwrap_or(&self.name);
        let is_plain = PLAIN_FIELDS.contains(&own_name(field).to_lowercase().as_str());
        Heading::named(if is_plain { &self.name } else { field }, "")
    }

    fn holds_marks(&self) -> bool {
        self.heading().has_word(&MARK_WORDS) && self.scalar().is_none() && self.only_rises()
    }

    fn only_rises(&self) -> bool {
        self.series.first().is_some_and(|series| series.iter().is_sorted_by(|a, b| a < b))
    }

    fn into_columns(self, names: Option<Vec<String>>, units: Option<Vec<String>>) -> Vec<Column> {
        let (heading, count) = (self.heading(), self.series.len());
        let column = |(index, values)| {
            let name = match &names {
                Some(names) => String::clone(&names[index]),
                None if count > 1 && !heading.name.is_empty() => format!("{} {index}", heading.name),
                None => heading.name.clone(),
            };
            let unit = units.as_ref().map_or("", |units| String::as_str(&units[index]));
            Column { heading: Heading::named(&name, unit), values, ..Column::default() }
        };
        self.series.into_iter().enumerate().map(column).collect()
    }
}

impl Variables {
    /// The longest array, or the longest that is named as an ECG, beside all others of its length.
    pub(crate) fn into_signal_table(mut self, path: &Path) -> Result<Table> {
        if let Some(table) = labchart::table(&self) {
            return Ok(table);
        }
        // EEGLAB puts the name of a second file in the place of the samples.
        if self.list_of_texts(&["data"], 1).is_some() && self.array("srate").is_some() && self.array("nbchan").is_some()
        {
            return Err(eeglab_refusal(path));
        }
        let could_be_signal = |array: &Array| array.len() >= MIN_SIGNAL_SAMPLES && !array.holds_marks();
        let rank = |array: &Array| (array.heading().says_ecg() && !array.only_rises(), array.len());
        let Some((_, len)) = self.arrays.iter().filter(|array| could_be_signal(array)).map(rank).max() else {
            return Err(self.lacks(path, "array of samples"));
        };
        let rate = self.rate();
        let candidates = std::mem::take(&mut self.arrays).into_iter().filter(could_be_signal);
        let (chosen, others): (Vec<Array>, Vec<Array>) = candidates.partition(|array| array.len() == len);

        let widest = chosen.iter().map(|array| array.series.len()).max().unwrap_or(0);
        let is_described = widest > 1 || chosen.len() == 1;
        let mut columns = Vec::new();
        for array in chosen {
            let count = if is_described && array.series.len() == widest { widest } else { usize::MAX };
            let (names, units) =
                (self.list_of_texts(&LEAD_NAME_LISTS, count), self.list_of_texts(&["units", "unit"], count));
            columns.extend(array.into_columns(names, units));
        }
        limits::check(path, "columns", columns.len(), limits::LEADS)?;
        let mut table = Table { rate, ..Table::of_columns(columns) };
        if let Some(other) = others.first() {
            table.notes.push(format!("arrays of other lengths, such as `{}`, are left out", other.name));
        }
        Ok(table)
    }

    pub(crate) fn has_marks(&self) -> bool {
        self.arrays.iter().any(Array::holds_marks)
    }

    /// The array that is named for beats, or else the only one that could hold them.
    pub(crate) fn into_marks_table(mut self, path: &Path) -> Result<Table> {
        let rising: Vec<usize> = (0..self.arrays.len())
            .filter(|&index| self.arrays[index].scalar().is_none() && self.arrays[index].only_rises())
            .collect();
        let index = match (self.arrays.iter().position(Array::holds_marks), &rising[..]) {
            (Some(named), _) => named,
            (None, &[only]) => only,
            _ if self.arrays.len() == 1 => 0,
            _ => return Err(self.lacks(path, "array of beats, which is named like `rpeaks` or is the only one")),
        };
        Ok(Table::of_columns(self.arrays.swap_remove(index).into_columns(None, None)))
    }

    fn rate(&self) -> Option<StatedRate> {
        let stated = |array: &Array| {
            let value = array.scalar()?;
            let name = own_name(&array.name);
            // AcqKnowledge gives the interval between samples.
            let fs = if name == "isi" {
                1.0 / (value * seconds_per(&self.list_of_texts(&["isi_units"], 1)?[0])?)
            } else if Heading::named(name, "").says_rate() {
                value
            } else {
                return None;
            };
            let source = format!("the variable `{}`", array.name);
            PLAUSIBLE_RATES.contains(&fs).then_some(StatedRate { fs: Hertz(fs), source, firmness: Firmness::Stated })
        };
        self.arrays.iter().find_map(stated)
    }

    fn lacks(&self, path: &Path, what: &str) -> Error {
        let named = self.arrays.iter().filter(|array| !array.name.is_empty());
        let sizes = named.map(|array| format!("`{}` is {} by {}", array.name, array.len(), array.series.len()));
        let found: String = self
            .unusable
            .iter()
            .cloned()
            .chain(sizes)
            .take(MAX_LISTED_VARIABLES)
            .map(|found| format!("; {found}"))
            .collect();
        Error::new(path, format!("holds no {what}{found}; save it as a plain vector or matrix of numbers"))
    }
}
