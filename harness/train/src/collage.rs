//! ECGs put together from single beats, real or synthetic, in rhythms and widths that the recordings lack.

use qrsbench_dsp::filter::remove_mean;
use qrsbench_dsp::kernel::max_by;
use qrsbench_records::synthetic::{Morphology, Qrs, Recipe, Rhythm};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use crate::corpus::{Corpus, RATE, Track};
use crate::example::{log_uniform, sign};

/// A cut-out beat's samples before and after R, and the half of it that counts as QRS.
const BEFORE: usize = 70;
const AFTER: usize = 130;
const HALF_QRS: f32 = 16.0;
const FADE: usize = 12;

/// One beat, 1 tall, that starts and ends at zero.
struct Cutout {
    samples: Vec<f32>,
}

/// How a cut-out is drawn.
#[derive(Clone, Copy)]
struct Style {
    gain: f32,
    qrs_stretch: f32,
    t_stretch: f32,
    p_gain: f32,
    t_gain: f32,
    /// The height of the broad T wave that follows a wide QRS, pointing the other way.
    contrary_t: f32,
    /// The height of a pacemaker's spike.
    spike: f32,
}

impl Cutout {
    /// From a beat with room around it, if the track has one.
    fn of(track: &Track, beat: usize) -> Option<Self> {
        let at = *track.beats.get(beat)?;
        let is_near =
            |&&other: &&usize| other != at && (at.saturating_sub(BEFORE + 80)..at + AFTER + 15).contains(&other);
        let crowded = track.beats[beat.saturating_sub(1)..].iter().take(3).filter(is_near);
        let (early, late) =
            crowded.fold((false, false), |(early, late), &other| (early || other < at, late || other > at));
        let raw = track.samples.get(at.checked_sub(BEFORE)?..=at + AFTER)?;
        if late || track.unknown.iter().any(|span| span.contains(&at) || span.contains(&(at + 60))) {
            return None;
        }
        // What comes before a premature beat is the last one's T wave.
        let start = if early { BEFORE - 30 } else { 0 };
        let mut samples = vec![0.0; raw.len()];
        for index in start..raw.len() {
            let share = (index - start) as f32 / (raw.len() - 1 - start) as f32;
            let fade = ((index - start).min(raw.len() - 1 - index) as f32 / FADE as f32).min(1.0);
            samples[index] = fade * (raw[index] - raw[start] - share * (raw[raw.len() - 1] - raw[start]));
        }
        let height = max_by(&remove_mean(&samples, 41)[BEFORE - 20..BEFORE + 20], f32::abs);
        (height > 0.0).then(|| Self { samples: samples.iter().map(|sample| sample / height).collect() })
    }

    fn random(corpus: &Corpus, ventricular: bool, rng: &mut impl Rng) -> (Self, bool) {
        for _attempt in 0..if rng.random_bool(0.8) { 40 } else { 0 } {
            let Some(track) = corpus.datasets.choose(rng).and_then(|tracks| tracks.choose(rng)) else { break };
            let beat = if ventricular {
                track.ventricular.choose(rng).copied()
            } else {
                Some(rng.random_range(0..=track.beats.len()))
            };
            if let Some(cutout) = beat.and_then(|beat| Self::of(track, beat)) {
                return (cutout, ventricular);
            }
        }
        let recipe = Recipe {
            fs: RATE,
            seconds: 1.2,
            bpm: 60.0,
            normal: random_morphology(rng),
            noise_mv: 0.0,
            wander_mv: 0.0,
            ..Recipe::default()
        };
        let generated = recipe.generate();
        let track = Track {
            beats: generated.marks.beats().map(|beat| beat.sample).collect(),
            samples: generated.samples,
            ..Track::default()
        };
        (Self::of(&track, 0).unwrap_or(Self { samples: vec![0.0; BEFORE + AFTER + 1] }), false)
    }

    /// Adds the beat with its R at `at`. `p_only` leaves out all from the QRS on, as in a blocked beat.
    fn draw(&self, out: &mut [f32], at: usize, style: Style, p_only: bool) {
        let edge = HALF_QRS * style.qrs_stretch;
        let last = if p_only { 0 } else { (edge + AFTER as f32 * style.t_stretch) as usize };
        let area: f32 = self.samples[BEFORE - HALF_QRS as usize..BEFORE + HALF_QRS as usize].iter().sum();
        for sample in at.saturating_sub(edge as usize + BEFORE)..(at + last).min(out.len()) {
            let time = sample as f32 - at as f32;
            let blend = ((time.abs() - edge) / FADE as f32).clamp(0.0, 1.0);
            let (source, outer_gain) = match time {
                _ if time < -edge => (time + edge - HALF_QRS, style.p_gain),
                _ if time > edge => (HALF_QRS + (time - edge) / style.t_stretch, style.t_gain),
                _ => (time / style.qrs_stretch, 1.0),
            };
            let position = (source + BEFORE as f32).max(0.0);
            if let Some(&[a, b]) = self.samples.get(position as usize..position as usize + 2) {
                let gain = if p_only { 0.0 } else { 1.0 - blend } + blend * outer_gain;
                let in_t = ((source - 0.3 * HALF_QRS) / 90.0).clamp(0.0, 1.0);
                let contrary = -area.signum()
                    * style.contrary_t
                    * (std::f32::consts::PI * in_t.powf(1.3)).sin().max(0.0).powf(1.2);
                out[sample] += style.gain * (gain * (a + position.fract() * (b - a)) + contrary);
            }
        }
        if let Some(sample) = out.get_mut(at.wrapping_sub((0.8 * edge) as usize)).filter(|_| !p_only) {
            *sample += style.spike;
        }
    }
}

