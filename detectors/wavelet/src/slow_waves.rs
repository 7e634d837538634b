//! The T and P waves, at the coarse scales.

use std::ops::Range;

use qrsbench_api::{Millis, Point, Trace};
use qrsbench_dsp::stats::rms;

use crate::cut::without_qrs;
use crate::marks::Marks;
use crate::params::NO_PREFERENCE;
use crate::transform::{RATE, Transform};
use crate::window::{Candidate, Rule, Wave, Window};
use crate::{Params, WaveSearch, place, slope_pairs, steepest};

/// T may be sought as far up as scale 2⁵.
const SCALES: usize = 5;
/// The RR interval that is assumed for a lone beat.
const USUAL_RR: Millis = Millis(850.0);
/// However slow the rhythm, T lasts no longer than this many times what it does at 60 beats a minute.
const MAX_T_STRETCH: f32 = 1.2;

/// The transform that P and T are sought in.
pub fn transform(ecg: &[f32], beats: &[Marks], p: &Params, trace: &mut Trace) -> Transform {
    let transform =
        if p.cut_qrs { Transform::of(&without_qrs(ecg, beats), SCALES) } else { Transform::of(ecg, SCALES) };
    trace.stage("scale 4 for P and T", RATE, transform.scale(4));
    transform
}

fn samples(duration: Millis) -> f32 {
    RATE.samples(duration) as f32
}

fn span(from: f32, to: f32, w: &[f32]) -> Range<usize> {
    (from as usize).min(w.len())..(to as usize).min(w.len())
}

/// The interval after a beat, or else the one before it.
fn rr(beats: &[Marks], index: usize) -> f32 {
    let pair = beats.get(index..index + 2).or(beats.get(index.wrapping_sub(1)..index + 1));
    pair.map_or(samples(USUAL_RR), |pair| pair[1].r() - pair[0].r())
}

/// The samples whose RMS a wave is held against: one RR interval around R.
fn whole_beat(beats: &[Marks], index: usize, w: &[f32]) -> Range<usize> {
    let (r, half) = (beats[index].r(), rr(beats, index) / 2.0);
    span(r - half, r + half, w)
}

/// The search for one kind of wave, in one scale of the transform.
struct Search<'a> {
    w: &'a [f32],
    rule: &'a Rule,
    method: WaveSearch,
}

impl<'a> Search<'a> {
    /// The window from `from` to `to` for the beat at `index`.
    fn window(&self, beats: &[Marks], index: usize, from: f32, to: f32, anchor: f32) -> Window<'a> {
        let (w, span) = (self.w, span(from, to, self.w));
        let min_modulus = self.rule.present * rms(w.get(whole_beat(beats, index, w)).unwrap_or_default());
        let candidates = match self.method {
            WaveSearch::SteepestSlope => steepest::candidates(w, span.clone(), min_modulus, self.rule),
            WaveSearch::SlopePairs => slope_pairs::candidates(w, span.clone(), min_modulus, self.rule),
        };
        Window { w, span, anchor, candidates }
    }
}

/// The candidate that is the wave in each window.
fn choose(windows: &[Window<'_>], p: &Params) -> Vec<Option<Candidate>> {
    let mut chosen: Vec<_> = windows.iter().map(Window::strongest).collect();
    if p.usual_place {
        place::prefer_usual(windows, &mut chosen);
    }
    chosen
}

/// Sets a wave's onset, peak and end, kept between the neighbouring waves.
fn write(marks: &mut Marks, points: [Point; 3], wave: &Wave, earliest: f32, latest: f32) {
    for (point, place) in points.into_iter().zip([wave.onset, Some(wave.peak), wave.end]) {
        marks.set(point, place.map(|place| place.max(earliest).min(latest)));
    }
}

fn next_onset(beats: &[Marks], index: usize) -> f32 {
    beats.get(index + 1).map_or(f32::MAX, Marks::qrs_onset)
}

/// The last mark of the beat before the one at `index`.
fn previous_end(beats: &[Marks], index: usize) -> f32 {
    beats[..index].last().map_or(0.0, Marks::end)
}

/// As in Bazett's formula, T lasts as the root of RR in seconds.
fn t_stretch(beats: &[Marks], index: usize) -> f32 {
    (rr(beats, index) / RATE.0 as f32).sqrt().min(MAX_T_STRETCH)
}

/// The window up to `last` after the beat at `index`: the first of several that shows a wave.
fn t_window<'a>(
    beats: &[Marks],
    index: usize,
    last: Millis,
    next_p: Option<f32>,
    search: &[Search<'a>; 2],
    p: &Params,
) -> Window<'a> {
    let (r, qrs_end, rr) = (beats[index].r(), beats[index].qrs_end(), rr(beats, index));
    let from = (r + samples(p.t_first_ms)).max(qrs_end + samples(p.t_after_qrs_ms));
    let reach = samples(last) * if p.t_follows_rate { t_stretch(beats, index) } else { 1.0 };
    let to = (r + reach).min(next_onset(beats, index) - p.t_before_next * rr);
    let holding_a_wave = |search: &Search<'a>, from: f32, to: f32| {
        Some(search.window(beats, index, from, to, r)).filter(|window| !window.candidates.is_empty())
    };
    let [fine, coarse] = search;
    // What looks like the next P wave is the T wave, if there is no other before it.
    let before_p = || holding_a_wave(fine, from, next_p.filter(|&next_p| next_p < to)?);
    // In a fast rhythm T fills the time between two complexes, and either of them may hide one of its slopes.
    let is_crowded = p.t_before_p > 0.0 && to < r + reach;
    let from_qrs_end =
        |method: WaveSearch| holding_a_wave(&Search { method, ..*fine }, qrs_end, to).filter(|_| is_crowded);
    before_p()
        .or_else(|| holding_a_wave(fine, from, to))
        .or_else(|| holding_a_wave(coarse, from, to))
        .or_else(|| from_qrs_end(fine.method))
        .or_else(|| from_qrs_end(WaveSearch::SteepestSlope))
        .unwrap_or_else(|| coarse.window(beats, index, from, to, r))
}

