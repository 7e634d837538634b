//! Noticing a heart rate that suggests an animal or a wrong sampling rate.
//!
//! A detector cannot be asked, as it may be the one that fails. The rate is taken from the quiet gaps between the
//! signal's steepest slopes, which needs no knowledge of how long a beat lasts. Hum, artefacts and the larger
//! half of a bigeminy leave such gaps too, so a rate is reported only once its complexes are shown to be the heart's.

mod waves;

use std::ops::Range;

use qrsbench_api::{Millis, ParamValue, Signal};
use qrsbench_dsp::stats::median;

use self::waves::{COMPLEX_SHARE, Waves};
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
/// In a slow rhythm, they are also this share of all gaps.
const MIN_USUAL_SHARE: f64 = 0.7;
/// A human heart seldom stays outside these rates for most of a recording.
const SLOWEST_BPM: f64 = 30.0;
const FASTEST_BPM: f64 = 200.0;
/// Above this rate, a detector that finds under `MIN_FOLLOWED_SHARE` of the beats is taken to be too slow.
const FAST_BPM: f64 = 150.0;
const MIN_FOLLOWED_SHARE: f64 = 0.7;

/// No heart is this fast, and mains hum is faster still.
const MAX_BPM: f64 = 2400.0;

/// Why the rhythm of `signal` does not fit `species`, if it does not.
///
/// With the number of beats that a detector has `found`, it also says if the rhythm is too fast for that detector.
pub fn implausible_pace(signal: Signal<'_>, species: Species, found: Option<usize>) -> Option<String> {
    let pace = Pace::of(signal)?;
    let bpm = pace.bpm;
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
    pace.is_a_hearts(as_human < SLOWEST_BPM)
        .then(|| format!("the heart seems to beat {bpm:.0} times per minute at {} Hz, which is {fault}", signal.fs.0))
}

/// The rate of a signal's steepest complexes.
struct Pace<'a> {
    /// The median of the steady windows.
    bpm: f64,
    steady: Vec<Steady<'a>>,
    windows: usize,
}

impl<'a> Pace<'a> {
    /// `None` unless most of a few windows are steady.
    fn of(signal: Signal<'a>) -> Option<Self> {
        let len = signal.fs.sample_at(WINDOW_S).clamp(1, signal.len().max(1));
        let windows = (signal.len() / len).min(MAX_WINDOWS);
        let window = |index: usize| Signal::new(&signal.samples[index * (signal.len() / windows)..][..len], signal.fs);
        let steady: Vec<Steady<'a>> = (0..windows).filter_map(|index| Steady::of(window(index))).collect();
        let period = median(&mut steady.iter().map(|steady| steady.period).collect::<Vec<_>>());
        (2 * steady.len() > windows).then(|| Self { bpm: 60.0 * signal.fs.0 / f64::from(period), steady, windows })
    }

    fn is_a_hearts(&self, is_slow: bool) -> bool {
        let hearts = self.steady.iter().filter(|steady| steady.is_a_heart(is_slow)).count();
        self.bpm < MAX_BPM && 2 * hearts > self.windows
    }
}

/// A window in which the gaps between the steep samples are mostly alike.
struct Steady<'a> {
    window: Signal<'a>,
    /// The samples from one complex to the next.
    period: f32,
    /// Those gaps. Each runs from one complex to the next.
    gaps: Vec<Range<usize>>,
    /// The number of gaps of any length, but for the short ones within a complex.
    between_complexes: usize,
}

impl<'a> Steady<'a> {
    fn of(window: Signal<'a>) -> Option<Self> {
        let steep = steep_samples(window.samples, window.fs.window(SLOPE_SPAN));
        let total = steep.last()? - steep.first()?;
        let mut gaps: Vec<_> = steep.windows(2).map(|pair| pair[0]..pair[1]).filter(|gap| gap.len() > 1).collect();
        let typical = typical_length(gaps.iter().map(Range::len).collect())?;
        let between_complexes = gaps.iter().filter(|gap| gap.len() as f64 > COMPLEX_SHARE * typical as f64).count();
        gaps.retain(|gap| gap.len().abs_diff(typical) as f64 <= GAP_TOLERANCE * typical as f64);
        let covered: usize = gaps.iter().map(Range::len).sum();
        if gaps.len() < MIN_STEADY_GAPS || (covered as f64) < MIN_STEADY_SHARE * total as f64 {
            return None;
        }
        let mut periods: Vec<f32> = gaps.windows(2).map(|pair| (pair[1].start - pair[0].start) as f32).collect();
        Some(Self { window, period: median(&mut periods), gaps, between_complexes })
    }

