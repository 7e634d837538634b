//! The paper's decision: signal and noise levels on two signals, and two RR means.

use qrsbench_api::{Hertz, Signal, Trace};
use qrsbench_dsp::decision::{
    self, Pass, RecentIntervals, Threshold, Timing, TypicalHeight, drop_intruders, steepest_slope,
};
use qrsbench_dsp::kernel::max_by;
use qrsbench_dsp::peaks::{Peak, around, dominant, keep_taller};
use qrsbench_dsp::stats::mean;

use crate::Params;
use crate::stages::{BAND_PASSED, INTEGRATED};

/// With `follow_height`, the signal level stays within these multiples of the typical height.
const SIGNAL_LIMITS: (f32, f32) = (0.4, 1.1);
/// With `follow_height`, the noise level stays under this share of the signal level.
const NOISE_LIMIT: f32 = 0.5;

/// The positions of the beats among the peaks of `integrated`.
pub fn decide(ecg: Signal<'_>, filtered: &[f32], integrated: &[f32], p: &Params, trace: &mut Trace) -> Vec<usize> {
    let (fs, len) = (ecg.fs, ecg.len());
    let height = |energy: f32| if p.root { energy.sqrt() } else { energy };
    let mut peaks = dominant(integrated, fs.window(p.peak_radius_ms));
    keep_taller(&mut peaks, fs.samples(p.refractory_ms));
    peaks.iter_mut().for_each(|peak| peak.height = height(peak.height));
    let reach = fs.samples(p.window_ms) / 2;
    let magnitude =
        |peak: &Peak| Peak { height: max_by(&filtered[around(peak.sample, reach, len)], f32::abs), ..*peak };
    let filtered_peaks: Vec<Peak> = peaks.iter().map(magnitude).collect();

    let learning = ..fs.window(p.learning_ms).min(len);
    let set = |peaks, first: Vec<f32>| LevelSet {
        levels: Levels { signal: max_by(&first, |x| x), noise: 0.5 * mean(&first) },
        typical: p.follow_height.then(|| TypicalHeight::of(peaks, len, fs)),
        peaks,
    };
    let sets = [
        set(&peaks, integrated[learning].iter().map(|&energy| height(energy)).collect()),
        set(&filtered_peaks, filtered[learning].iter().map(|sample| sample.abs()).collect()),
    ];
    let timing = Timing {
        refractory: fs.samples(p.refractory_ms),
        t_wave_window: fs.samples(p.t_wave_ms),
        t_wave_slope: p.t_wave_slope,
    };
    let slope_source = if p.raw_slope { ecg } else { Signal::new(filtered, fs) };
    let mut threshold = TwoSets { sets, fs, rhythm: Rhythm::default(), p, trace };
    let mut beats =
        decision::decide(&peaks, len, timing, &mut threshold, |sample| steepest_slope(slope_source, sample));
    drop_intruders(&mut beats, p.intruder, fs);
    beats.iter().map(|beat| beat.sample).collect()
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Levels {
    pub signal: f32,
    pub noise: f32,
}

impl Levels {
    pub fn threshold(&self, p: &Params) -> f32 {
        self.noise + p.threshold * (self.signal - self.noise)
    }
}

pub fn approach(level: &mut f32, peak: f32, step: f32) {
    *level += step * (peak - *level);
}

struct LevelSet<'a> {
    levels: Levels,
    typical: Option<TypicalHeight>,
    /// Each candidate's height in this set's signal.
    peaks: &'a [Peak],
}

/// The mean of the last eight RR intervals, and of the last eight regular ones.
#[derive(Default)]
struct Rhythm {
    recent: RecentIntervals,
    regular: RecentIntervals,
    /// Intervals since the last irregular one, and since the last regular one.
    regular_run: usize,
    irregular_run: usize,
}

pub fn is_regular(rr: usize, mean: Option<f32>, p: &Params) -> bool {
    mean.is_none_or(|mean| (p.regular_low * mean..=p.regular_high * mean).contains(&(rr as f32)))
}

impl Rhythm {
    fn push(&mut self, rr: usize, p: &Params) {
        self.recent.push(rr);
        if is_regular(rr, self.regular.mean(), p) {
            self.regular.push(rr);
            (self.regular_run, self.irregular_run) = (self.regular_run + 1, 0);
        } else {
            (self.regular_run, self.irregular_run) = (0, self.irregular_run + 1);
        }
        // The paper is silent here, but after a change of rate no interval would ever be regular again.
        if self.irregular_run >= self.recent.values().len() {
            self.regular = self.recent.clone();
        }
    }

    fn is_irregular(&self) -> bool {
        self.regular_run < self.recent.values().len()
    }
}

struct TwoSets<'a> {
    sets: [LevelSet<'a>; 2],
    fs: Hertz,
    rhythm: Rhythm,
    p: &'a Params,
    trace: &'a mut Trace,
}

impl TwoSets<'_> {
    fn threshold(&self, set: &LevelSet<'_>) -> f32 {
        set.levels.threshold(self.p) * if self.rhythm.is_irregular() { self.p.irregular_threshold } else { 1.0 }
    }
}

impl Threshold for TwoSets<'_> {
    fn arrive(&mut self, index: usize) {
        let sample = self.sets[0].peaks[index].sample;
        for LevelSet { levels, typical, .. } in &mut self.sets {
            if let Some(typical) = typical.as_ref().map(|typical| typical.at(sample)) {
                levels.signal = levels.signal.max(SIGNAL_LIMITS.0 * typical).min(SIGNAL_LIMITS.1 * typical);
                levels.noise = levels.noise.min(NOISE_LIMIT * levels.signal);
            }
        }
        if self.trace.is_on() {
            let seconds = self.fs.seconds(sample);
            let [first, second] = [0, 1].map(|set| self.threshold(&self.sets[set]));
            self.trace.threshold(INTEGRATED, "threshold", seconds, if self.p.root { first * first } else { first });
            if self.p.second_set {
                self.trace.threshold(BAND_PASSED, "threshold", seconds, second);
            }
        }
    }

    fn passes(&self, index: usize, pass: Pass) -> bool {
        let share = if pass == Pass::First { 1.0 } else { self.p.search_back_threshold };
        let passes = |set: &LevelSet<'_>| set.peaks[index].height > share * self.threshold(set);
        passes(&self.sets[0]) && (!self.p.second_set || passes(&self.sets[1]))
    }

    fn learn_beat(&mut self, index: usize, rr: Option<usize>, pass: Pass) {
        let step = if pass == Pass::First { self.p.level_step } else { self.p.search_back_step };
        self.sets.iter_mut().for_each(|set| approach(&mut set.levels.signal, set.peaks[index].height, step));
        if let Some(rr) = rr {
            self.rhythm.push(rr, self.p);
        }
    }

    fn learn_noise(&mut self, index: usize) {
        self.sets
            .iter_mut()
            .for_each(|set| approach(&mut set.levels.noise, set.peaks[index].height, self.p.level_step));
    }

    fn overdue_after(&self) -> Option<f32> {
        self.rhythm.regular.mean().filter(|_| self.p.search_back).map(|mean| self.p.overdue * mean)
    }
}