/// The first slope of what may be the P wave after each beat. At a fast rate it could pass for a part of T.
fn next_p_slopes(beats: &[Marks], transform: &Transform, p: &Params) -> Vec<Option<f32>> {
    if p.t_before_p == 0.0 {
        return vec![None; beats.len()];
    }
    let rule = p_rule(p);
    let search = Search { w: transform.scale(4), rule: &rule, method: p.wave_search };
    let window = |index: usize| {
        let (onset, reach) = (beats[index].qrs_onset(), p.t_before_p * rr(beats, index - 1));
        search.window(beats, index, onset - reach.min(samples(p.p_first_ms)), onset - samples(p.p_last_ms), onset)
    };
    let windows: Vec<_> = (1..beats.len()).map(window).collect();
    choose_p_waves(&windows, p).into_iter().map(|wave| Some(wave?.slopes[0] as f32)).chain([None]).collect()
}

/// Each beat's window with the usual reach, or with the longest one where the wave lies beyond the usual.
fn windows<'a>(
    beats: &[Marks],
    [usual, longest]: [Millis; 2],
    p: &Params,
    window: impl Fn(usize, Millis) -> Window<'a>,
) -> Vec<Window<'a>> {
    let reaching = |reach: Millis| (0..beats.len()).map(|index| window(index, reach)).collect();
    if longest <= usual {
        return reaching(usual);
    }
    place::nearer_unless_weak(reaching(usual), reaching(longest), p.far_strength)
}

/// Marks the T wave of each beat whose QRS complex is marked.
pub fn add_t_waves(beats: &mut [Marks], transform: &Transform, p: &Params) {
    let rule = Rule {
        present: p.t_present,
        widest: p.t_widest_ms,
        third_before: p.t_third_before,
        third_after: p.t_third_after,
        may_have_one_slope: true,
        onset: p.t_onset,
        end: p.t_end,
        trough: p.t_trough,
        tail: p.t_tail_ms,
    };
    let search = [4, 5].map(|exponent| Search { w: transform.scale(exponent), rule: &rule, method: p.wave_search });
    let next_p = next_p_slopes(beats, transform, p);
    let window = |index: usize, last: Millis| t_window(beats, index, last, next_p[index], &search, p);
    let mut windows = windows(beats, [p.t_last_ms, p.t_latest_ms], p, window);
    if p.t_spread_ms < NO_PREFERENCE {
        for (index, window) in windows.iter_mut().enumerate() {
            let expected = beats[index].qrs_end() + samples(p.t_expected_ms) * t_stretch(beats, index);
            place::prefer_expected(window, expected, samples(p.t_spread_ms));
        }
    }
    for (index, candidate) in choose(&windows, p).into_iter().enumerate() {
        let Some(candidate) = candidate else { continue };
        let wave = windows[index].wave(candidate, &rule);
        let (earliest, latest) = (beats[index].qrs_end(), next_onset(beats, index));
        write(&mut beats[index], [Point::TOn, Point::T, Point::TOff], &wave, earliest, latest);
        beats[index].t_shape = Some(wave.shape);
    }
}

fn p_rule(p: &Params) -> Rule {
    Rule {
        present: p.p_present,
        widest: p.p_widest_ms,
        third_before: p.p_third,
        third_after: p.p_third,
        may_have_one_slope: false,
        onset: p.p_onset,
        end: p.p_end,
        trough: p.p_trough,
        tail: p.p_widest_ms,
    }
}

fn choose_p_waves(windows: &[Window<'_>], p: &Params) -> Vec<Option<Candidate>> {
    let mut chosen = choose(windows, p);
    if p.p_agreement > 0.0 {
        place::drop_unrepeated(windows, &mut chosen, p.p_agreement);
    }
    chosen
}

/// Marks the P wave of each beat, after the T wave of the beat before.
pub fn add_p_waves(beats: &mut [Marks], transform: &Transform, p: &Params) {
    let rule = p_rule(p);
    let search = Search { w: transform.scale(4), rule: &rule, method: p.wave_search };
    let window = |index: usize, first: Millis| {
        let onset = beats[index].qrs_onset();
        let from = (onset - samples(first)).max(previous_end(beats, index));
        search.window(beats, index, from, onset - samples(p.p_last_ms), onset)
    };
    let windows = windows(beats, [p.p_first_ms, p.p_earliest_ms], p, window);
    for (index, candidate) in choose_p_waves(&windows, p).into_iter().enumerate() {
        let Some(candidate) = candidate else { continue };
        let wave = windows[index].wave(candidate, &rule);
        let (earliest, latest) = (previous_end(beats, index), beats[index].qrs_onset());
        write(&mut beats[index], [Point::POn, Point::P, Point::POff], &wave, earliest, latest);
    }
}
