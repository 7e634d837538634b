//! ECGs put together from single beats, in rhythms and widths that the recordings lack.
//!
//! Heights are relative to the usual QRS, and gains and stretches are factors.

use std::f32::consts::TAU;
use std::ops::Range;

use qrsbench_records::synthetic::{Rhythm, TimedBeat};
use rand::{Rng, RngExt};

use crate::corpus::Corpus;
use crate::cutout::{Conduction, Cutout, Style};
use crate::random::{Sometimes, log_uniform, sign};
use crate::track::{RATE, Track};

const HEART_RATE_BPM: Range<f32> = 35.0..180.0;
const VENTRICULAR_RUN_BPM: Range<f64> = 90.0..240.0;
const ECTOPIC_SHARE: Range<f64> = 0.05..0.6;
/// The rhythm starts this long before the example does, as it would in a recording.
const LEAD_IN_S: Range<f64> = 1.0..4.0;
/// A rhythm has no beat in its last moments, so it runs this much past the example.
const LEAD_OUT_S: f64 = 0.15;

/// The chance that a ventricular beat is a recorded one. The others are normal beats, widened.
const RECORDED_VENTRICULAR_CHANCE: f64 = 0.3;
const VENTRICULAR_GAIN: Range<f32> = 0.3..4.0;
/// The chance that the usual beat is wide too, as in bundle branch block.
const WIDE_USUAL_CHANCE: f64 = 0.3;
const WIDE_QRS_STRETCH: Range<f32> = 1.15..2.6;
const QRS_STRETCH: Range<f32> = 0.8..1.2;
/// A QRS may be stretched once for each time that this fits into its RR interval.
const RR_PER_QRS_STRETCH_S: f32 = 0.14;
const T_STRETCH: Range<f32> = 0.8..1.25;
/// T waves lengthen with the RR interval up to this.
const MAX_T_STRETCHING_RR_S: f64 = 1.2;
const P_GAIN: Range<f32> = 0.6..2.5;
const T_GAIN: Range<f32> = 0.7..1.6;
const TALL_T_CHANCE: f64 = 0.3;
const TALL_T_GAIN: Range<f32> = 0.7..4.0;
const DISCORDANT_T_HEIGHT: Sometimes<f32> = Sometimes::new(0.75, 0.1..0.9);
const PACED_CHANCE: f64 = 0.12;
const SPIKE_HEIGHT: Range<f32> = 0.2..5.0;

const BLOCKED_SHARE: Sometimes<f64> = Sometimes::new(0.1, 0.0..0.5);
const PAUSE_SHARE: Sometimes<f64> = Sometimes::new(0.1, 0.0..0.15);
const PAUSE_S: Range<f64> = 0.5..5.0;
const ABERRANT_SHARE: Sometimes<f64> = Sometimes::new(0.3, 0.0..0.35);
/// The share of ventricular beats that have the second, rarer shape.
const SECOND_SHAPE_SHARE: f64 = 0.25;
const INTERPOLATED_SHARE: Sometimes<f64> = Sometimes::new(0.06, 0.0..0.3);
/// An interpolated beat needs an RR interval this long, and comes this share of the way through it.
const MIN_INTERPOLATED_RR_S: f64 = 0.8;
const INTERPOLATED_AT: Range<f64> = 0.42..0.55;
/// How much the logarithm of the height varies from beat to beat: always, and in some patients besides.
const HEIGHT_SPREAD: f64 = 0.05;
const EXTRA_HEIGHT_SPREAD: Sometimes<f64> = Sometimes::new(0.4, 0.0..0.35);

/// The chance of atrial flutter under a rhythm that is not fibrillation.
const FLUTTER_CHANCE: f64 = 0.05;
const ATRIAL_WAVE_HEIGHT: Range<f32> = 0.02..0.22;
const ATRIAL_WAVE_HZ: Range<f32> = 4.0..8.0;
const ATRIAL_PHASE_JITTER_RADIANS: Range<f32> = 0.0..0.15;
/// The second harmonic that turns a sine into saw teeth.
const SAW_TOOTH_HARMONIC: f32 = 0.35;

