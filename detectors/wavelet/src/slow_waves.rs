//! The T and P waves, at the coarse scales.

use std::ops::Range;

use qrsbench_api::{Millis, Point, TShape, Trace};
use qrsbench_dsp::Buffer;

use crate::transform::{RATE, Transform};
use crate::window::{Rule, Window, choose};
use crate::{Marks, Params};

const USUAL_RR: Millis = Millis(850.0);

/// The transform that P and T are sought in.
pub fn transform(ecg: &[f32], beats: &[Marks], p: &Params, trace: &mut Trace) -> Transform {
    let transform = if p.cut_qrs { Transform::of(&without_qrs(ecg, beats), 5) } else { Transform::of(ecg, 5) };
    trace.stage("scale 4 for P and T", RATE, transform.scale(4));
    transform
}

fn samples(duration: Millis) -> f32 {
    RATE.samples(duration) as f32
}

fn span(from: f32, to: f32, w: &[f32]) -> Range<usize> {
    (from as usize).min(w.len())..(to as usize).min(w.len())
}

/// A point of the QRS, or R where that is not marked.
fn qrs(marks: &Marks, point: Point) -> f32 {
    marks.get(point).or(marks.get(Point::R)).unwrap_or(0.0)
}

/// The interval after a beat, or else the one before it.
fn rr(beats: &[Marks], index: usize) -> f32 {
    let pair = beats.get(index..index + 2).or(beats.get(index.wrapping_sub(1)..index + 1));
    pair.map_or(samples(USUAL_RR), |pair| qrs(&pair[1], Point::R) - qrs(&pair[0], Point::R))
}

fn whole_beat(beats: &[Marks], index: usize, w: &[f32]) -> Range<usize> {
    let (r, half) = (qrs(&beats[index], Point::R), rr(beats, index) / 2.0);
    span(r - half, r + half, w)
}

pub fn add_t_waves(beats: &mut [Marks], transform: &Transform, p: &Params) {
    let third = [p.t_third_before, p.t_third_after];
    let rule = Rule {
        present: p.t_present,
        widest: p.t_widest_ms,
        third,
        ends: [p.t_onset, p.t_end],
        trough: p.t_trough,
        tail: p.t_tail_ms,
        agreement: 0.0,
    };
    let next_onset =
        |beats: &[Marks], index: usize| beats.get(index + 1).map_or(f32::MAX, |next| qrs(next, Point::QrsOn));
    let window = |index: usize| {
        let (r, rr) = (qrs(&beats[index], Point::R), rr(beats, index));
        let from = (r + samples(p.t_first_ms)).max(qrs(&beats[index], Point::QrsOff) + samples(p.t_after_qrs_ms));
        let reach = samples(p.t_last_ms) * if p.t_follows_rate { (rr / RATE.0 as f32).sqrt().min(1.2) } else { 1.0 };
        let to = (r + reach).min(next_onset(beats, index) - p.t_before_next * rr);
        let expected =
            qrs(&beats[index], Point::QrsOff) + samples(p.t_expected_ms) * (rr / RATE.0 as f32).sqrt().min(1.2);
        let at = |w| {
            Window::new(w, span(from, to, w), r, whole_beat(beats, index, w), &rule)
                .expecting(expected, samples(p.t_spread_ms))
        };
        Some(at(transform.scale(4))).filter(|window| !window.is_empty()).unwrap_or_else(|| at(transform.scale(5)))
    };
    let waves = choose(&(0..beats.len()).map(window).collect::<Vec<_>>(), &rule, p.usual_place);
    for (index, wave) in waves.into_iter().enumerate().filter_map(|(index, wave)| Some((index, wave?))) {
        let limits = (qrs(&beats[index], Point::QrsOff), next_onset(beats, index));
        wave.write(&mut beats[index], [Point::TOn, Point::T, Point::TOff], limits);
        beats[index].t_shape = Some(match (wave.biphasic, wave.rises_first) {
            (false, true) => TShape::Positive,
            (false, false) => TShape::Negative,
            (true, true) => TShape::PositiveNegative,
            (true, false) => TShape::NegativePositive,
        });
    }
}

pub fn add_p_waves(beats: &mut [Marks], transform: &Transform, p: &Params) {
    let w = transform.scale(4);
    let rule = Rule {
        present: p.p_present,
        widest: p.p_widest_ms,
        third: [p.p_third; 2],
        ends: [p.p_onset, p.p_end],
        trough: p.p_trough,
        tail: p.p_widest_ms,
        agreement: p.p_agreement,
    };
    let last_end = |beats: &[Marks], index: usize| {
        beats[..index].last().and_then(|last| last.points.iter().flatten().copied().reduce(f32::max)).unwrap_or(0.0)
    };
    let window = |index: usize| {
        let onset = qrs(&beats[index], Point::QrsOn);
        let from = (onset - samples(p.p_first_ms)).max(last_end(beats, index));
        Window::new(w, span(from, onset - samples(p.p_last_ms), w), onset, whole_beat(beats, index, w), &rule)
    };
    let waves = choose(&(0..beats.len()).map(window).collect::<Vec<_>>(), &rule, p.usual_place);
    for (index, wave) in waves.into_iter().enumerate().filter_map(|(index, wave)| Some((index, wave?))) {
        let limits = (last_end(beats, index), qrs(&beats[index], Point::QrsOn));
        wave.write(&mut beats[index], [Point::POn, Point::P, Point::POff], limits);
    }
}

/// The ECG with a straight line through each QRS complex, which at the coarse scales would spill over its
/// neighbours, and less a baseline through the onsets.
fn without_qrs(ecg: &[f32], beats: &[Marks]) -> Buffer {
    let mut out = Buffer::copy_of(ecg);
    let sample = |place: f32| ((place + Transform::OFFSET).round() as usize).min(ecg.len() - 1);
    let bounds =
        beats.iter().filter_map(|marks| Some((sample(marks.get(Point::QrsOn)?), sample(marks.get(Point::QrsOff)?))));
    let line = |from: usize, to: usize, index: usize| {
        ecg[from] + (ecg[to] - ecg[from]) * (index - from) as f32 / (to - from) as f32
    };
    for (onset, end) in bounds.clone() {
        (onset..end).for_each(|index| out[index] = line(onset, end, index));
    }
    let mut knots: Vec<usize> = bounds.map(|bounds| bounds.0).collect();
    knots.dedup_by(|next, kept| next <= kept);
    if let Some((&first, &last)) = knots.first().zip(knots.last()) {
        out[..first].iter_mut().for_each(|sample| *sample -= ecg[first]);
        knots
            .windows(2)
            .for_each(|pair| (pair[0]..pair[1]).for_each(|index| out[index] -= line(pair[0], pair[1], index)));
        out[last..].iter_mut().for_each(|sample| *sample -= ecg[last]);
    }
    out
}
