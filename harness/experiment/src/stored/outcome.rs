use qrsbench_score::{BeatScore, Counts, PointScore};
use serde::{Deserialize, Serialize};

/// The matching windows at which clean jobs are scored as well.
pub const WINDOWS_MS: [f64; 8] = [10.0, 20.0, 30.0, 50.0, 75.0, 100.0, 150.0, 200.0];

/// What became of one job: a line of `jobs.jsonl`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Outcome {
    pub dataset: usize,
    /// An index into the dataset's records.
    pub record: usize,
    /// The lead's place among those run on this record.
    pub input: usize,
    pub detector: usize,
    pub condition: usize,
    /// The name that the config gives it, else its index, or `all`.
    pub lead: String,
    pub lead_name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure: Option<String>,
    /// Summed over the leads that the detector was given.
    pub samples: usize,
    pub duration_s: f64,
    pub detections: usize,
    pub detect_s: Option<f64>,
    /// One for each protocol. A failed job is scored as if it had found nothing.
    pub scores: Vec<Scores>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub qt: Option<Qt>,
    /// At each of [`WINDOWS_MS`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub by_window: Vec<Counts>,
    /// Where there is no reference: the counts against each earlier detector.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub agreement: Vec<(usize, Counts)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worst: Option<Strip>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub drawings: Vec<Strip>,
}

impl Outcome {
    /// Outcomes are stored in this order.
    pub fn order(&self) -> [usize; 5] {
        [self.dataset, self.record, self.input, self.detector, self.condition]
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Scores {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beats: Option<BeatScore>,
    /// For each point, in their order; empty if waves were not scored.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub waves: Vec<PointScore>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Qt {
    pub reference_ms: f64,
    pub median_ms: Option<f64>,
}

/// A few seconds of a lead with its marks. Times are in seconds from the record's start.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Strip {
    pub ecg: Series,
    pub reference: Vec<f64>,
    pub detected: Vec<f64>,
    pub false_beats: Vec<f64>,
    pub missed_beats: Vec<f64>,
    /// Each with its point's name.
    pub waves: Vec<(String, f64)>,
    pub stages: Vec<Series>,
    pub filters: Vec<FilterResponse>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Series {
    pub name: String,
    pub start_s: f64,
    pub step_s: f64,
    pub values: Vec<Option<f32>>,
    pub threshold: Vec<(f64, f32)>,
}

/// A filter's impulse response, which begins `delay` samples after the impulse.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FilterResponse {
    pub name: String,
    pub fs: f64,
    pub delay: isize,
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
