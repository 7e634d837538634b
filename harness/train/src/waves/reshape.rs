//! Turning an ordinary heart into a rare one, by changing the length and the height of single waves and segments.
//!
//! Each change begins and ends at a random distance from the marks. A kink at a mark would give it away.

use std::ops::Range;

use qrsbench_api::{Millis, Point, Waves};
use qrsbench_dsp::filter::triangle;
use qrsbench_dsp::kernel::max_by;
use rand::{Rng, RngExt};

use crate::random::{Sometimes, log_uniform, sign};
use crate::strip::{RATE, Strip, between, span};

/// The logarithms of factors on lengths: of everything, of QRS, of T, and of the rest between two beats.
const SLOWER: Sometimes<f32> = Sometimes::new(0.7, -0.17..0.17);
const WIDER_QRS: Sometimes<f32> = Sometimes::new(0.1, 0.0..0.5);
const WIDER_T: Sometimes<f32> = Sometimes::new(0.15, -0.25..0.45);
const LONGER_REST: Sometimes<f32> = Sometimes::new(0.35, -2.0..1.0);
/// The time that is added to the PR and to the ST segment.
const LONGER_PR_MS: Sometimes<f32> = Sometimes::new(0.15, 0.0..280.0);
const LONGER_ST_MS: Sometimes<f32> = Sometimes::new(0.12, 0.0..320.0);
/// The share of examples in which PR and the rest change from beat to beat.
const UNSTEADY_CHANCE: f64 = 0.3;
/// What is added to the factors on the heights of P and T.
const TALLER_P: Sometimes<f32> = Sometimes::new(0.35, -0.75..0.8);
const TALLER_T: Sometimes<f32> = Sometimes::new(0.2, -0.4..1.2);
const INVERTED_WAVE_CHANCE: f64 = 0.04;

/// The shares of an example's beats that lack their P wave, that come early with it, and that are ventricular.
const JUNCTIONAL_SHARE: Sometimes<f64> = Sometimes::new(0.08, 0.1..1.5);
const ATRIAL_SHARE: Sometimes<f64> = Sometimes::new(0.1, 0.1..0.4);
const VENTRICULAR_SHARE: Sometimes<f64> = Sometimes::new(0.2, 0.15..0.6);
const EARLY_REST: Range<f32> = 0.08..0.6;
const VENTRICULAR_WIDTH: Range<f32> = 1.3..2.1;
const VENTRICULAR_HEIGHT: Range<f32> = 0.7..2.2;
/// The height of a ventricular beat's T wave, as a share of its QRS.
const VENTRICULAR_T: Range<f32> = 0.15..0.5;

const MAX_MARGIN: Millis = Millis(24.0);
/// A change of P's or T's height leaves what is quicker than this, so that the noise stays as it was.
const WAVE_SMOOTHING: Millis = Millis(10.0);

/// What is drawn once for a whole example.
struct Heart {
    qrs_width: f32,
    t_width: f32,
    rest: f32,
    added_pr_ms: f32,
    added_st_ms: f32,
    is_unsteady: bool,
    p_height: f32,
    t_height: f32,
    junctional_share: f64,
    atrial_share: f64,
    ventricular_share: f64,
    ventricular_width: f32,
    ventricular_height: f32,
}

impl Heart {
    fn random(rng: &mut impl Rng) -> Self {
        let mut height = |added: Sometimes<f32>| {
            (1.0 + added.draw(rng)) * if rng.random_bool(INVERTED_WAVE_CHANCE) { -1.0 } else { 1.0 }
        };
        Self {
            p_height: height(TALLER_P),
            t_height: height(TALLER_T),
            qrs_width: WIDER_QRS.draw(rng).exp(),
            t_width: WIDER_T.draw(rng).exp(),
            rest: LONGER_REST.draw(rng).exp(),
            added_pr_ms: LONGER_PR_MS.draw(rng),
            added_st_ms: LONGER_ST_MS.draw(rng),
            is_unsteady: rng.random_bool(UNSTEADY_CHANCE),
            junctional_share: JUNCTIONAL_SHARE.draw(rng).min(1.0),
            atrial_share: ATRIAL_SHARE.draw(rng),
            ventricular_share: VENTRICULAR_SHARE.draw(rng),
            ventricular_width: rng.random_range(VENTRICULAR_WIDTH),
            ventricular_height: sign(rng) * log_uniform(VENTRICULAR_HEIGHT, rng),
        }
    }
}

/// A strip while it is being changed. Its time axis changes last.
struct Draft {
    samples: Vec<f32>,
    smooth: Vec<f32>,
    /// How many samples each one will become.
    lengths: Vec<f32>,
}

pub fn reshape(strip: Strip, rng: &mut impl Rng) -> Strip {
    let Strip { samples, mut beats, known } = strip;
    let heart = Heart::random(rng);
    let smooth = triangle(&samples, RATE.window(WAVE_SMOOTHING)).to_vec();
    let mut draft = Draft { smooth, lengths: vec![SLOWER.draw(rng).exp(); samples.len()], samples };

    let mut previous_end = None;
    for waves in &mut beats {
        let own = span(waves);
        let follows_marked_beat = |end: &usize| known.iter().any(|known| known.start <= *end && own.start < known.end);
        let rest = previous_end.replace(own.end).filter(follows_marked_beat).map(|end| end..own.start.max(end));
        match rest {
            Some(rest) if rng.random_bool(heart.ventricular_share) => draft.make_ventricular(waves, rest, &heart, rng),
            _ => draft.change_beat(waves, rest.unwrap_or_default(), &heart, rng),
        }
    }
    draft.finish(&beats, &known)
}