/// What sets a patient apart from the ordinary ones. The default is nothing.
#[derive(Default)]
pub struct Oddities {
    /// When only the P waves are drawn, from the start of the lead-in.
    pub standstill_s: Range<f64>,
    pub rhythm: Option<Rhythm>,
    pub bpm: Option<f32>,
    /// The stretch of the usual QRS.
    pub qrs_stretch: Option<f32>,
    /// The height of the commoner ventricular beat.
    pub ventricular_gain: Option<f32>,
    /// Whether the usual beat is a ventricular one.
    pub is_ventricular: bool,
}

/// `len` samples of a made-up patient with one usual beat and two ventricular ones.
pub fn collage(corpus: &Corpus, len: usize, oddities: &Oddities, rng: &mut impl Rng) -> Track {
    let rhythm = oddities.rhythm.unwrap_or_else(|| random_rhythm(rng));
    let patient = Patient::random(corpus, rhythm, oddities, rng);
    let lead_in = rng.random_range(RATE.sample_at(LEAD_IN_S.start)..RATE.sample_at(LEAD_IN_S.end));
    let bpm = oddities.bpm.unwrap_or_else(|| log_uniform(HEART_RATE_BPM, rng));
    let beats = rhythm.beats(bpm.into(), RATE.seconds(lead_in + len) + LEAD_OUT_S, rng);

    let mut track = Track { samples: vec![0.0; lead_in + len], ..Track::default() };
    patient.draw_rhythm(&beats, &oddities.standstill_s, &mut track, rng);
    track.drop_start(lead_in);
    if rhythm == Rhythm::Irregular || rng.random_bool(FLUTTER_CHANCE) {
        add_atrial_waves(&mut track.samples, rng);
    }
    track
}

fn random_rhythm(rng: &mut impl Rng) -> Rhythm {
    match rng.random_range(0..10) {
        0 => Rhythm::Sinus,
        1 => Rhythm::Bigeminy,
        2..=4 => Rhythm::Irregular,
        5 | 6 => Rhythm::VentricularRuns(rng.random_range(VENTRICULAR_RUN_BPM)),
        _ => Rhythm::Ectopic(rng.random_range(ECTOPIC_SHARE)),
    }
}

/// One kind of beat of a patient.
struct BeatShape {
    cutout: Cutout,
    style: Style,
}

impl BeatShape {
    fn random(corpus: &Corpus, is_ventricular: bool, has_p_wave: bool, rng: &mut impl Rng) -> Self {
        let cutout = Cutout::random(corpus, is_ventricular && rng.random_bool(RECORDED_VENTRICULAR_CHANCE), rng);
        let is_widened = !cutout.is_ventricular && (is_ventricular || rng.random_bool(WIDE_USUAL_CHANCE));
        let mut style = Style {
            gain: if is_ventricular { sign(rng) * log_uniform(VENTRICULAR_GAIN, rng) } else { 1.0 },
            qrs_stretch: rng.random_range(if is_widened { WIDE_QRS_STRETCH } else { QRS_STRETCH }),
            t_stretch: rng.random_range(T_STRETCH),
            p_gain: if has_p_wave { log_uniform(P_GAIN, rng) } else { 0.0 },
            t_gain: log_uniform(if rng.random_bool(TALL_T_CHANCE) { TALL_T_GAIN } else { T_GAIN }, rng),
            discordant_t: 0.0,
            spike: 0.0,
        };
        if is_widened {
            style.discordant_t = DISCORDANT_T_HEIGHT.draw(rng);
            if rng.random_bool(PACED_CHANCE) {
                style.spike = sign(rng) * log_uniform(SPIKE_HEIGHT, rng);
            }
        }
        Self { cutout, style }
    }
}

/// A patient's beats, and the shares of them that depart from the rhythm.
struct Patient {
    usual: BeatShape,
    ventricular: [BeatShape; 2],
    blocked_share: f64,
    pause_share: f64,
    aberrant_share: f64,
    interpolated_share: f64,
    height_spread: f32,
}

