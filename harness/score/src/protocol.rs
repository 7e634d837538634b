use qrsbench_api::choice;
use serde::{Deserialize, Serialize};

/// How marks are compared. The default is ANSI/AAMI EC57 over whole records.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Protocol {
    pub name: String,
    /// Inclusive, either side of a reference mark.
    pub window_ms: f64,
    pub start_s: f64,
    pub counted: Counted,
    /// Whether stretches of ventricular flutter or fibrillation are left out.
    pub skip_flutter: bool,
    pub matching: Matching,
    /// Score only this many successive beats, from a seeded random start.
    pub sample_beats: Option<usize>,
}

choice! {
    /// Which reference annotations a detector is expected to find.
    #[derive(Serialize, Deserialize)]
    #[serde(rename_all = "kebab-case")]
    pub enum Counted {
        Beats = "beats",
        /// Also rhythm, noise and other marks, as some theses have it.
        AllMarks = "all-marks",
    }
}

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
        rules.push(match self.sample_beats {
            Some(count) => format!("{count} beats from a random start"),
            None if self.start_s > 0.0 => format!("from {} s on", self.start_s),
            None => "whole records".to_owned(),
        });
        rules.extend((self.counted == Counted::AllMarks).then(|| "every annotation counted, beat or not".to_owned()));
        rules.extend((!self.skip_flutter).then(|| "flutter episodes included".to_owned()));
        rules.join(", ")
    }
}
