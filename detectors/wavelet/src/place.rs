//! The tuned preferences among a window's candidates: a wave is usually where the neighbouring beats have theirs.

use qrsbench_api::Millis;
use qrsbench_dsp::peaks::around;
use qrsbench_dsp::stats::median;

use crate::transform::RATE;
use crate::window::{Candidate, Window};

/// This many beats on either side tell where a wave usually is.
const NEIGHBOURS: usize = 5;
/// The bonus for being at the usual place is halved at this distance from it.
const USUAL_SPREAD: Millis = Millis(30.0);
/// The weight of a candidate far from the usual place. One right at it has 1 more.
const FAR_WEIGHT: f32 = 0.4;
/// Two beats have their waves at the same place if the distances from the QRS differ by no more than this.
const SAME_PLACE: Millis = Millis(12.0);

/// What a strength is divided by at `distance` from a place: 1 at the place, and 2 at `spread` from it.
fn penalty(distance: f32, spread: f32) -> f32 {
    1.0 + (distance / spread).powi(2)
}

/// Weakens each candidate by its distance from `expected`.
pub fn prefer_expected(window: &mut Window<'_>, expected: f32, spread: f32) {
    for candidate in &mut window.candidates {
        candidate.strength /= penalty(candidate.peak - expected, spread);
    }
}

/// For each beat, its `near` window, or its `far` one if most beats nearby have a much stronger wave in theirs.
pub fn nearer_unless_weak<'a>(near: Vec<Window<'a>>, far: Vec<Window<'a>>, min_ratio: f32) -> Vec<Window<'a>> {
    let strength = |window: &Window<'_>| window.strongest().map_or(0.0, |wave| wave.strength);
    let is_stronger: Vec<bool> =
        near.iter().zip(&far).map(|(near, far)| strength(far) > min_ratio * strength(near)).collect();
    let choose = |(index, (near, far))| {
        let nearby = &is_stronger[around(index, NEIGHBOURS, is_stronger.len())];
        if 2 * nearby.iter().filter(|&&is_stronger| is_stronger).count() > nearby.len() { far } else { near }
    };
    near.into_iter().zip(far).enumerate().map(choose).collect()
}

/// The distance of each chosen wave from its QRS complex.
fn places(windows: &[Window<'_>], chosen: &[Option<Candidate>]) -> Vec<Option<f32>> {
    windows.iter().zip(chosen).map(|(window, chosen)| chosen.map(|chosen| chosen.peak - window.anchor)).collect()
}

/// Chooses again in each window, now preferring a candidate where the neighbours' first choices are.
pub fn prefer_usual(windows: &[Window<'_>], chosen: &mut [Option<Candidate>]) {
    let places = places(windows, chosen);
    let spread = RATE.samples(USUAL_SPREAD) as f32;
    for (index, window) in windows.iter().enumerate() {
        let mut nearby: Vec<f32> = places[around(index, NEIGHBOURS, places.len())].iter().flatten().copied().collect();
        let usual = window.anchor + median(&mut nearby);
        chosen[index] = window.strongest_by(|candidate| FAR_WEIGHT + 1.0 / penalty(candidate.peak - usual, spread));
    }
}

/// Drops the waves around which under `min_share` of the beats agree on a place.
///
/// Atrial fibrillation has ripples before each beat too, but never twice at one place.
pub fn drop_unrepeated(windows: &[Window<'_>], chosen: &mut [Option<Candidate>], min_share: f32) {
    let places = places(windows, chosen);
    let neighbours = |index: usize| around(index, NEIGHBOURS, places.len());
    let tolerance = RATE.samples(SAME_PLACE) as f32;
    let agreement = |index: usize| {
        let Some(own) = places[index] else { return 0.0 };
        let same = places[neighbours(index)].iter().flatten().filter(|&other| (other - own).abs() <= tolerance);
        same.count() as f32 / neighbours(index).len() as f32
    };
    let agreements: Vec<f32> = (0..places.len()).map(agreement).collect();
    for (index, wave) in chosen.iter_mut().enumerate() {
        let usual_agreement = median(&mut agreements[neighbours(index)].to_vec());
        if usual_agreement.max(agreements[index]) < min_share {
            *wave = None;
        }
    }
}
