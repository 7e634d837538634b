//! `jobs.jsonl`: what became of each job.

use std::collections::BTreeMap;

use qrsbench_score::{BeatScore, Counts, Moments, PointScore, Precision, RhythmError, Stretch};
use serde::{Deserialize, Serialize};

use super::beats::StoredBeats;

/// The matching windows at which clean jobs are scored as well.
pub const WINDOWS_MS: [f64; 8] = [10.0, 20.0, 30.0, 50.0, 75.0, 100.0, 150.0, 200.0];

/// What became of one job: a line of `jobs.jsonl`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Outcome {
    /// An index into the study's datasets.
    pub dataset: usize,
    /// An index into the dataset's records.
    pub record: usize,
    /// The lead's place among those run on this record.
    pub input: usize,
    /// An index into the study's detectors.
    pub detector: usize,
    /// An index into the study's conditions.
    pub condition: usize,
    /// The name that the config gives it, else its index, or `all`.
    pub lead: String,
    /// The name that the record gives the lead.
    pub lead_name: String,
    /// Why the job failed, if it did.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure: Option<String>,
    /// Why the detector was not asked, if it was not. This is no failure, and the job's scores are empty.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub not_run: Option<String>,
    /// Summed over the leads that the detector was given.
    pub samples: usize,
    /// The length of the signal.
    pub duration_s: f64,
    /// How many beats the detector reported.
    pub detections: usize,
    /// The detector's own time, if it ran.
    pub detect_s: Option<f64>,
    /// One for each protocol. A failed job is scored as if it had found nothing.
    pub scores: Vec<Scores>,
    /// The QT interval, if the record has a reference for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub qt: Option<Qt>,
    /// At each of [`WINDOWS_MS`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub by_window: Vec<Counts>,
    /// The stricter scores of a clean job.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub precision: Option<Precision>,
    /// Where there is no reference: the counts against each earlier detector.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub agreement: Vec<(usize, Counts)>,
    /// For a clean job with errors, how many there are of each kind.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub causes: Vec<u64>,
    /// The seconds with the most errors, for a clean job and for the middle level of each sweep.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worst: Option<Strip>,
    /// The strips that the config asks for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub drawings: Vec<Strip>,
    /// For a clean job with a reference, a checksum of its samples and of that reference.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub key: Option<String>,
    /// Where its beats are kept. It is `None` if it failed, and in a folder from before that was noted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stored_beats: Option<StoredBeats>,
}

impl Outcome {
    /// Outcomes are stored in this order.
    pub fn order(&self) -> [usize; 5] {
        [self.dataset, self.record, self.input, self.detector, self.condition]
    }
}

/// A job's scores under one protocol.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Scores {
    /// The score of its beats, if the record has beat marks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beats: Option<BeatScore>,
    /// For each point, in their order; empty if waves were not scored.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub waves: Vec<PointScore>,
    /// The counts in each rhythm that the reference names.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub rhythms: BTreeMap<String, Counts>,
    /// The errors of each wave interval, in their order; empty if waves were not scored.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub intervals: Vec<Moments>,
    /// The time that was not scored, because of flutter or a mask, if there was any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub left_out_s: Option<f64>,
    /// The longest run of missed beats, if any beat was missed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blind: Option<Stretch>,
    /// The longest run of false beats, if any beat was false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub phantom: Option<Stretch>,
    /// What the errors do to the rhythm. It is `None` without `beats`, and in a folder from before it was measured.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rhythm: Option<RhythmError>,
}

/// A record's QT interval.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Qt {
    /// What the reference gives.
    pub reference_ms: f64,
    /// The median over the detector's beats, if any has a QT.
    pub median_ms: Option<f64>,
}

/// A few seconds of a lead with its marks. Times are in seconds from the record's start.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Strip {
    /// The lead.
    pub ecg: Series,
    /// The reference beats.
    pub reference: Vec<f64>,
    /// The symbol of each of them. It is empty in a folder of version 0.1.0.
    pub symbols: String,
    /// The detected beats.
    pub detected: Vec<f64>,
    /// The detections that are false.
    pub false_beats: Vec<f64>,
    /// The reference beats that were missed.
    pub missed_beats: Vec<f64>,
    /// Each with its point's name.
    pub waves: Vec<(String, f64)>,
    /// The detector's intermediate signals.
    pub stages: Vec<Series>,
    /// The detector's filters.
    pub filters: Vec<FilterResponse>,
}

/// A signal, thinned for drawing.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Series {
    /// Its title.
    pub name: String,
    /// The time of the first value.
    pub start_s: f64,
    /// The time from one value to the next.
    pub step_s: f64,
    /// The values, with `None` in gaps.
    pub values: Vec<Option<f32>>,
    /// The level that it is compared with, as steps of (time, value).
    pub threshold: Vec<(f64, f32)>,
}

/// A filter's impulse response, which begins `delay` samples after the impulse.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FilterResponse {
    /// The filter's name.
    pub name: String,
    /// The rate that it works at, in hertz.
    pub fs: f64,
    /// The place of the first tap.
    pub delay: isize,
    /// The response.
    pub taps: Vec<f32>,
}

impl From<&qrsbench_api::Filter> for FilterResponse {
    fn from(filter: &qrsbench_api::Filter) -> Self {
        let matters = |tap: &f32| tap.abs() > 1e-9;
        let first = filter.response.iter().position(matters).unwrap_or(0);
        let end = filter.response.iter().rposition(matters).map_or(0, |last| last + 1);
        let (delay, taps) = (first as isize - filter.origin as isize, filter.response[first..end].to_vec());
        Self { name: filter.name.to_owned(), fs: filter.fs.0, delay, taps }
    }
}
