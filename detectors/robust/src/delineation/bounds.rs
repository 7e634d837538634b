//! From the chance that each sample lies in a wave to the onsets and ends of each beat's waves.

use std::ops::Range;

use qrsbench_api::Millis;
use qrsbench_dsp::kernel::max_by;
use qrsbench_dsp::peaks::around;

use super::view::RATE;
use crate::params::Params;

/// No QRS complex reaches further from its R.
const QRS_REACH: Millis = Millis(240.0);
/// The longest PR and QT that are looked for.
const MAX_PR: Millis = Millis(600.0);
const MAX_QT: Millis = Millis(1000.0);
/// A wave is sought in the samples whose chance is at least this share of what it needs.
const FOOT_SHARE: f32 = 0.5;
const MIN_QRS_CHANCE: f32 = 0.2;
const MIN_P_WIDTH: Millis = Millis(32.0);
/// A faint P wave counts if this share of the beats, up to this many either side, have one within this time of its place.
const MIN_REPEATED_SHARE: f32 = 0.55;
const NEIGHBOURS: usize = 6;
const SAME_PLACE: Millis = Millis(20.0);
/// A boundary is weighed over this time either side of where the chance is half of the wave's highest.
const BOUNDARY_REACH: Millis = Millis(48.0);

/// The chances of P, QRS and T in each sample.
pub type Chances = [Vec<f32>; 3];

/// A wave's onset and end, between samples. `None` is a boundary beyond the signal's edge.
#[derive(Debug, Clone, Copy)]
pub struct Bounds {
    pub onset: Option<f32>,
    pub end: Option<f32>,
}

/// The bounds of P, QRS and T for each of `beats`.
pub fn find(chances: &Chances, beats: &[usize], params: &Params) -> Vec<[Option<Bounds>; 3]> {
    let [p, qrs, t] = chances;
    let complexes: Vec<Option<Range<usize>>> = (0..beats.len()).map(|index| complex(qrs, beats, index)).collect();
    let span = |index: usize| complexes[index].clone().unwrap_or(beats[index]..beats[index]);
    // Of several P waves, as in a block, the last one belongs to the beat.
    let p_wave = |index: usize, needed: f32| {
        let (previous_end, onset) = (index.checked_sub(1).map_or(0, |previous| span(previous).end), span(index).start);
        let before = previous_end.max(onset.saturating_sub(RATE.samples(MAX_PR)))..onset;
        runs(p, before, needed).filter(|run| run.len() >= RATE.samples(MIN_P_WIDTH)).last()
    };
    let faint_p_waves: Vec<_> = (0..beats.len()).map(|index| p_wave(index, params.repeated_p_chance)).collect();

    let mut found = Vec::new();
    for (index, complex) in complexes.iter().enumerate() {
        let own = span(index);
        let p_wave = p_wave(index, params.p_chance).or_else(|| if_repeated(&faint_p_waves, beats, index));
        let next_onset = if index + 1 < beats.len() { span(index + 1).start } else { t.len() };
        let after = own.end..next_onset.min(own.start + RATE.samples(MAX_QT));
        let t_wave = heaviest(t, runs(t, after, params.t_chance));

        let waves = [(p, p_wave), (qrs, complex.clone()), (t, t_wave)];
        found.push(waves.map(|(chances, run)| Some(bounds(chances, run?))));
    }
    found
}

/// A beat's wave, if most beats nearby have theirs at the same distance from R. Fibrillation does not repeat so.
fn if_repeated(waves: &[Option<Range<usize>>], beats: &[usize], index: usize) -> Option<Range<usize>> {
    let distance =
        |index: usize| waves[index].as_ref().map(|wave| beats[index].abs_diff(wave.start.midpoint(wave.end)));
    let (own, nearby) = (distance(index)?, around(index, NEIGHBOURS, beats.len()));
    let alike = nearby.clone().filter_map(distance).filter(|other| other.abs_diff(own) <= RATE.samples(SAME_PLACE));
    waves[index].clone().filter(|_| alike.count() as f32 > MIN_REPEATED_SHARE * nearby.len() as f32)
}

/// The samples of the QRS complex of a beat. They lie nearer to it than to its neighbours.
fn complex(chances: &[f32], beats: &[usize], index: usize) -> Option<Range<usize>> {
    let (beat, near) = (beats[index], around(beats[index], RATE.samples(QRS_REACH), chances.len()));
    let start = beats[..index].last().map_or(0, |previous| previous.midpoint(beat));
    let end = beats.get(index + 1).map_or(near.end, |next| next.midpoint(beat));
    let distance = |run: &Range<usize>| run.start.saturating_sub(beat) + beat.saturating_sub(run.end);
    runs(chances, near.start.max(start)..near.end.min(end), MIN_QRS_CHANCE).min_by_key(distance)
}

/// The stretches of `window` in which the chance rises above `needed`.
fn runs(chances: &[f32], window: Range<usize>, needed: f32) -> impl Iterator<Item = Range<usize>> {
    let is_raised = move |chance: &f32| *chance > FOOT_SHARE * needed;
    let mut end = window.start;
    let parts = chances.get(window).unwrap_or_default().chunk_by(move |a, b| is_raised(a) == is_raised(b));
    parts.filter_map(move |part| {
        end += part.len();
        part.iter().any(|&chance| chance > needed).then_some(end - part.len()..end)
    })
}

fn heaviest(chances: &[f32], runs: impl Iterator<Item = Range<usize>>) -> Option<Range<usize>> {
    let weight = |run: &Range<usize>| chances[run.clone()].iter().sum::<f32>();
    runs.max_by(|a, b| weight(a).total_cmp(&weight(b)))
}

/// Each boundary is the mean of the places where it may be, which errs less than the likeliest one.
fn bounds(chances: &[f32], run: Range<usize>) -> Bounds {
    let top = max_by(&chances[run.clone()], |chance| chance);
    let is_high = |sample: &usize| chances[*sample] >= top / 2.0;
    let first = run.clone().find(is_high).unwrap_or(run.start);
    let end = run.clone().rfind(is_high).map_or(run.end, |last| last + 1);

    let (reach, middle) = (RATE.samples(BOUNDARY_REACH), first.midpoint(end));
    let length_in = |span: Range<usize>| chances[span].iter().map(|chance| (chance / top).min(1.0)).sum::<f32>();
    let (after_onset, before_end) = (middle.min(first + reach), middle.max(end.saturating_sub(reach)));
    // A sample stands for the time from half a sample before it.
    let onset = after_onset as f32 - 0.5 - length_in(first.saturating_sub(reach)..after_onset);
    let last = before_end as f32 - 0.5 + length_in(before_end..chances.len().min(end + reach));
    Bounds { onset: (first > 0).then_some(onset), end: (end < chances.len()).then_some(last) }
}
