//! The T and P waves, at the coarse scales.

use std::ops::Range;

use qrsbench_api::{Millis, Point, TShape, Trace};
use qrsbench_dsp::Buffer;
use qrsbench_dsp::kernel::max_by;
use qrsbench_dsp::slopes::{Way, boundary, fall_to, is_extremum};
use qrsbench_dsp::stats::{median, rms};

use crate::transform::{RATE, Transform};
use crate::{Marks, Params};

const USUAL_RR: Millis = Millis(850.0);
/// Beats either side that tell where a wave usually is.
const NEIGHBOURS: usize = 5;
/// A wave this far from its usual place is half as convincing.
const USUAL_SPREAD: Millis = Millis(30.0);
const BOUNDARY_REACH: Millis = Millis(160.0);

/// How to find one kind of wave.
struct Rule {
    /// The least modulus, as a share of the RMS over the beat.
    present: f32,
    /// The furthest apart that its two slopes can be.
    widest: Millis,
    /// The share of the pair's stronger slope that a third, before or after it, needs to make the wave biphasic.
    third: [f32; 2],
    /// The shares of the outer slopes at which it begins and ends.
    ends: [f32; 2],
    trough: f32,
}

/// Two opposite slopes.
#[derive(Clone, Copy)]
struct Pair {
    /// The first one's index in the window's list of slopes.
    index: usize,
    peak: f32,
    strength: f32,
}

/// Where a wave may be, and what is there.
struct Window<'a> {
    w: &'a [f32],
    span: Range<usize>,
    /// What the wave's place is measured from.
    anchor: f32,
    /// Of alternating sign.
    slopes: Vec<usize>,
    pairs: Vec<Pair>,
}

struct Wave {
    points: [Option<f32>; 3],
    rises_first: bool,
    biphasic: bool,
}

pub fn delineate(ecg: &[f32], beats: &mut [Marks], p: &Params, trace: &mut Trace) {
    let source = if p.cut_qrs { without_qrs(ecg, beats) } else { Buffer::copy_of(ecg) };
    let transform = Transform::of(&source, 5);
    trace.stage("scale 4 for P and T", RATE, transform.scale(4));
    let len = ecg.len();
    let times: Vec<f32> = beats.iter().filter_map(|marks| marks.get(Point::R)).collect();
    let onset = |marks: &Marks| marks.get(Point::QrsOn).or(marks.get(Point::R)).unwrap_or(0.0);
    let samples = |duration: Millis| RATE.samples(duration) as f32;
    let span = |from: f32, to: f32| (from as usize).min(len)..(to as usize).min(len);
    let rr = |index: usize| match (times.get(index.wrapping_sub(1)), times.get(index + 1)) {
        (_, Some(next)) => next - times[index],
        (Some(last), None) => times[index] - last,
        (None, None) => samples(USUAL_RR),
    };
    let beat_span = |index: usize| span(times[index] - rr(index) / 2.0, times[index] + rr(index) / 2.0);

    let t_rule = Rule { present: p.t_present, widest: p.t_widest_ms, third: [p.t_third_before, p.t_third_after], ends: [p.t_onset, p.t_end], trough: p.t_trough };
    let t_window = |index: usize| {
        let (r, qrs_end) = (times[index], beats[index].get(Point::QrsOff).unwrap_or(times[index]));
        let next = beats.get(index + 1).map_or(len as f32, |next| onset(next) - p.t_before_next * rr(index));
        let reach = samples(p.t_last_ms) * if p.t_follows_rate { (rr(index) / RATE.0 as f32).sqrt().min(1.2) } else { 1.0 };
        let span = span((r + samples(p.t_first_ms)).max(qrs_end + samples(p.t_after_qrs_ms)), (r + reach).min(next));
        let at = |scale: usize| Window::new(transform.scale(scale), span.clone(), r, beat_span(index), &t_rule);
        Some(at(p.t_scale)).filter(|window| !window.pairs.is_empty()).unwrap_or_else(|| at(5))
    };
    let t_waves = choose(&(0..beats.len()).map(t_window).collect::<Vec<_>>(), &t_rule, p.usual_place);
    for (index, wave) in t_waves.into_iter().enumerate().filter_map(|(index, wave)| Some((index, wave?))) {
        let limits = (beats[index].get(Point::QrsOff).unwrap_or(times[index]), beats.get(index + 1).map_or(f32::MAX, onset));
        wave.write(&mut beats[index], [Point::TOn, Point::T, Point::TOff], limits);
        beats[index].t_shape = Some(match (wave.biphasic, wave.rises_first) {
            (false, true) => TShape::Positive,
            (false, false) => TShape::Negative,
            (true, true) => TShape::PositiveNegative,
            (true, false) => TShape::NegativePositive,
        });
    }

    let p_rule = Rule { present: p.p_present, widest: p.p_widest_ms, third: [p.p_third; 2], ends: [p.p_onset, p.p_end], trough: p.p_trough };
    let last_end = |beats: &[Marks], index: usize| beats[..index].last().and_then(|last| last.points.iter().flatten().copied().reduce(f32::max)).unwrap_or(0.0);
    let p_window = |index: usize| {
        let onset = onset(&beats[index]);
        let span = span((onset - samples(p.p_first_ms)).max(last_end(beats, index)), onset - samples(p.p_last_ms));
        Window::new(transform.scale(4), span, onset, beat_span(index), &p_rule)
    };
    let p_waves = choose(&(0..beats.len()).map(p_window).collect::<Vec<_>>(), &p_rule, p.usual_place);
    for (index, wave) in p_waves.into_iter().enumerate().filter_map(|(index, wave)| Some((index, wave?))) {
        let limits = (last_end(beats, index), onset(&beats[index]));
        wave.write(&mut beats[index], [Point::POn, Point::P, Point::POff], limits);
    }
}

