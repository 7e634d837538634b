//! Single beats, real or synthetic, that can be drawn again wider, taller or with other waves.
//!
//! All times are in samples at [`RATE`].

use std::f32::consts::PI;

use qrsbench_dsp::filter::remove_mean;
use qrsbench_dsp::kernel::max_by;
use qrsbench_records::synthetic::{Morphology, Qrs, Recipe};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use crate::corpus::Corpus;
use crate::random::Sometimes;
use crate::track::{RATE, Track};

/// What is cut out before and after the centre of the QRS.
const BEFORE: usize = 70;
const AFTER: usize = 130;
/// What counts as QRS either side of its centre.
const HALF_QRS: f32 = 16.0;
/// The ends of a cut-out, and the borders between its waves, fade over this long.
const FADE: f32 = 12.0;
/// A beat that follows another within this long has that one's T wave in place of its own P wave.
const PREMATURE_WITHIN: usize = BEFORE + 80;
/// Only this much is kept before the QRS of such a beat.
const BEFORE_PREMATURE: usize = 30;
/// A beat is not cut out if the next one follows within this long.
const MIN_ROOM_AFTER: usize = AFTER + 15;
/// The marks must be trusted at the QRS and this long after it, in its T wave.
const T_WAVE_DELAY: usize = 60;
/// The height of a QRS is measured this far either side of its centre, above the mean of as long a stretch.
const HEIGHT_REACH: usize = 20;
/// How long a discordant T wave lasts.
const DISCORDANT_T_LEN: f32 = 90.0;
/// A pacing spike comes this share of the way from the centre of the QRS to its start.
const SPIKE_LEAD: f32 = 0.8;

/// The share of cut-outs that are sought in the recordings. The rest are synthetic.
const REAL_CHANCE: f64 = 0.8;
const MAX_ATTEMPTS: usize = 40;

/// One beat, 1 tall, that starts and ends at zero.
pub struct Cutout {
    samples: Vec<f32>,
    /// Whether it was chosen for being ventricular or paced, so that it is wide already.
    pub is_ventricular: bool,
}

/// How a cut-out is drawn.
#[derive(Clone, Copy)]
pub struct Style {
    pub gain: f32,
    pub qrs_stretch: f32,
    pub t_stretch: f32,
    pub p_gain: f32,
    pub t_gain: f32,
    /// The height of the broad T wave that follows a wide QRS, pointing the other way.
    pub discordant_t: f32,
    /// The height of a pacemaker's spike.
    pub spike: f32,
}

/// How much of a beat is drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum Conduction {
    Conducted,
    /// The P wave alone.
    Blocked,
}

impl Cutout {
    /// A beat of the corpus, which is a ventricular one if that is asked for, or else a synthetic normal beat.
    pub fn random(corpus: &Corpus, ventricular: bool, rng: &mut impl Rng) -> Self {
        if rng.random_bool(REAL_CHANCE) {
            for _ in 0..MAX_ATTEMPTS {
                let Some(track) = corpus.random_track(rng) else { break };
                let beat = if ventricular {
                    track.ventricular.choose(rng).copied()
                } else {
                    Some(rng.random_range(0..=track.beats.len()))
                };
                if let Some(samples) = beat.and_then(|beat| cut_out(track, beat)) {
                    return Self { samples, is_ventricular: ventricular };
                }
            }
        }
        Self::synthetic(random_morphology(rng))
    }

    fn synthetic(normal: Morphology) -> Self {
        let one_beat =
            Recipe { fs: RATE, seconds: 1.2, bpm: 60.0, normal, noise_mv: 0.0, wander_mv: 0.0, ..Recipe::default() };
        let generated = one_beat.generate();
        let beats = generated.marks.beats().map(|beat| beat.sample).collect();
        let track = Track { beats, samples: generated.samples, ..Track::default() };
        Self { samples: cut_out(&track, 0).unwrap_or(vec![0.0; BEFORE + AFTER + 1]), is_ventricular: false }
    }

    /// Adds the beat to `out`, with the centre of its QRS at `centre`.
    pub fn draw(&self, out: &mut [f32], centre: usize, style: Style, conduction: Conduction) {
        let is_conducted = conduction == Conduction::Conducted;
        let half_qrs = HALF_QRS * style.qrs_stretch;
        let start = centre.saturating_sub(half_qrs as usize + BEFORE);
        let end = if is_conducted { centre + (half_qrs + AFTER as f32 * style.t_stretch) as usize } else { centre };
        let t_height = -self.qrs_direction() * style.discordant_t;

        for sample in start..end.min(out.len()) {
            let time = sample as f32 - centre as f32;
            // Where this moment lies in the cut-out, and the gain of the wave that it belongs to.
            let (source_time, wave_gain) = if time < -half_qrs {
                (time + half_qrs - HALF_QRS, style.p_gain)
            } else if time > half_qrs {
                (HALF_QRS + (time - half_qrs) / style.t_stretch, style.t_gain)
            } else {
                (time / style.qrs_stretch, 1.0)
            };
            let Some(value) = self.value_at(source_time) else { continue };
            let wave_share = ((time.abs() - half_qrs) / FADE).clamp(0.0, 1.0);
            let qrs_share = if is_conducted { 1.0 - wave_share } else { 0.0 };
            let gain = qrs_share + wave_share * wave_gain;
            let discordant_t = if t_height == 0.0 { 0.0 } else { t_height * discordant_t_at(source_time) };
            out[sample] += style.gain * (gain * value + discordant_t);
        }

        let spike = centre.checked_sub((SPIKE_LEAD * half_qrs) as usize);
        if is_conducted && let Some(sample) = spike.and_then(|spike| out.get_mut(spike)) {
            *sample += style.spike;
        }
    }

