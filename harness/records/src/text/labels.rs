//! Whether the labels on a file's rows name different signals, or only parts of one, such as `rest` and `exercise`.

use crate::lead_choice::is_ecg_label;
use crate::table::Heading;

/// More different texts than this are notes or dates.
const MAX_LABELS: usize = 32;
/// Under these headings any text names a channel.
const CHANNEL_WORDS: [&str; 5] = ["channel", "source", "sensor", "variable", "measurement"];
/// Under these it does only if it is a lead's name, as they may also head `on` and `off`, or `good` and `poor`.
const LEAD_WORDS: [&str; 3] = ["lead", "signal", "stream"];

/// What the place of the labels says about them.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    NamesChannels,
    MayNameLeads,
    /// Before a colon, as in `ecg: 318`.
    NamesValue,
    Unknown,
}

impl Place {
    pub fn under(heading: &Heading) -> Self {
        if heading.has_word(&CHANNEL_WORDS) {
            Self::NamesChannels
        } else if heading.has_word(&LEAD_WORDS) {
            Self::MayNameLeads
        } else {
            Self::Unknown
        }
    }
}

pub struct Labels {
    /// Each label with its number of samples.
    counts: Vec<(String, usize)>,
    rows: usize,
    /// How often a row's label is not that of the row before.
    changes: usize,
}

impl Labels {
    /// From each row's label and number of samples. `None` if there are many labels.
    pub fn count(rows: impl Iterator<Item = (impl AsRef<str>, usize)>) -> Option<Self> {
        let mut labels = Self { counts: Vec::new(), rows: 0, changes: 0 };
        let mut previous = 0;
        for (label, samples) in rows {
            let label = label.as_ref();
            let index = match labels.counts.iter().position(|(known, _)| known.eq_ignore_ascii_case(label)) {
                Some(index) => index,
                None if labels.counts.len() == MAX_LABELS => return None,
                None => {
                    labels.counts.push((label.to_owned(), 0));
                    labels.counts.len() - 1
                }
            };
            labels.counts[index].1 += samples;
            labels.rows += 1;
            labels.changes += usize::from(index != previous);
            previous = index;
        }
        Some(labels)
    }

    /// The labels whose rows become leads: the ECGs, or else those with the most samples. `None` if all rows are one.
    pub fn leads(&self, place: Place) -> Option<Vec<String>> {
        let samples: usize = self.counts.iter().map(|(_, count)| count).sum();
        // A column that is often empty holds events.
        let is_often_empty = self.counts.iter().any(|(label, count)| label.is_empty() && 100 * count > samples);
        if self.counts.len() < 2 || is_often_empty {
            return None;
        }
        let come_back = self.changes >= 2 * self.counts.len();
        let take_turns = come_back && (place == Place::NamesValue || 10 * self.changes > 9 * self.rows);
        let name_channels = place == Place::NamesChannels || take_turns;
        let ecgs = self.with(|label, count| is_ecg_label(label) && 50 * count >= samples);
        // `I` or `V1` alone could be a stage or a visit, and `ECG rest` beside `ECG stress` a part of one recording.
        let is_plainly_ecg =
            matches!(&ecgs[..], [only] if ["ecg", "ekg"].iter().any(|word| only.to_lowercase().contains(word)));
        if !ecgs.is_empty() && (is_plainly_ecg || name_channels || place != Place::Unknown) {
            return Some(ecgs);
        }
        name_channels.then(|| self.fullest())
    }

    /// The labels that have about as many samples as any.
    pub fn fullest(&self) -> Vec<String> {
        let most = self.counts.iter().map(|(_, count)| *count).max().unwrap_or(0);
        self.with(|_, count| 10 * count >= 9 * most)
    }

    fn with(&self, test: impl Fn(&str, usize) -> bool) -> Vec<String> {
        self.counts.iter().filter(|(label, count)| test(label, *count)).map(|(label, _)| label.clone()).collect()
    }
}

/// The note for a file of which only the rows with these labels are read.
pub fn only_rows_of(labels: &[&str]) -> String {
    format!("its rows belong to several signals, and only those of `{}` are read", labels.join("`, `"))
}