impl Draft {
    fn change_beat(&mut self, waves: &mut Waves, rest: Range<usize>, heart: &Heart, rng: &mut impl Rng) {
        let mut unsteadiness = || if heart.is_unsteady { log_uniform(0.5..1.5, rng) } else { 1.0 };
        let (added_pr_ms, mut rest_factor) = (heart.added_pr_ms * unsteadiness(), heart.rest * unsteadiness());
        if rng.random_bool(heart.atrial_share) {
            rest_factor = log_uniform(EARLY_REST, rng);
        }
        self.stretch(rest, rest_factor);

        if rng.random_bool(heart.junctional_share) {
            self.remove_p(waves, rng);
        }
        if let Some(p) = between(waves, Point::POn, Point::POff) {
            self.scale_slow_wave(self.with_margins(p, rng), heart.p_height);
        }
        if let Some(segment) = between(waves, Point::POff, Point::QrsOn) {
            let quarter = segment.len() / 4;
            self.lengthen(segment.start + quarter..segment.end - quarter, added_pr_ms);
        }
        if let Some(qrs) = between(waves, Point::QrsOn, Point::QrsOff) {
            self.stretch(self.with_margins(qrs, rng), heart.qrs_width);
        }
        if let Some(after) = between(waves, Point::QrsOff, Point::TOff) {
            self.scale_slow_wave(self.with_margins(after.start + after.len() / 6..after.end, rng), heart.t_height);
            self.lengthen(after.start + after.len() / 10..after.start + after.len() / 3, heart.added_st_ms);
            self.stretch(self.with_margins(after.start + after.len() / 3..after.end, rng), heart.t_width);
        }
    }

    /// The beat comes early, wide and without a P wave, and its T wave points away from its QRS.
    fn make_ventricular(&mut self, waves: &mut Waves, rest: Range<usize>, heart: &Heart, rng: &mut impl Rng) {
        let (Some(qrs), Some(t_end)) = (between(waves, Point::QrsOn, Point::QrsOff), waves[Point::TOff]) else {
            return;
        };
        self.remove_p(waves, rng);
        self.stretch(rest.start..qrs.start.max(rest.start), log_uniform(EARLY_REST, rng));

        let wide = self.with_margins(qrs.clone(), rng);
        let deflection = above_chord(&self.samples[wide.clone()]);
        self.add(wide.start, &deflection, heart.ventricular_height - 1.0);
        self.stretch(wide, heart.ventricular_width);

        let after = qrs.end..t_end.max(qrs.end + 1).min(self.samples.len());
        self.scale_slow_wave(after.clone(), 0.0);
        let hump = |index: usize| (std::f32::consts::PI * (index as f32 / after.len() as f32).powf(1.3)).sin().powi(2);
        let qrs_height =
            heart.ventricular_height * max_by(&deflection, f32::abs) * deflection.iter().sum::<f32>().signum();
        let t_wave: Vec<f32> = (0..after.len()).map(hump).collect();
        self.add(after.start, &t_wave, -qrs_height * rng.random_range(VENTRICULAR_T));
        (waves[Point::TOn], waves[Point::T]) = (None, Some(after.start + after.len() / 2));
    }

    fn remove_p(&mut self, waves: &mut Waves, rng: &mut impl Rng) {
        let Some(p) = between(waves, Point::POn, Point::POff) else { return };
        let wide = self.with_margins(p.clone(), rng);
        self.scale_slow_wave(wide.start..wide.end.min(waves[Point::QrsOn].unwrap_or(wide.end)).max(p.end), 0.0);
        (waves[Point::POn], waves[Point::P], waves[Point::POff]) = (None, None, None);
    }

    fn with_margins(&self, span: Range<usize>, rng: &mut impl Rng) -> Range<usize> {
        let [before, after] = [(); 2].map(|()| rng.random_range(0..=RATE.samples(MAX_MARGIN)));
        span.start.saturating_sub(before)..self.samples.len().min(span.end + after)
    }

    fn scale_slow_wave(&mut self, span: Range<usize>, factor: f32) {
        self.add(span.start, &above_chord(&self.smooth[span]), factor - 1.0);
    }

    fn add(&mut self, start: usize, shape: &[f32], factor: f32) {
        self.samples[start..].iter_mut().zip(shape).for_each(|(sample, added)| *sample += factor * added);
    }

    fn stretch(&mut self, span: Range<usize>, factor: f32) {
        self.lengths[span].iter_mut().for_each(|length| *length *= factor);
    }

    fn lengthen(&mut self, span: Range<usize>, added_ms: f32) {
        self.stretch(span.clone(), 1.0 + added_ms / RATE.millis(span.len().max(1) as f64).0 as f32);
    }

    /// The strip on its new time axis.
    fn finish(self, beats: &[Waves], known: &[Range<usize>]) -> Strip {
        let (mut samples, mut places, mut place) = (Vec::new(), Vec::new(), 0.0);
        for (pair, length) in self.samples.windows(2).zip(&self.lengths) {
            places.push((place + 0.5) as usize);
            while (samples.len() as f32) < place + length {
                samples.push(pair[0] + (samples.len() as f32 - place) / length * (pair[1] - pair[0]));
            }
            place += length;
        }
        let moved = |sample: usize| places.get(sample).copied().unwrap_or(samples.len());
        let beats = beats.iter().map(|waves| waves.map(|sample| Some(moved(sample)))).collect();
        let known = known.iter().map(|span| moved(span.start)..moved(span.end)).collect();
        Strip { samples, beats, known }
    }
}

/// `wave` less the straight line between its ends.
fn above_chord(wave: &[f32]) -> Vec<f32> {
    let (Some(first), Some(last)) = (wave.first(), wave.last()) else { return Vec::new() };
    let slope = (last - first) / (wave.len() - 1).max(1) as f32;
    wave.iter().enumerate().map(|(index, value)| value - first - slope * index as f32).collect()
}