    /// Whether most gaps run from one beat of a heart to the next.
    fn is_a_heart(&self, is_slow: bool) -> bool {
        // A few pauses can fill most of the time too, but they are not most of the gaps.
        if is_slow && (self.gaps.len() as f64) < MIN_USUAL_SHARE * self.between_complexes as f64 {
            return false;
        }
        let waves = Waves::of(self.window, self.period);
        2 * self.gaps.iter().filter(|gap| waves.is_interval(gap, is_slow) == Some(true)).count() > self.gaps.len()
    }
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

#[cfg(test)]
mod tests {
    use qrsbench_api::Hertz;
    use qrsbench_noise::{Kind, Schedule};
    use qrsbench_records::synthetic::{Recipe, Rhythm};

    use super::*;

    #[test]
    fn the_rate_follows_the_stated_sampling_rate() {
        let samples = Recipe { bpm: 72.0, ..Recipe::default() }.generate().samples;
        for (hz, expected) in [(360.0, 72.0), (90.0, 18.0), (2880.0, 576.0)] {
            let bpm = Pace::of(Signal::new(&samples, Hertz(hz))).unwrap().bpm;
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
            assert!(Pace::of(Signal::new(&samples, fs)).is_none());
        }
    }

    fn fault(samples: &[f32], hz: f64) -> Option<String> {
        implausible_pace(Signal::new(samples, Hertz(hz)), Species::HUMAN, None)
    }

    #[test]
    fn hum_on_an_ecg_is_no_heart_at_any_rate() {
        for fs in [100.0, 125.0, 128.0, 250.0, 360.0, 500.0].map(Hertz) {
            let ecg = Recipe { fs, seconds: 20.0, ..Recipe::default() }.generate().samples;
            for (hz, mv) in [(50.0, 0.8), (50.0, 5.0), (60.0, 0.8), (60.0, 5.0)] {
                let hum = Kind::Mains { frequency: Hertz(hz), harmonics: 1 };
                let hum = hum.generate(ecg.len(), fs, 0, Schedule::Continuous, 1).samples;
                let noisy: Vec<f32> = ecg.iter().zip(hum).map(|(ecg, hum)| ecg + mv * hum).collect();
                assert_eq!(fault(&noisy, fs.0), None, "{mv} mV of {hz} Hz at {fs:?}");
            }
        }
    }

    #[test]
    fn the_large_beats_of_a_bigeminy_are_not_a_slow_heart() {
        for gain in [0.12, 0.3] {
            let normal = Recipe::default().normal.scaled(gain);
            let recipe = Recipe { bpm: 50.0, rhythm: Rhythm::Bigeminy, normal, noise_mv: 0.003, ..Recipe::default() };
            let ecg = recipe.generate().samples;
            assert_eq!(fault(&ecg, 360.0), None, "a gain of {gain}");
        }
    }

    #[test]
    fn artefacts_that_happen_to_come_steadily_are_not_a_slow_heart() {
        let mut ecg = Recipe::default().generate().samples;
        let noise = Kind::White.generate(ecg.len(), Hertz(360.0), 0, Schedule::Continuous, 1).samples;
        for start in (500..ecg.len() - 90).step_by(1700) {
            (start..start + 90).for_each(|sample| ecg[sample] += 8.0 * noise[sample]);
        }
        assert_eq!(fault(&ecg, 360.0), None);
    }

    #[test]
    fn a_wrong_sampling_rate_is_a_fault_either_way() {
        let ecg = Recipe::default().generate().samples;
        assert!(fault(&ecg, 100.0).unwrap().ends_with("very slow for a human"));
        assert!(fault(&ecg, 1440.0).unwrap().ends_with("very fast for a human"));
    }

    #[test]
    fn a_fast_rhythm_is_a_fault_only_if_the_detector_falls_behind() {
        let samples = Recipe { bpm: 180.0, ..Recipe::default() }.generate().samples;
        let fault = |found| implausible_pace(Signal::new(&samples, Hertz(360.0)), Species::HUMAN, Some(found));
        assert_eq!(fault(178), None);
        assert!(fault(90).unwrap().ends_with("too fast for this detector"));
    }
}