impl Patient {
    fn random(corpus: &Corpus, rhythm: Rhythm, oddities: &Oddities, rng: &mut impl Rng) -> Self {
        let has_p_wave = rhythm != Rhythm::Irregular && !oddities.is_ventricular;
        let mut usual = BeatShape::random(corpus, oddities.is_ventricular, has_p_wave, rng);
        let mut ventricular = [(); 2].map(|()| BeatShape::random(corpus, true, false, rng));
        if let Some(stretch) = oddities.qrs_stretch {
            usual.style.qrs_stretch = stretch;
        }
        if let Some(gain) = oddities.ventricular_gain {
            ventricular[0].style.gain = gain;
        }
        Self {
            usual,
            ventricular,
            blocked_share: BLOCKED_SHARE.draw(rng),
            pause_share: PAUSE_SHARE.draw(rng),
            aberrant_share: ABERRANT_SHARE.draw(rng),
            interpolated_share: INTERPOLATED_SHARE.draw(rng),
            height_spread: (HEIGHT_SPREAD + EXTRA_HEIGHT_SPREAD.draw(rng)) as f32,
        }
    }

    fn draw_rhythm(&self, beats: &[TimedBeat], standstill_s: &Range<f64>, track: &mut Track, rng: &mut impl Rng) {
        let mut pause_end_s = 0.0;
        for beat in beats {
            if rng.random_bool(self.pause_share) {
                pause_end_s = beat.seconds + rng.random_range(PAUSE_S);
            }
            if beat.seconds < pause_end_s {
                continue;
            }
            if standstill_s.contains(&beat.seconds) {
                self.draw_beat(&self.usual, Conduction::Blocked, beat, track, rng);
                continue;
            }
            let (shape, conduction) = self.choose_shape(beat, rng);
            self.draw_beat(shape, conduction, beat, track, rng);
            if beat.room > MIN_INTERPOLATED_RR_S && rng.random_bool(self.interpolated_share) {
                let seconds = beat.seconds + beat.room * rng.random_range(INTERPOLATED_AT);
                let extra = TimedBeat { seconds, ..*beat };
                self.draw_beat(&self.ventricular[0], Conduction::Conducted, &extra, track, rng);
            }
        }
    }

    fn choose_shape(&self, beat: &TimedBeat, rng: &mut impl Rng) -> (&BeatShape, Conduction) {
        if beat.symbol == 'V' || rng.random_bool(self.aberrant_share) {
            (&self.ventricular[usize::from(rng.random_bool(SECOND_SHAPE_SHARE))], Conduction::Conducted)
        } else if rng.random_bool(self.blocked_share) {
            (&self.usual, Conduction::Blocked)
        } else {
            (&self.usual, Conduction::Conducted)
        }
    }

    fn draw_beat(
        &self,
        shape: &BeatShape,
        conduction: Conduction,
        beat: &TimedBeat,
        track: &mut Track,
        rng: &mut impl Rng,
    ) {
        let mut style = shape.style;
        style.gain *= (rng.random_range(-1.0f32..1.0) * self.height_spread).exp();
        style.qrs_stretch = style.qrs_stretch.min(beat.room as f32 / RR_PER_QRS_STRETCH_S);
        style.t_stretch *= beat.room.min(MAX_T_STRETCHING_RR_S).sqrt() as f32;
        let centre = RATE.sample_at(beat.seconds);
        shape.cutout.draw(&mut track.samples, centre, style, conduction);
        if conduction == Conduction::Conducted {
            track.beats.push(centre);
        }
    }
}

/// The saw teeth of atrial flutter or, with a wandering rate, fibrillation.
fn add_atrial_waves(samples: &mut [f32], rng: &mut impl Rng) {
    let height = log_uniform(ATRIAL_WAVE_HEIGHT, rng);
    let hz = rng.random_range(ATRIAL_WAVE_HZ);
    let jitter = rng.random_range(ATRIAL_PHASE_JITTER_RADIANS);
    let mut phase = 0.0;
    for sample in samples {
        phase += TAU * hz / RATE.0 as f32 + jitter * rng.random_range(-1.0..1.0);
        *sample += height * (phase.sin() + SAW_TOOTH_HARMONIC * (2.0 * phase).sin());
    }
}
