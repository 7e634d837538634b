//! Turning what a detector returns into samples of the record, and checking it.

use std::collections::BTreeMap;

use qrsbench_api::{Hertz, Point, Waves, suggestion};
use serde::Deserialize;

use super::error::{AnswerError, DetectorError};
use super::stages::OwnStage;
use crate::dependencies::Used;
use crate::detections::Detections;
use crate::wiring::{MarkUnit, Wiring};

const MAX_ERROR_CHARS: usize = 1000;

/// A worker's reply to one signal.
#[derive(Deserialize)]
pub struct Reply {
    beats: Option<Vec<Option<f64>>>,
    waves: Option<BTreeMap<String, Vec<Option<f64>>>>,
    error: Option<String>,
    seconds: Option<f64>,
    #[serde(default)]
    stages: Vec<OwnStage>,
    #[serde(default)]
    pub used: Used,
}

/// The numbers that a detector has returned, as they are.
#[derive(Debug, Clone, Default)]
pub struct Returned {
    pub beats: Vec<Option<f64>>,
    /// By name, the other marks, if it marks waves.
    pub waves: Option<BTreeMap<String, Vec<Option<f64>>>>,
    /// The number of the first sample, unless the wiring gives one.
    pub index_base: usize,
    /// Whether they are known to be samples from 0, as their file has said what it holds.
    pub are_samples: bool,
    pub seconds: f64,
    pub stages: Vec<OwnStage>,
}

impl Reply {
    /// `round_trip` stands in for the detector's time if the worker gives none.
    pub fn into_result(mut self, round_trip: f64) -> Result<Returned, DetectorError> {
        if let Some(error) = &self.error {
            return Err(DetectorError::Reported(error.chars().take(MAX_ERROR_CHARS).collect()));
        }
        let beats = match &mut self.waves {
            Some(waves) => waves.remove("r").ok_or(AnswerError::WithoutR)?,
            None => self.beats.ok_or(AnswerError::Empty)?,
        };
        let seconds = self.seconds.filter(|seconds| (0.0..=round_trip).contains(seconds)).unwrap_or(round_trip);
        Ok(Returned { beats, waves: self.waves, seconds, stages: self.stages, ..Returned::default() })
    }
}

impl Returned {
    /// The marks as samples of a signal that has `len` samples at the rate `fs`. They are not yet in order.
    pub fn read(&self, wiring: &Wiring, fs: Hertz, len: usize) -> Result<Detections, AnswerError> {
        let mut values: Vec<f64> = self.beats.iter().copied().collect::<Option<_>>().ok_or(AnswerError::NotANumber)?;
        let (per_second, first) = match wiring.unit {
            _ if self.are_samples => (wiring.rate(fs).0, 0.0),
            MarkUnit::Samples => {
                refuse_other_units(&values, wiring.rate(fs).0, fs.seconds(len))?;
                (wiring.rate(fs).0, wiring.index_base.unwrap_or(self.index_base) as f64)
            }
            MarkUnit::Seconds => (1.0, 0.0),
            MarkUnit::Ms => (1000.0, 0.0),
            MarkUnit::Mask => {
                values = middles_of_runs(&values);
                (wiring.rate(fs).0, 0.0)
            }
        };
        // A mark that its delay moves before the start is left out, and so is one that is 0 where samples count from 1.
        let sample = |value: f64| {
            let exact = (value - first) * (fs.0 / per_second) - wiring.delay_ms * fs.0 / 1000.0;
            // The last sample of another rate may be rounded to one beyond the end.
            let is_last = exact < len as f64 && exact.round() == len as f64;
            if value < 0.0 {
                return Err(AnswerError::Negative(value));
            }
            Ok((exact > -0.5).then(|| exact.round() as usize - usize::from(is_last)))
        };
        let beats: Vec<Option<usize>> = values.into_iter().map(sample).collect::<Result<_, _>>()?;
        let found = match &self.waves {
            Some(waves) => Detections::of_waves(rows(&beats, waves, sample)?),
            None => Detections { beats: beats.into_iter().flatten().collect(), ..Detections::default() },
        };
        Ok(Detections { seconds: self.seconds, ..found })
    }
}

/// Numbers that cannot be meant as samples would give a score that says nothing about the detector.
fn refuse_other_units(values: &[f64], rate: f64, duration_s: f64) -> Result<(), AnswerError> {
    let has_one_for_each_sample = values.len() > 2 && values.len() as f64 > 0.5 * rate * duration_s;
    if has_one_for_each_sample && values.iter().all(|&value| value == 0.0 || value == 1.0) {
        return Err(AnswerError::Mask);
    }
    match values.iter().find(|value| value.fract() != 0.0) {
        Some(&fraction) if !values.is_sorted() && values.iter().all(|&value| value <= duration_s) => {
            Err(AnswerError::Amplitudes(fraction))
        }
        Some(&fraction) if values.iter().all(|&value| value <= duration_s) => Err(AnswerError::Seconds(fraction)),
        _ => Ok(()),
    }
}

/// The middle sample of each run of values that are not 0.
fn middles_of_runs(mask: &[f64]) -> Vec<f64> {
    let (mut middles, mut start) = (Vec::new(), 0);
    for run in mask.chunk_by(|a, b| (*a == 0.0) == (*b == 0.0)) {
        if run[0] != 0.0 {
            middles.push((start + (run.len() - 1) / 2) as f64);
        }
        start += run.len();
    }
    middles
}

