//! Short, untidy ECGs on which nearly every decision of a detector is a close one.

use qrsbench_api::{Hertz, Signal};

pub const FS: Hertz = Hertz(250.0);
/// The first so many recordings are one of each kind of heart.
pub const KINDS: usize = 8;
const SECONDS: f64 = 24.0;

/// Two simultaneous leads.
pub struct Recording([Vec<f32>; 2]);

impl Recording {
    pub fn leads(&self) -> [Signal<'_>; 2] {
        [Signal::new(&self.0[0], FS), Signal::new(&self.0[1], FS)]
    }
}

/// A linear congruential generator, so that the signals depend on nothing outside this file.
struct Random(u64);

impl Random {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        low + (high - low) * (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }
}

fn noise(mv: f64, random: &mut Random) -> Vec<f32> {
    (0..FS.sample_at(SECONDS)).map(|_| random.between(-mv, mv) as f32).collect()
}

/// Adds a Gaussian bump.
fn add_wave(samples: &mut [f32], at_s: f64, width_s: f64, mv: f64) {
    let near = FS.sample_at(at_s - 4.0 * width_s)..FS.sample_at(at_s + 4.0 * width_s).min(samples.len());
    for index in near {
        samples[index] += (mv * (-0.5 * ((FS.seconds(index) - at_s) / width_s).powi(2)).exp()) as f32;
    }
}

/// Adds a fifth of a second of a sine. It has much energy for its height.
fn add_burst(samples: &mut [f32], at_s: f64, hz: f64, mv: f64) {
    let burst = samples.iter_mut().skip(FS.sample_at(at_s)).take(FS.sample_at(0.2));
    for (index, sample) in burst.enumerate() {
        *sample += (mv * (std::f64::consts::TAU * hz * FS.seconds(index)).sin()) as f32;
    }
}

#[derive(Clone, Copy)]
struct Heart {
    rr_s: f64,
    /// The standard deviation of the R wave.
    width_s: f64,
    /// At 0 all beats are alike, and at 1 they vary wildly.
    unrest: f64,
    noise_mv: f64,
}

fn lead(Heart { rr_s, width_s, unrest, noise_mv }: Heart, seed: u64) -> Vec<f32> {
    let mut random = Random(seed);
    let mut samples = noise(noise_mv, &mut random);
    let mut r = 0.5;
    while r < SECONDS {
        let mut varied = |usual: f64, spread: f64| usual * (1.0 + unrest * random.between(-spread, spread));
        let (gain, width) = (varied(1.0, 0.9), varied(width_s, 0.6));
        add_wave(&mut samples, r - varied(0.17, 0.4), 0.022, varied(0.15, 1.5));
        add_wave(&mut samples, r - 2.5 * width, 0.008, gain * varied(-0.12, 1.5));
        add_wave(&mut samples, r, width, gain);
        add_wave(&mut samples, r + 2.5 * width, 0.01, gain * varied(-0.25, 1.5));
        add_wave(&mut samples, r + varied(0.27, 0.3), varied(0.035, 0.7), varied(0.35, 2.5));
        let next_r = r + varied(rr_s, 0.5);
        if random.between(0.0, 1.0) < 0.2 * unrest {
            // A pacing spike, one sample wide.
            add_wave(&mut samples, r - 0.04, 0.002, 3.0);
        }
        r = next_r;
        if random.between(0.0, 1.0) < 0.5 * unrest {
            add_burst(&mut samples, r - 0.4, random.between(10.0, 26.0), random.between(0.0, 0.8));
        }
    }
    samples
}

