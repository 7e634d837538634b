//! Checking what a detector returns.

use std::collections::BTreeMap;

use qrsbench_api::{Point, Waves, suggestion};
use serde::Deserialize;

use super::error::{AnswerError, DetectorError};
use crate::dependencies::Used;
use crate::detections::Detections;

const MAX_ERROR_CHARS: usize = 1000;

/// A worker's reply to one signal.
#[derive(Deserialize)]
pub struct Reply {
    beats: Option<Vec<Option<f64>>>,
    waves: Option<BTreeMap<String, Vec<Option<f64>>>>,
    error: Option<String>,
    seconds: Option<f64>,
    #[serde(default)]
    pub used: Used,
}

impl Reply {
    /// `round_trip` stands in for the detector's time if the worker gives none.
    pub fn into_result(self, round_trip: f64) -> Result<Detections, DetectorError> {
        match &self.error {
            Some(error) => Err(DetectorError::Reported(error.chars().take(MAX_ERROR_CHARS).collect())),
            None => Ok(self.into_detections(round_trip)?),
        }
    }

    fn into_detections(self, round_trip: f64) -> Result<Detections, AnswerError> {
        let seconds = self.seconds.filter(|seconds| (0.0..=round_trip).contains(seconds)).unwrap_or(round_trip);
        let found = match (self.waves, self.beats) {
            (Some(waves), _) => Detections::of_waves(rows(waves)?),
            (None, Some(beats)) => Detections { beats: beat_samples(&beats)?, ..Detections::default() },
            (None, None) => return Err(AnswerError::Empty),
        };
        Ok(Detections { seconds, ..found })
    }
}

fn sample(value: f64) -> Result<usize, AnswerError> {
    if value < 0.0 {
        return Err(AnswerError::Negative(value));
    }
    if value.fract() != 0.0 {
        return Err(AnswerError::Fractional(value));
    }
    Ok(value as usize)
}

fn beat_samples(values: &[Option<f64>]) -> Result<Vec<usize>, AnswerError> {
    values.iter().map(|value| sample(value.ok_or(AnswerError::NotANumber)?)).collect()
}

/// A list as long as `r` holds one mark for each beat. In any other, each mark goes to the beat that it belongs to.
fn rows(mut marks: BTreeMap<String, Vec<Option<f64>>>) -> Result<Vec<Waves>, AnswerError> {
    let beats = beat_samples(&marks.remove("r").ok_or(AnswerError::WithoutR)?)?;
    let mut rows: Vec<Waves> = beats.iter().copied().map(Waves::at).collect();
    let mut rows_by_time: Vec<usize> = (0..beats.len()).collect();
    rows_by_time.sort_by_key(|&row| beats[row]);
    let row_after = |mark: usize| rows_by_time.get(rows_by_time.partition_point(|&row| beats[row] < mark));
    let row_before = |mark: usize| rows_by_time[..rows_by_time.partition_point(|&row| beats[row] <= mark)].last();

    for (name, values) in marks {
        let Some(point) = Point::from_name(&name) else {
            return Err(AnswerError::UnknownMarks { hint: suggestion(&name, Point::ALL.map(Point::name)), name });
        };
        for (index, value) in values.iter().enumerate() {
            let Some(mark) = value.map(sample).transpose()? else { continue };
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
    Ok(rows)
}

/// Refuses marks outside a signal of `len` samples, and sorts the rest.
pub fn tidy(mut found: Detections, len: usize) -> Result<Detections, AnswerError> {
    let in_waves = found.waves.iter().flatten().flat_map(|waves| waves.marked().map(|mark| mark.1));
    if let Some(sample) = found.beats.iter().copied().chain(in_waves).find(|&sample| sample >= len) {
        return Err(AnswerError::BeyondEnd { sample, len });
    }
    if found.beats.len() == len && len > 2 && found.beats.iter().all(|&value| value <= 1) {
        return Err(AnswerError::Mask);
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

    fn checked(reply: &str) -> Result<Detections, AnswerError> {
        tidy(serde_json::from_str::<Reply>(reply).unwrap().into_detections(1.0)?, 1000)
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