fn random_morphology(rng: &mut impl Rng) -> Morphology {
    let mut maybe =
        |chance: f64, low: f64, high: f64| if rng.random_bool(chance) { rng.random_range(low..high) } else { 0.0 };
    Morphology {
        p_mv: maybe(0.9, -0.15, 0.3),
        p_width_ms: maybe(1.0, 70.0, 130.0),
        pr_ms: maybe(1.0, 130.0, 220.0),
        qrs: Qrs {
            width_ms: maybe(1.0, 65.0, 125.0),
            peak_at: maybe(1.0, 0.3, 0.65),
            q_mv: maybe(0.6, -0.5, 0.0),
            r_mv: 1.0,
            s_mv: maybe(0.8, -1.1, 0.0),
        },
        st_mv: maybe(0.3, -0.3, 0.4),
        t_mv: maybe(1.0, -0.5, 0.7),
        late_t_mv: maybe(0.2, -0.2, 0.2),
        t_width_ms: maybe(1.0, 170.0, 300.0),
        qtc_ms: maybe(1.0, 360.0, 520.0),
    }
}

fn random_rhythm(rng: &mut impl Rng) -> Rhythm {
    match rng.random_range(0..10) {
        0 => Rhythm::Sinus,
        1 => Rhythm::Bigeminy,
        2..=4 => Rhythm::Irregular,
        5 | 6 => Rhythm::VentricularRuns(rng.random_range(90.0..240.0)),
        _ => Rhythm::Ectopic(rng.random_range(0.05..0.6)),
    }
}

/// `len` samples of a made-up patient with one usual beat and two ventricular ones.
pub fn collage(corpus: &Corpus, len: usize, rng: &mut impl Rng) -> Track {
    let rhythm = random_rhythm(rng);
    let shapes = [false, true, true].map(|ventricular| {
        let (cutout, is_wide) = Cutout::random(corpus, ventricular && rng.random_bool(0.3), rng);
        let widened = !is_wide && (ventricular || rng.random_bool(0.3));
        let style = Style {
            gain: if ventricular { sign(rng) * log_uniform(0.3, 4.0, rng) } else { 1.0 },
            qrs_stretch: if widened { rng.random_range(1.15..2.6) } else { rng.random_range(0.8..1.2) },
            t_stretch: rng.random_range(0.8..1.25),
            p_gain: if ventricular || rhythm == Rhythm::Irregular { 0.0 } else { log_uniform(0.6, 2.5, rng) },
            t_gain: log_uniform(0.7, if rng.random_bool(0.3) { 4.0 } else { 1.6 }, rng),
            contrary_t: if widened && rng.random_bool(0.75) { rng.random_range(0.1..0.9) } else { 0.0 },
            spike: if widened && rng.random_bool(0.12) { sign(rng) * log_uniform(0.2, 5.0, rng) } else { 0.0 },
        };
        (cutout, style)
    });
    let mut rare = |chance: f64, most: f64| if rng.random_bool(chance) { rng.random_range(0.0..most) } else { 0.0 };
    let (blocked, paused, aberrant, interpolated, unsteady) =
        (rare(0.1, 0.5), rare(0.1, 0.15), rare(0.3, 0.35), rare(0.06, 0.3), rare(0.4, 0.35));

    // The rhythm starts before the example does, as it would in a recording.
    let lead_in = rng.random_range(RATE.sample_at(1.0)..RATE.sample_at(4.0));
    let mut track = Track { samples: vec![0.0; lead_in + len], ..Track::default() };
    let mut silent_until = 0.0;
    for beat in rhythm.beats(log_uniform(35.0, 180.0, rng).into(), RATE.seconds(lead_in + len) + 0.15, rng) {
        if rng.random_bool(paused) {
            silent_until = beat.seconds + rng.random_range(0.5..5.0);
        }
        let mut place = |kind: usize, seconds: f64, p_only: bool, rng: &mut dyn Rng| {
            let (cutout, mut style) = (&shapes[kind].0, shapes[kind].1);
            style.gain *= (rng.random_range(-1.0..1.0) * (0.05 + unsteady) as f32).exp();
            style.qrs_stretch = style.qrs_stretch.min(beat.room as f32 / 0.14);
            style.t_stretch *= beat.room.min(1.2).sqrt() as f32;
            cutout.draw(&mut track.samples, RATE.sample_at(seconds), style, p_only);
            track.beats.extend(RATE.sample_at(seconds).checked_sub(lead_in).filter(|_| !p_only));
        };
        if beat.seconds >= silent_until {
            let kind = if beat.symbol == 'V' || rng.random_bool(aberrant) {
                1 + usize::from(rng.random_bool(0.25))
            } else {
                0
            };
            place(kind, beat.seconds, kind == 0 && rng.random_bool(blocked), rng);
            if beat.room > 0.8 && rng.random_bool(interpolated) {
                place(1, beat.seconds + beat.room * rng.random_range(0.42..0.55), false, rng);
            }
        }
    }
    track.samples.drain(..lead_in);
    if rhythm == Rhythm::Irregular || rng.random_bool(0.05) {
        add_atrial_waves(&mut track.samples, rng);
    }
    track
}

/// The saw teeth of atrial flutter, or with a wandering rate, fibrillation.
fn add_atrial_waves(samples: &mut [f32], rng: &mut impl Rng) {
    let (size, hz, wander) = (log_uniform(0.02, 0.22, rng), rng.random_range(4.0..8.0), rng.random_range(0.0..0.15));
    let mut phase = 0.0;
    for sample in samples {
        phase += std::f32::consts::TAU * hz / RATE.0 as f32 + wander * rng.random_range(-1.0..1.0);
        *sample += size * (phase.sin() + 0.35 * (2.0 * phase).sin());
    }
}
