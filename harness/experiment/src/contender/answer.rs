//! Checking what a detector returns.

use std::collections::BTreeMap;

use qrsbench_api::{Point, Waves, suggestion};
use serde::Deserialize;

use super::Detections;

/// A worker's reply to one signal.
#[derive(Deserialize)]
pub struct Reply {
    beats: Option<Vec<Option<f64>>>,
    waves: Option<BTreeMap<String, Vec<Option<f64>>>>,
    pub error: Option<String>,
    seconds: Option<f64>,
}

impl Reply {
    /// `round_trip` stands in for the detector's time if the worker gives none.
    pub fn into_detections(self, round_trip: f64) -> Result<Detections, String> {
        let seconds = self.seconds.filter(|seconds| (0.0..=round_trip).contains(seconds)).unwrap_or(round_trip);
        let found = match (self.waves, self.beats) {
            (Some(waves), _) => Detections::of_waves(rows(waves)?),
            (None, Some(beats)) => Detections { beats: present(&beats)?, ..Detections::default() },
            (None, None) => return Err("its reply has neither `beats` nor `waves`".to_owned()),
        };
        Ok(Detections { seconds, ..found })
    }
}

fn sample(value: f64) -> Result<usize, String> {
    match value {
        _ if value < 0.0 => Err(format!("returned {value}, which is out of range; sample indices start at 0")),
        _ if value.fract() != 0.0 => {
            Err(format!("returned {value}, which is not a sample index; return whole samples, not seconds"))
        }
        _ => Ok(value as usize),
    }
}

fn present(values: &[Option<f64>]) -> Result<Vec<usize>, String> {
    values.iter().map(|value| sample(value.ok_or("returned NaN, infinity or nothing as a beat")?)).collect()
}

/// A list as long as `r` holds a mark a beat. In any other, each mark goes to the beat that it belongs to.
fn rows(mut marks: BTreeMap<String, Vec<Option<f64>>>) -> Result<Vec<Waves>, String> {
    let beats = present(&marks.remove("r").ok_or("returned named marks without `r`")?)?;
    let mut rows: Vec<Waves> = beats.iter().copied().map(Waves::at).collect();
    let mut in_time: Vec<usize> = (0..beats.len()).collect();
    in_time.sort_by_key(|&row| beats[row]);
    for (name, values) in marks {
        let unknown = || format!("returned unknown marks `{name}`; {}", suggestion(&name, Point::ALL.map(Point::name)));
        let point = Point::from_name(&name).ok_or_else(unknown)?;
        for (index, value) in values.iter().enumerate() {
            let Some(mark) = value.map(sample).transpose()? else { continue };
            let row = match point < Point::R {
                _ if values.len() == beats.len() => Some(&index),
                true => in_time.get(in_time.partition_point(|&row| beats[row] < mark)),
                false => in_time.get(in_time.partition_point(|&row| beats[row] <= mark).wrapping_sub(1)),
            };
            if let Some(&row) = row {
                rows[row][point] = Some(mark);
            }
        }
    }
    Ok(rows)
}

/// Refuses marks outside a signal of `len` samples, and sorts the rest.
pub fn tidy(mut found: Detections, len: usize) -> Result<Detections, String> {
    let in_waves = found.waves.iter().flatten().flat_map(|waves| waves.marked().map(|mark| mark.1));
    if let Some(outside) = found.beats.iter().copied().chain(in_waves).find(|&sample| sample >= len) {
        return Err(format!("returned sample {outside}, which is out of range for a signal of {len} samples"));
    }
    if found.beats.len() == len && len > 2 && found.beats.iter().all(|&value| value <= 1) {
        return Err("returned a 0 or 1 for every sample; return the indices of the ones".to_owned());
    }
    if !found.beats.is_sorted_by(|a, b| a < b) {
        found.warnings.push("its beats were unsorted or repeated, and have been tidied".to_owned());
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

    fn checked(reply: &str) -> Result<Detections, String> {
        tidy(serde_json::from_str::<Reply>(reply).unwrap().into_detections(1.0)?, 1000)
    }

    #[test]
    fn nonsense_is_refused_and_disorder_tidied() {
        for (beats, cause) in
            [("[null]", "NaN"), ("[-1]", "out of range"), ("[1000]", "out of range"), ("[0.8]", "not seconds")]
        {
            assert!(checked(&format!(r#"{{"beats": {beats}}}"#)).unwrap_err().contains(cause));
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
