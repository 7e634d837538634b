//! One column and its name.

use super::series::{Series, Values};
use crate::lead_choice::{is_ecg_label, is_other_signal_label};
use crate::units::seconds_per;

const TIME_WORDS: [&str; 24] = [
    "time",
    "times",
    "t",
    "ts",
    "timestamp",
    "timestamps",
    "elapsed",
    "datetime",
    "zeit",
    "zeitstempel",
    "temps",
    "tiempo",
    "tempo",
    "czas",
    "vrijeme",
    "čas",
    "tid",
    "tijd",
    "aika",
    "zaman",
    "время",
    "时间",
    "時間",
    "시간",
];
/// The names of a sampling rate, with everything but their letters left out.
const RATE_NAMES: [&str; 14] = [
    "fs",
    "fshz",
    "sfreq",
    "srate",
    "sr",
    "freq",
    "frequency",
    "samplerate",
    "samplingrate",
    "samplingratehz",
    "samplefrequency",
    "samplingfrequency",
    "samplingfrequencyhz",
    "samplingfreq",
];
/// Seconds since 1970 have been more than this since 1973, and smaller units more still.
const MIN_DATE: f64 = 1e8;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Heading {
    /// Empty if the column has none.
    pub name: String,
    /// Another name that the file has for it, such as the sensor on channel `A1`.
    pub alias: String,
    pub unit: String,
}

impl Heading {
    pub fn named(name: &str, unit: &str) -> Self {
        Self { name: name.to_owned(), alias: String::new(), unit: unit.to_owned() }
    }

    pub fn also_called(self, alias: &str) -> Self {
        Self { alias: alias.to_owned(), ..self }
    }

    pub fn says_ecg(&self) -> bool {
        is_ecg_label(&self.name) || is_ecg_label(&self.alias)
    }

    pub fn says_other_signal(&self) -> bool {
        is_other_signal_label(&self.name) || is_other_signal_label(&self.alias)
    }

    pub fn says_time(&self) -> bool {
        self.has_word(&TIME_WORDS)
    }

    pub fn says_rate(&self) -> bool {
        RATE_NAMES.contains(&self.words().concat().as_str())
    }

    /// The name's words in lower case: `Time_ms` and `timeMs` both give `time`, `ms`.
    pub fn words(&self) -> Vec<String> {
        let mut spaced = String::new();
        let mut after_lower = false;
        for c in self.name.chars() {
            if after_lower && c.is_uppercase() {
                spaced.push(' ');
            }
            after_lower = c.is_lowercase();
            spaced.extend(c.to_lowercase());
        }
        spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
    }

    pub fn has_word(&self, any_of: &[&str]) -> bool {
        self.words().iter().any(|word| any_of.contains(&word.as_str()))
    }
}

#[derive(Debug, Clone, Default)]
pub struct Column {
    pub heading: Heading,
    /// NaN where a cell is missing. Empty in a column of text.
    pub values: Series,
    /// Whether the cells were written as `h:m:s`. The values are then seconds.
    pub is_clock: bool,
    /// The cells as text, if they were asked for.
    pub labels: Vec<String>,
}

impl Column {
    pub fn iter(&self) -> Values<'_> {
        self.values.iter()
    }

    pub fn first(&self) -> Option<f64> {
        self.iter().next()
    }

    pub fn has_numbers(&self) -> bool {
        self.iter().any(f64::is_finite)
    }

    /// From the lowest value to the highest; negative if there are none.
    pub fn range(&self) -> f64 {
        let (low, high) =
            self.iter().fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        high - low
    }

    /// Whether the values are as large as times since 1970 are.
    pub fn holds_dates(&self) -> bool {
        self.iter().find(|value| value.is_finite()).is_some_and(|first| first > MIN_DATE)
    }

    /// The seconds in one unit of this column, if it says.
    pub fn stated_seconds(&self) -> Option<f64> {
        if self.is_clock {
            return Some(1.0);
        }
        // As words, `milliSec` would end in seconds.
        seconds_per(&self.heading.unit)
            .or_else(|| seconds_per(&self.heading.name))
            .or_else(|| self.heading.words().iter().find_map(|word| seconds_per(word)))
    }

    pub fn is_named_time(&self) -> bool {
        self.heading.says_time() || self.stated_seconds().is_some()
    }
}

/// The difference between each value and the one before it.
pub fn steps(mut values: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
    let mut previous = values.next().unwrap_or(f64::NAN);
    values.map(move |value| value - std::mem::replace(&mut previous, value))
}

/// Of an even number of values, it is the lower of the two in the middle.
pub fn median(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}
