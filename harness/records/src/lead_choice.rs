//! Choosing leads.

use std::fmt;

/// Which leads of a record to use.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub enum LeadChoice {
    /// Lead 0 of a WFDB record; in other files, the first that is labelled as an ECG. A table with no
    /// such label gives the first column that looks like one.
    #[default]
    Default,
    /// By its place in the record, from 0.
    Index(usize),
    /// In any letter case.
    Name(String),
    /// Every lead of a WFDB record; in other files, those labelled as an ECG, or else those that look like one.
    All,
}

impl From<&str> for LeadChoice {
    fn from(text: &str) -> Self {
        match text.trim() {
            all if all.eq_ignore_ascii_case("all") => Self::All,
            default if default.eq_ignore_ascii_case("default") => Self::Default,
            other => other.parse().map_or_else(|_| Self::Name(other.to_owned()), Self::Index),
        }
    }
}

impl fmt::Display for LeadChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Default => f.write_str("default"),
            Self::Index(index) => write!(f, "{index}"),
            Self::Name(name) => f.write_str(name),
            Self::All => f.write_str("all"),
        }
    }
}

const LEAD_NAMES: [&str; 15] =
    ["i", "ii", "iii", "avr", "avl", "avf", "v1", "v2", "v3", "v4", "v5", "v6", "la-ra", "ll-ra", "ll-la"];
const ECG_WORDS: [&str; 8] = ["ecg", "ekg", "electrocardio", "elektrokardio", "экг", "心电", "心電", "심전도"];
/// With one of these, a label names something that comes with an ECG or is worked out from it.
const DERIVED_WORDS: [&str; 21] = [
    "hr",
    "rr",
    "rate",
    "peak",
    "peaks",
    "rpeaks",
    "quality",
    "status",
    "off",
    "leadoff",
    "flag",
    "marker",
    "contact",
    "id",
    "resp",
    "bpm",
    "ibi",
    "heartrate",
    "onsets",
    "offsets",
    "phase",
];
/// The starts of the words for other signals that are recorded beside an ECG.
const OTHER_SIGNALS: [&str; 27] = [
    "ppg", "pleth", "puls", "bvp", "spo", "abp", "press", "resp", "rsp", "pzt", "breath", "eda", "gsr", "emg", "eeg",
    "eog", "acc", "gyr", "magn", "temperat", "trig", "digital", "marker", "event", "status", "batt", "other",
];

fn words_of(label: &str) -> impl Iterator<Item = &str> {
    label.split(|c: char| !c.is_alphabetic())
}

/// Whether a channel's label says that it is an ECG.
pub fn is_ecg_label(label: &str) -> bool {
    let label = label.to_lowercase();
    let lead = label.trim_start_matches("lead").trim_start_matches([' ', '_', '-']);
    let lead = lead.strip_prefix("ml").or(lead.strip_prefix('m')).unwrap_or(lead);
    let is_derived = words_of(&label).any(|word| DERIVED_WORDS.contains(&word));
    !is_derived && (ECG_WORDS.iter().any(|word| label.contains(word)) || LEAD_NAMES.contains(&lead))
}

/// Whether a channel's label says that it is something other than an ECG.
pub(crate) fn is_other_signal_label(label: &str) -> bool {
    let is_other =
        |word: &str| DERIVED_WORDS.contains(&word) || OTHER_SIGNALS.iter().any(|start| word.starts_with(start));
    words_of(&label.to_lowercase()).any(is_other)
}
