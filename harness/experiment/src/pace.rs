//! Noticing a heart rate that suggests an animal or a wrong sampling rate.
//!
//! A detector cannot be asked, as it may be the one that fails. The rate is taken from the quiet gaps between the
//! signal's steepest slopes, which needs no knowledge of how long a beat lasts.

use qrsbench_api::{Millis, ParamValue, Signal};

use crate::species::Species;

const WINDOW_S: f64 = 20.0;
const MAX_WINDOWS: usize = 9;
const SLOPE_SPAN: Millis = Millis(4.0);
/// A slope is steep if it reaches `STEEP_SHARE` of this quantile of all slopes.
const STEEPEST_QUANTILE: f64 = 0.995;
const STEEP_SHARE: f32 = 0.5;
/// Few slopes are steep, so they are sought in blocks of this many, and most blocks are passed over.
const BLOCK: usize = 32;
/// Gaps between beats differ from the typical one by at most this share.
const GAP_TOLERANCE: f64 = 0.3;
/// Such gaps fill at least this share of the time in an ECG, and far less in noise or hum.
const MIN_STEADY_SHARE: f64 = 0.55;
const MIN_STEADY_GAPS: usize = 3;
/// A human heart seldom stays outside these rates for most of a recording.
const SLOWEST_BPM: f64 = 30.0;
const FASTEST_BPM: f64 = 200.0;
/// Above this rate, a detector that finds under `MIN_FOLLOWED_SHARE` of the beats is taken to be too slow.
const FAST_BPM: f64 = 150.0;
const MIN_FOLLOWED_SHARE: f64 = 0.7;

/// Why the rhythm of `signal` does not fit `species`, if it does not.
///
/// With the number of beats that a detector has `found`, it also says if the rhythm is too fast for that detector.
pub fn implausible_pace(signal: Signal<'_>, species: Species, found: Option<usize>) -> Option<String> {
    let bpm = beats_a_minute(signal)?;
    let as_human = bpm / species.speed();
    let expected_beats = bpm * signal.fs.seconds(signal.len()) / 60.0;
    let falls_behind = found.is_some_and(|found| (found as f64) < MIN_FOLLOWED_SHARE * expected_beats);
    let heart = if species == Species::HUMAN { "a human".to_owned() } else { format!("species `{}`", species.show()) };
    let fault = if as_human > FAST_BPM && falls_behind {
        "too fast for this detector".to_owned()
    } else if as_human > FASTEST_BPM {
        format!("very fast for {heart}")
    } else if as_human < SLOWEST_BPM {
        format!("very slow for {heart}")
    } else {
        return None;
    };
    Some(format!("the heart seems to beat {bpm:.0} times per minute at {} Hz, which is {fault}", signal.fs.0))
}

/// The median rate of a few windows, if most of them have a steady one.
fn beats_a_minute(signal: Signal<'_>) -> Option<f64> {
    let len = signal.fs.sample_at(WINDOW_S).clamp(1, signal.len().max(1));
    let count = (signal.len() / len).min(MAX_WINDOWS);
    let mut periods: Vec<usize> = Vec::new();
    for index in 0..count {
        let window = &signal.samples[index * (signal.len() / count)..][..len];
        periods.extend(steady_period(&steep_samples(window, signal.fs.window(SLOPE_SPAN))));
    }
    (2 * periods.len() > count).then(|| 60.0 / signal.fs.seconds(median(periods)))
}

fn steep_samples(window: &[f32], span: usize) -> Vec<usize> {
    let finite = |slope: f32| if slope.is_finite() { slope } else { 0.0 };
    let later = window.get(span..).unwrap_or_default();
    let slopes: Vec<f32> = window.iter().zip(later).map(|(earlier, later)| finite((later - earlier).abs())).collect();
    // Positive floats are ordered as their bits are, and integer maxima vectorise.
    let top = |block: &[f32]| f32::from_bits(block.iter().fold(0, |top, slope| top.max(slope.to_bits() as i32)) as u32);
    let tops: Vec<f32> = slopes.chunks(BLOCK).map(top).collect();
    let above = |level: f32| {
        let mut indices = Vec::new();
        for block in (0..tops.len()).filter(|&block| tops[block] > level) {
            let end = slopes.len().min((block + 1) * BLOCK);
            indices.extend((block * BLOCK..end).filter(|&index| slopes[index] > level));
        }
        indices
    };
    // The slope of this rank is at least the block's top of the same rank, so only those above that need sorting.
    let rank = slopes.len() - (STEEPEST_QUANTILE * slopes.len() as f64) as usize;
    let floor = nth_largest(tops.clone(), rank).unwrap_or(0.0);
    let steepest = nth_largest(above(floor).into_iter().map(|index| slopes[index]).collect(), rank).unwrap_or(floor);
    above(STEEP_SHARE * steepest)
}