/// The ECG with a straight line through each QRS complex, which at the coarse scales would spill over its
/// neighbours, and less a baseline through the onsets.
fn without_qrs(ecg: &[f32], beats: &[Marks]) -> Buffer {
    let mut out = Buffer::copy_of(ecg);
    let sample = |place: f32| ((place + Transform::OFFSET).round() as usize).min(ecg.len() - 1);
    let bounds = beats.iter().filter_map(|marks| Some((sample(marks.get(Point::QrsOn)?), sample(marks.get(Point::QrsOff)?))));
    let line = |from: usize, to: usize, index: usize| ecg[from] + (ecg[to] - ecg[from]) * (index - from) as f32 / (to - from) as f32;
    for (onset, end) in bounds.clone() {
        (onset..end).for_each(|index| out[index] = line(onset, end, index));
    }
    let mut knots: Vec<usize> = bounds.map(|bounds| bounds.0).collect();
    knots.dedup_by(|next, kept| next <= kept);
    if let Some((&first, &last)) = knots.first().zip(knots.last()) {
        out[..first].iter_mut().for_each(|sample| *sample -= ecg[first]);
        knots.windows(2).for_each(|pair| (pair[0]..pair[1]).for_each(|index| out[index] -= line(pair[0], pair[1], index)));
        out[last..].iter_mut().for_each(|sample| *sample -= ecg[last]);
    }
    out
}