/// A list as long as `r` holds one mark for each beat. In any other, each mark goes to the beat that it belongs to.
fn rows(
    beats: &[Option<usize>],
    marks: &BTreeMap<String, Vec<Option<f64>>>,
    sample: impl Fn(f64) -> Result<Option<usize>, AnswerError>,
) -> Result<Vec<Waves>, AnswerError> {
    let mut rows: Vec<Waves> = beats.iter().map(|beat| beat.map(Waves::at).unwrap_or_default()).collect();
    let mut rows_by_time: Vec<usize> = (0..beats.len()).collect();
    rows_by_time.sort_by_key(|&row| beats[row]);
    let row_after = |mark: usize| rows_by_time.get(rows_by_time.partition_point(|&row| beats[row] < Some(mark)));
    let row_before = |mark: usize| rows_by_time[..rows_by_time.partition_point(|&row| beats[row] <= Some(mark))].last();

    for (name, values) in marks {
        let Some(point) = Point::from_name(name) else {
            return Err(AnswerError::UnknownMarks {
                hint: suggestion(name, Point::ALL.map(Point::name)),
                name: name.clone(),
            });
        };
        for (index, value) in values.iter().enumerate() {
            let Some(mark) = value.map(&sample).transpose()?.flatten() else { continue };
            let row = if values.len() == beats.len() {
                Some(&index)
            } else if point < Point::R {
                row_after(mark)
            } else {
                row_before(mark)
            };
            if let Some(&row) = row {
                rows[row][point] = Some(mark);
            }
        }
    }
    rows.retain(|waves| waves.beat().is_some());
    Ok(rows)
}

/// Refuses marks outside a signal of `len` samples, and sorts the rest.
pub fn tidy(mut found: Detections, len: usize) -> Result<Detections, AnswerError> {
    let in_waves = found.waves.iter().flatten().flat_map(|waves| waves.marked().map(|mark| mark.1));
    if let Some(sample) = found.beats.iter().copied().chain(in_waves).find(|&sample| sample >= len) {
        return Err(AnswerError::BeyondEnd { sample, len });
    }
    found.confidence.take_if(|confidence| confidence.len() != found.beats.len());
    if !found.beats.is_sorted_by(|a, b| a < b) {
        found
            .warnings
            .push("its beats were unsorted or repeated, so they were sorted and repeats were removed".to_owned());
        found.confidence = None;
        found.beats.sort_unstable();
        found.beats.dedup();
        if let Some(waves) = &mut found.waves {
            waves.sort_by_key(Waves::beat);
            waves.dedup_by_key(|waves| waves.beat());
        }
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wired(reply: &str, wiring: Wiring) -> Result<Detections, AnswerError> {
        let returned = serde_json::from_str::<Reply>(reply).unwrap().into_result(1.0).unwrap();
        tidy(returned.read(&wiring, Hertz(100.0), 1000)?, 1000)
    }

    fn checked(reply: &str) -> Result<Detections, AnswerError> {
        wired(reply, Wiring::default())
    }

    #[test]
    fn marks_of_any_unit_rate_base_and_delay_become_samples_of_the_record() {
        let usual = Wiring::default();
        for (values, wiring, expected) in [
            ("[99.6, 300.4, 999.7]", usual, &[100, 300, 999][..]),
            ("[1, 101]", Wiring { index_base: Some(1), ..usual }, &[0, 100]),
            ("[0.25, 3]", Wiring { unit: MarkUnit::Seconds, index_base: Some(1), ..usual }, &[25, 300]),
            ("[250, 3000]", Wiring { unit: MarkUnit::Ms, ..usual }, &[25, 300]),
            ("[10, 500, 1999]", Wiring { fs: Some(200.0), delay_ms: 100.0, ..usual }, &[240, 990]),
            ("[0, 1, 0, 0, 1, 1, 1, 0]", Wiring { unit: MarkUnit::Mask, ..usual }, &[1, 5]),
        ] {
            assert_eq!(wired(&format!(r#"{{"beats": {values}}}"#), wiring).unwrap().beats, expected, "{values}");
        }
    }

    #[test]
    fn nonsense_is_refused_and_disorder_tidied() {
        for (beats, cause) in
            [("[null]", "NaN"), ("[-1]", "out of range"), ("[1000]", "out of range"), ("[0.8]", "not seconds")]
        {
            assert!(checked(&format!(r#"{{"beats": {beats}}}"#)).unwrap_err().to_string().contains(cause));
        }
        let found = checked(r#"{"beats": [9, 3.0, 9]}"#).unwrap();
        assert_eq!((found.beats, found.warnings.len()), (vec![3, 9], 1));
    }

    #[test]
    fn short_lists_of_waves_find_their_beats() {
        let waves = checked(r#"{"waves": {"r": [100, 400], "p": [350], "t": [190], "q": [null, 390]}}"#)
            .unwrap()
            .waves
            .unwrap();
        assert_eq!(waves[0].marked().collect::<Vec<_>>(), [(Point::R, 100), (Point::T, 190)]);
        assert_eq!(waves[1].marked().collect::<Vec<_>>(), [(Point::P, 350), (Point::Q, 390), (Point::R, 400)]);
    }
}