/// The largest value has the rank 1.
fn nth_largest(mut values: Vec<f32>, rank: usize) -> Option<f32> {
    let index = values.len().checked_sub(rank).filter(|_| rank > 0)?;
    Some(*values.select_nth_unstable_by(index, f32::total_cmp).1)
}

/// The samples from one beat to the next, if the gaps between the `steep` samples are mostly alike.
fn steady_period(steep: &[usize]) -> Option<usize> {
    let total = steep.last()? - steep.first()?;
    let gaps: Vec<(usize, usize)> =
        steep.windows(2).map(|pair| (pair[0], pair[1] - pair[0])).filter(|&(_, len)| len > 1).collect();
    let typical = typical_length(gaps.iter().map(|&(_, len)| len).collect())?;
    let is_typical = |len: usize| len.abs_diff(typical) as f64 <= GAP_TOLERANCE * typical as f64;
    let (starts, lengths): (Vec<usize>, Vec<usize>) = gaps.into_iter().filter(|&(_, len)| is_typical(len)).unzip();
    if starts.len() < MIN_STEADY_GAPS || (lengths.iter().sum::<usize>() as f64) < MIN_STEADY_SHARE * total as f64 {
        return None;
    }
    Some(median(starts.windows(2).map(|pair| pair[1] - pair[0]).collect()))
}

/// The median by time, so that the many short gaps inside a QRS complex count for little.
fn typical_length(mut lengths: Vec<usize>) -> Option<usize> {
    lengths.sort_unstable();
    let half = lengths.iter().sum::<usize>() / 2;
    let mut covered = 0;
    lengths.into_iter().find(|length| {
        covered += length;
        covered >= half
    })
}

fn median(mut values: Vec<usize>) -> usize {
    values.sort_unstable();
    values[values.len() / 2]
}

#[cfg(test)]
mod tests {
    use qrsbench_api::Hertz;
    use qrsbench_noise::{Kind, Schedule};
    use qrsbench_records::synthetic::Recipe;

    use super::*;

    #[test]
    fn the_rate_follows_the_stated_sampling_rate() {
        let samples = Recipe { bpm: 72.0, ..Recipe::default() }.generate().samples;
        for (hz, expected) in [(360.0, 72.0), (90.0, 18.0), (2880.0, 576.0)] {
            let bpm = beats_a_minute(Signal::new(&samples, Hertz(hz))).unwrap();
            assert!((bpm / expected - 1.0).abs() < 0.05, "{bpm} at {hz} Hz");
        }
    }

    #[test]
    fn the_steep_samples_are_those_that_sorting_all_slopes_gives() {
        let ecg = Recipe::default().generate().samples;
        let coarse: Vec<f32> = ecg.iter().map(|sample| (8.0 * sample).round()).collect();
        for window in [&ecg[..7200], &ecg[..333], &ecg[..20], &coarse[..7200]] {
            let slopes: Vec<f32> = window.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
            let mut sorted = slopes.clone();
            sorted.sort_by(f32::total_cmp);
            let level = STEEP_SHARE * sorted[(STEEPEST_QUANTILE * sorted.len() as f64) as usize];
            let expected: Vec<usize> = (0..slopes.len()).filter(|&index| slopes[index] > level).collect();
            assert_eq!(steep_samples(window, 1), expected);
        }
    }

    #[test]
    fn noise_hum_and_nothing_have_no_rate() {
        let fs = Hertz(1000.0);
        let noise = |kind: Kind| kind.generate(60_000, fs, 0, Schedule::Continuous, 1).samples;
        let hum = noise(Kind::Mains { frequency: Hertz(50.0), harmonics: 1 });
        for samples in [noise(Kind::White), hum, vec![0.5; 9000], vec![f32::NAN; 9000], vec![1.0], Vec::new()] {
            assert_eq!(beats_a_minute(Signal::new(&samples, fs)), None);
        }
    }

    #[test]
    fn a_fast_rhythm_is_a_fault_only_if_the_detector_falls_behind() {
        let samples = Recipe { bpm: 180.0, ..Recipe::default() }.generate().samples;
        let fault = |found| implausible_pace(Signal::new(&samples, Hertz(360.0)), Species::HUMAN, Some(found));
        assert_eq!(fault(178), None);
        assert!(fault(90).unwrap().ends_with("too fast for this detector"));
    }
}
