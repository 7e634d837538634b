use std::ops::Range;

use qrsbench_api::{Hertz, choice};
use serde::{Deserialize, Serialize};

/// How marks are compared. The default is ANSI/AAMI EC57 over whole records.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Protocol {
    /// What the `protocol` column says.
    pub name: String,
    /// Inclusive, either side of a reference mark.
    pub window_ms: f64,
    /// Where scoring starts, in seconds.
    pub start_s: f64,
    /// Which annotations must be found.
    pub counted: Counted,
    /// Whether stretches of ventricular flutter or fibrillation are left out.
    pub skip_flutter: bool,
    /// How detections are matched with reference marks.
    pub matching: Matching,
    /// Score only this many successive beats, from a seeded random start.
    pub sample_beats: Option<usize>,
    /// Where scoring ends, in seconds. `None` is the end of the record.
    #[serde(default)]
    pub end_s: Option<f64>,
    /// Whether detections before a record's first reference beat and after its last are left out.
    #[serde(default)]
    pub marked_span: bool,
    /// Whether each record's median delay is subtracted from its beats first.
    #[serde(default)]
    pub remove_delay: bool,
    /// Which lead's marks are compared with a wave point.
    #[serde(default)]
    pub wave_lead: WaveLead,
}

choice! {
    /// Which lead's marks are compared with a wave point of the reference.
    #[derive(Default, Serialize, Deserialize)]
    #[serde(rename_all = "kebab-case")]
    #[non_exhaustive]
    pub enum WaveLead {
        /// Each lead is scored by itself.
        #[default]
        Each = "each",
        /// The nearest mark of any lead counts.
        Nearest = "nearest",
    }
}

choice! {
    /// Which reference annotations a detector is expected to find.
    #[derive(Serialize, Deserialize)]
    #[serde(rename_all = "kebab-case")]
    pub enum Counted {
        /// Only beats, as the standard has it.
        Beats = "beats",
        /// Also rhythm, noise and other marks, as some theses have it.
        AllMarks = "all-marks",
    }
}

/// How detections are matched with reference marks.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Matching {
    /// Each mark is paired at most once.
    OneToOne,
    /// No pairing: any mark in a range will do. The ranges are of the detection's time less the reference's.
    Any {
        /// A reference mark with no detection in this range is missed.
        found_ms: [f64; 2],
        /// A detection with no reference mark in this range is false.
        true_ms: [f64; 2],
    },
}

impl Default for Protocol {
    fn default() -> Self {
        Self {
            name: "ec57".to_owned(),
            window_ms: 150.0,
            start_s: 0.0,
            counted: Counted::Beats,
            skip_flutter: true,
            matching: Matching::OneToOne,
            sample_beats: None,
            end_s: None,
            marked_span: false,
            remove_delay: false,
            wave_lead: WaveLead::Each,
        }
    }
}

impl Protocol {
    /// The rules in words.
    pub fn describe(&self) -> String {
        let mut rules = vec![match self.matching {
            Matching::OneToOne => format!("one-to-one matching within {} ms", self.window_ms),
            Matching::Any { found_ms: [a, b], true_ms: [c, d] } => format!(
                "a mark is found by any detection {a} to {b} ms after it, and a detection is true {c} to {d} ms after any mark"
            ),
        }];
        rules.push(match (self.sample_beats, self.end_s) {
            (Some(count), _) => format!("{count} beats from a random start"),
            (None, Some(end_s)) => format!("from {} to {end_s} s", self.start_s),
            (None, None) if self.start_s > 0.0 => format!("from {} s on", self.start_s),
            (None, None) => "from the start of each record".to_owned(),
        });
        if self.marked_span {
            rules.push("between the first and the last reference beat".to_owned());
        }
        if self.counted == Counted::AllMarks {
            rules.push("every annotation counted, beat or not".to_owned());
        }
        let flutter = if self.skip_flutter { "without" } else { "with" };
        rules.push(format!("{flutter} episodes of ventricular flutter or fibrillation"));
        if self.remove_delay {
            rules.push("after each record's median delay was subtracted".to_owned());
        }
        if self.wave_lead == WaveLead::Nearest {
            rules.push("with the nearest mark of any lead for each wave point".to_owned());
        }
        rules.join(", ")
    }

    /// The standard rules with this window, over the same part of each record.
    pub fn standard_within(&self, window_ms: f64) -> Self {
        Self { window_ms, start_s: self.start_s, end_s: self.end_s, marked_span: self.marked_span, ..Self::default() }
    }

    pub(crate) fn scored_samples(&self, fs: Hertz) -> Range<usize> {
        fs.sample_at(self.start_s)..self.end_s.map_or(usize::MAX, |end_s| fs.sample_at(end_s))
    }
}