/// Slow and fast rhythms, from tidy to wild. Each comes as it is and with three faults. Some hard hearts follow.
pub fn all() -> Vec<Recording> {
    const HEARTS: [Heart; KINDS] = [
        Heart { rr_s: 0.8, width_s: 0.012, unrest: 1.0, noise_mv: 0.1 },
        Heart { rr_s: 0.55, width_s: 0.012, unrest: 0.6, noise_mv: 0.03 },
        Heart { rr_s: 1.0, width_s: 0.012, unrest: 0.2, noise_mv: 0.02 },
        Heart { rr_s: 0.7, width_s: 0.012, unrest: 1.0, noise_mv: 0.5 },
        Heart { rr_s: 1.3, width_s: 0.012, unrest: 1.0, noise_mv: 0.03 },
        Heart { rr_s: 0.45, width_s: 0.012, unrest: 1.0, noise_mv: 0.2 },
        Heart { rr_s: 0.7, width_s: 0.035, unrest: 1.0, noise_mv: 0.01 },
        Heart { rr_s: 0.6, width_s: 0.025, unrest: 0.4, noise_mv: 0.01 },
    ];
    // Between these seconds the first lead is multiplied by this gain: no fault, a huge start, a drop and a gap.
    const FAULTS: [(f64, f64, f32); 4] = [(0.0, 0.0, 1.0), (0.0, 1.0, 8.0), (12.0, SECONDS, 0.1), (18.0, 21.0, 0.0)];
    let mut recordings = Vec::new();
    for (from_s, to_s, gain) in FAULTS {
        for heart in HEARTS {
            let seed = recordings.len() as u64;
            let mut leads = [seed, seed + 100].map(|seed| lead(heart, seed));
            leads[0][FS.sample_at(from_s)..FS.sample_at(to_s)].iter_mut().for_each(|sample| *sample *= gain);
            recordings.push(Recording(leads));
        }
    }
    for p_mv in [0.5, 0.3, 0.15] {
        recordings.push(standstill(p_mv));
    }
    for (t_mv, noise_mv) in [(5.0, 0.01), (3.0, 0.2)] {
        recordings.push(tall_t_waves(t_mv, noise_mv));
    }
    for late_wave_mv in [0.0, 1.8, 2.1, 2.4, 2.7, 3.0] {
        recordings.push(ripples_after_beats(late_wave_mv));
    }
    // Noise puts notches into wide P waves, which a regular rhythm keeps from being dropped.
    for noise_mv in [0.2, 0.25, 0.3, 0.4] {
        recordings.push(regular(noise_mv, |samples, r| {
            add_wave(samples, r - 0.15, 0.035, 0.2);
            add_wave(samples, r, 0.012, 2.0);
        }));
    }
    // A PR that is longer than the usual window for P.
    recordings.push(regular(0.005, |samples, r| {
        add_wave(samples, r - 0.38, 0.022, 0.15);
        add_wave(samples, r, 0.012, 1.0);
        add_wave(samples, r + 0.2, 0.035, 0.3);
    }));
    // The same for QT.
    recordings.push(regular(0.005, |samples, r| {
        add_wave(samples, r, 0.012, 1.0);
        add_wave(samples, r + 0.52, 0.035, 0.3);
    }));
    // A standstill whose P waves are steep enough for a threshold that does not sink.
    recordings.push(regular(0.005, |samples, r| {
        if r < SECONDS / 2.0 {
            add_wave(samples, r - 0.15, 0.05, 0.55);
            add_wave(samples, r, 0.02, -1.0);
        } else {
            add_wave(samples, r, 0.018, 0.7);
        }
    }));
    // A glitch in both leads.
    let mut glitch = standstill(0.15);
    glitch.0.iter_mut().for_each(|lead| lead[FS.sample_at(3.0)] = 100.0);
    recordings.push(glitch);
    recordings
}

/// The same lead twice, with noise, and with what `add_beat` adds for each R at these seconds.
fn regular(noise_mv: f64, add_beat: impl Fn(&mut [f32], f64)) -> Recording {
    let mut random = Random(noise_mv.to_bits());
    let mut samples = noise(noise_mv, &mut random);
    for beat in 0..29 {
        add_beat(&mut samples, 0.5 + 0.8 * f64::from(beat));
    }
    Recording([samples.clone(), samples])
}

/// From half time on there are only P waves.
fn standstill(p_mv: f64) -> Recording {
    regular(0.005, |samples, r| {
        add_wave(samples, r - 0.15, 0.018, p_mv);
        if r < SECONDS / 2.0 {
            add_wave(samples, r, 0.012, 0.6);
            add_wave(samples, r + 0.035, 0.012, -0.4);
        }
    })
}

/// From half time on there are only ripples that do not repeat. A late wave gives a delayed mark something to lie on.
fn ripples_after_beats(late_wave_mv: f64) -> Recording {
    regular(0.003 + 0.001 * late_wave_mv, |samples, r| {
        if r < SECONDS / 2.0 {
            add_wave(samples, r, 0.016, 1.0);
            add_wave(samples, r + 0.16, 0.06, late_wave_mv);
        } else {
            let beat = (r / 0.8) as i32;
            add_wave(samples, r, 0.012, if beat % 2 == 0 { 0.2 } else { -0.2 });
            add_wave(samples, r + 0.03 * f64::from(1 + beat % 3), 0.012, 0.16);
        }
    })
}

fn tall_t_waves(t_mv: f64, noise_mv: f64) -> Recording {
    regular(noise_mv, |samples, r| {
        add_wave(samples, r, 0.012, 1.0);
        add_wave(samples, r + 0.33, 0.032, t_mv);
    })
}