impl<'a> Window<'a> {
    fn new(w: &'a [f32], span: Range<usize>, anchor: f32, beat: Range<usize>, rule: &Rule) -> Self {
        /// A smaller slope than this share of the window's largest is a ripple.
        const SIGNIFICANT: f32 = 0.125;
        let largest = max_by(w.get(span.clone()).unwrap_or_default(), f32::abs);
        let mut slopes: Vec<usize> = span.clone().filter(|&index| is_extremum(w, index) && w[index].abs() > SIGNIFICANT * largest).collect();
        slopes.dedup_by(|next, kept| {
            let same_way = w[*next] * w[*kept] > 0.0;
            if same_way && w[*next].abs() > w[*kept].abs() {
                *kept = *next;
            }
            same_way
        });
        let least = rule.present * rms(w.get(beat).unwrap_or_default());
        let pair = |(index, both): (usize, &[usize])| {
            let [first, second] = [w[both[0]].abs(), w[both[1]].abs()];
            // The peak is the highest point between them: where the running sum of the slope is largest.
            let heights = (both[0]..both[1]).scan(0.0, |height, at| {
                *height += w[at] * w[both[0]].signum();
                Some((at, *height))
            });
            let top = heights.max_by(|a: &(usize, f32), b| a.1.total_cmp(&b.1))?.0;
            let peak = fall_to(w, top, Way::Forward, 1, 0.0).unwrap_or(top as f32);
            (first.min(second) > least && both[1] - both[0] <= RATE.samples(rule.widest)).then(|| Pair { index, peak, strength: (first * second).sqrt() })
        };
        let pairs = slopes.windows(2).enumerate().filter_map(pair).collect();
        Self { w, span, anchor, slopes, pairs }
    }

    fn best(&self, weight: impl Fn(&Pair) -> f32) -> Option<Pair> {
        self.pairs.iter().copied().max_by(|a, b| (a.strength * weight(a)).total_cmp(&(b.strength * weight(b))))
    }

    fn wave(&self, pair: Pair, rule: &Rule) -> Wave {
        let (w, slopes) = (self.w, &self.slopes);
        let [mut first, mut last] = [pair.index, pair.index + 1];
        let stronger = w[slopes[first]].abs().max(w[slopes[last]].abs());
        let size = |third: usize, beside: usize, share: f32| {
            let slope = slopes.get(third).filter(|slope| slope.abs_diff(slopes[beside]) <= RATE.samples(rule.widest) / 2);
            slope.map_or(0.0, |&slope| w[slope].abs() / (share * stronger))
        };
        let (before, after) = (size(first.wrapping_sub(1), first, rule.third[0]), size(last + 1, last, rule.third[1]));
        if before.max(after) > 1.0 {
            (first, last) = if before > after { (first - 1, last) } else { (first, last + 1) };
        }
        let end = |slope: usize, way: Way, share: f32| {
            let found = boundary(w, slopes[slope], way, RATE.samples(BOUNDARY_REACH), share, rule.trough);
            let edge = if way == Way::Back { self.span.start } else { self.span.end };
            found.or((edge > 0 && edge < w.len()).then_some(edge as f32))
        };
        let points = [end(first, Way::Back, rule.ends[0]), Some(pair.peak), end(last, Way::Forward, rule.ends[1])];
        Wave { points, rises_first: w[slopes[first]] > 0.0, biphasic: last - first > 1 }
    }
}

/// Each window's wave. With `usual_place`, a pair where the neighbours have theirs is preferred to a stronger one.
fn choose(windows: &[Window<'_>], rule: &Rule, usual_place: bool) -> Vec<Option<Wave>> {
    let places: Vec<Option<f32>> = windows.iter().map(|window| Some(window.best(|_| 1.0)?.peak - window.anchor)).collect();
    let spread = RATE.samples(USUAL_SPREAD) as f32;
    let wave = |(index, window): (usize, &Window<'_>)| {
        let mut near: Vec<f32> = places[qrsbench_dsp::peaks::around(index, NEIGHBOURS, places.len())].iter().flatten().copied().collect();
        let usual = window.anchor + median(&mut near);
        let weight = |pair: &Pair| if usual_place { 0.4 + 1.0 / (1.0 + ((pair.peak - usual) / spread).powi(2)) } else { 1.0 };
        Some(window.wave(window.best(weight)?, rule))
    };
    windows.iter().enumerate().map(wave).collect()
}

impl Wave {
    /// Sets `points`, kept between the neighbouring waves.
    fn write(&self, marks: &mut Marks, points: [Point; 3], (earliest, latest): (f32, f32)) {
        for (point, place) in points.into_iter().zip(self.points) {
            marks.set(point, place.map(|place| place.max(earliest).min(latest)));
        }
    }
}
