//! Scoring the marks of one record.

use anyhow::{Result, ensure};
use qrsbench_api::Millis;
use qrsbench_api::front::{by_front, option};
use qrsbench_experiment::{Observer, Species};
use qrsbench_records::Marks;
use qrsbench_score::{Comparison, Protocol, Reference};

use crate::values::within;

pub struct ScoreRequest {
    pub start_s: f64,
    pub end_s: Option<f64>,
    /// For a human heart.
    pub window_ms: f64,
    pub species: Species,
}

impl ScoreRequest {
    /// Compares the marks of a record of `len` samples. Warnings call the `test` marks by `test_name`.
    pub fn compare(
        &self,
        mut reference: Reference,
        mut test: Marks,
        test_name: &str,
        len: usize,
        observer: &dyn Observer,
    ) -> Result<Comparison> {
        let [start, end, window] = by_front(["start", "end", "window"], ["start_s", "end_s", "window_ms"]);
        let protocol = self.species.protocol(&Protocol {
            start_s: within(start, self.start_s, 0.0..=1e7)?,
            end_s: self.end_s.map(|end_s| within(end, end_s, 0.0..=1e7)).transpose()?,
            window_ms: within(window, self.window_ms, 0.0..=1e4)?,
            ..Protocol::default()
        });
        let (start, end) = (option(start), option(end));
        ensure!(self.end_s.is_none_or(|end_s| end_s > self.start_s), "{end} must be later than {start}");

        // A beat just beyond the end may still pair with one inside the record.
        let reach = len.saturating_add(reference.fs.samples(Millis(protocol.window_ms)));
        for (marks, name) in [(&mut reference.marks, "the reference"), (&mut test, test_name)] {
            marks.cut_at(reach).iter().for_each(|warning| observer.warn(&format!("{name}: {warning}")));
        }
        let detections = test.detections();
        let (reference, detections) = reference.ending_with(&detections, len, &protocol);
        let comparison = reference.compare(&detections, &protocol);
        if let Some(ends) = comparison.unmarked_ends() {
            ends.advice(&start, &end).iter().for_each(|advice| observer.warn(advice));
        }
        Ok(comparison)
    }
}