    /// 1 if the QRS lies mostly above the baseline, and -1 if it lies below.
    fn qrs_direction(&self) -> f32 {
        let qrs = &self.samples[BEFORE - HALF_QRS as usize..BEFORE + HALF_QRS as usize];
        qrs.iter().sum::<f32>().signum()
    }

    /// The cut-out `time` after the centre of its QRS, on a straight line between its samples.
    fn value_at(&self, time: f32) -> Option<f32> {
        let position = (time + BEFORE as f32).max(0.0);
        let &[before, after] = self.samples.get(position as usize..)?.first_chunk()?;
        Some(before + position.fract() * (after - before))
    }
}

/// A broad wave, 1 tall, that starts within the QRS and falls faster than it rises.
fn discordant_t_at(time: f32) -> f32 {
    let progress = ((time - 0.3 * HALF_QRS) / DISCORDANT_T_LEN).clamp(0.0, 1.0);
    (PI * progress.powf(1.3)).sin().max(0.0).powf(1.2)
}

/// The samples around the beat with index `beat`, if it is clean, has room after it, and its marks can be trusted.
fn cut_out(track: &Track, beat: usize) -> Option<Vec<f32>> {
    let centre = *track.beats.get(beat)?;
    let neighbours = || track.beats[beat.saturating_sub(1)..].iter().take(3);
    let is_premature = neighbours().any(|other| (centre.saturating_sub(PREMATURE_WITHIN)..centre).contains(other));
    let is_cut_short = neighbours().any(|other| (centre + 1..centre + MIN_ROOM_AFTER).contains(other));
    let is_noisy = track.noisy.binary_search(&beat).is_ok();
    if is_cut_short || is_noisy || !track.is_known(centre) || !track.is_known(centre + T_WAVE_DELAY) {
        return None;
    }

    let raw = track.samples.get(centre.checked_sub(BEFORE)?..=centre + AFTER)?;
    let skipped = if is_premature { BEFORE - BEFORE_PREMATURE } else { 0 };
    let mut samples = vec![0.0; skipped];
    samples.extend(with_ends_at_zero(&raw[skipped..]));

    let qrs_band = remove_mean(&samples, 2 * HEIGHT_REACH + 1);
    let height = max_by(&qrs_band[BEFORE - HEIGHT_REACH..BEFORE + HEIGHT_REACH], f32::abs);
    (height > 0.0).then(|| samples.iter().map(|sample| sample / height).collect())
}

/// `raw` less the straight line between its ends, fading in and out.
fn with_ends_at_zero(raw: &[f32]) -> impl Iterator<Item = f32> {
    let last = raw.len() - 1;
    raw.iter().enumerate().map(move |(index, sample)| {
        let progress = index as f32 / last as f32;
        let fade = (index.min(last - index) as f32 / FADE).min(1.0);
        fade * (sample - raw[0] - progress * (raw[last] - raw[0]))
    })
}

/// A normal beat whose R is 1 mV. Each field's name gives its unit.
pub fn random_morphology(rng: &mut impl Rng) -> Morphology {
    let always = |range| Sometimes::new(1.0, range);
    Morphology {
        p_mv: Sometimes::new(0.9, -0.15..0.3).draw(rng),
        p_width_ms: always(70.0..130.0).draw(rng),
        pr_ms: always(130.0..220.0).draw(rng),
        qrs: Qrs {
            width_ms: always(65.0..125.0).draw(rng),
            peak_at: always(0.3..0.65).draw(rng),
            q_mv: Sometimes::new(0.6, -0.5..0.0).draw(rng),
            r_mv: 1.0,
            s_mv: Sometimes::new(0.8, -1.1..0.0).draw(rng),
        },
        st_mv: Sometimes::new(0.3, -0.3..0.4).draw(rng),
        t_mv: always(-0.5..0.7).draw(rng),
        late_t_mv: Sometimes::new(0.2, -0.2..0.2).draw(rng),
        t_width_ms: always(170.0..300.0).draw(rng),
        qtc_ms: always(360.0..520.0).draw(rng),
    }
}
