//! Finding one slow wave in a window of a coarse scale.

use std::ops::Range;

use qrsbench_api::{Millis, Point};
use qrsbench_dsp::kernel::max_by;
use qrsbench_dsp::peaks::around;
use qrsbench_dsp::slopes::{Way, boundary, fall_to, is_extremum};
use qrsbench_dsp::stats::{median, rms};

use crate::Marks;
use crate::transform::RATE;

/// Beats either side that tell where a wave usually is.
const NEIGHBOURS: usize = 5;
/// A wave this far from its usual place is half as convincing.
const USUAL_SPREAD: Millis = Millis(30.0);
/// In samples.
const SAME_PLACE: f32 = 3.0;
const BOUNDARY_REACH: Millis = Millis(160.0);

/// How to find one kind of wave.
pub struct Rule {
    /// The least modulus, as a share of the RMS over the beat.
    pub present: f32,
    /// The furthest apart that its two slopes can be.
    pub widest: Millis,
    /// The share of the pair's stronger slope that a third, before or after it, needs to make the wave biphasic.
    pub third: [f32; 2],
    /// The shares of the outer slopes at which it begins and ends.
    pub ends: [f32; 2],
    pub trough: f32,
    /// The longest time from its peak to its end. A flat tail has no slope to measure an end by.
    pub tail: Millis,
    /// The least share of the neighbours that must have a wave at the same place.
    pub agreement: f32,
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
pub struct Window<'a> {
    w: &'a [f32],
    span: Range<usize>,
    /// What the wave's place is measured from.
    anchor: f32,
    /// Of alternating sign.
    slopes: Vec<usize>,
    pairs: Vec<Pair>,
}

pub struct Wave {
    points: [Option<f32>; 3],
    pub rises_first: bool,
    pub biphasic: bool,
}

impl<'a> Window<'a> {
    pub fn new(w: &'a [f32], span: Range<usize>, anchor: f32, beat: Range<usize>, rule: &Rule) -> Self {
        /// A smaller slope than this share of the window's largest is a ripple.
        const SIGNIFICANT: f32 = 0.125;
        let largest = max_by(w.get(span.clone()).unwrap_or_default(), f32::abs);
        let mut slopes: Vec<usize> =
            span.clone().filter(|&index| is_extremum(w, index) && w[index].abs() > SIGNIFICANT * largest).collect();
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
            (first.min(second) > least && both[1] - both[0] <= RATE.samples(rule.widest)).then(|| Pair {
                index,
                peak,
                strength: (first * second).sqrt(),
            })
        };
        let pairs = slopes.windows(2).enumerate().filter_map(pair).collect();
        Self { w, span, anchor, slopes, pairs }
    }

    /// Halves the strength of a pair that is `spread` from `place`, and weakens others in proportion.
    pub fn expecting(mut self, place: f32, spread: f32) -> Self {
        self.pairs.iter_mut().for_each(|pair| pair.strength /= 1.0 + ((pair.peak - place) / spread).powi(2));
        self
    }

    pub fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }

    fn best(&self, weight: impl Fn(&Pair) -> f32) -> Option<Pair> {
        self.pairs.iter().copied().max_by(|a, b| (a.strength * weight(a)).total_cmp(&(b.strength * weight(b))))
    }

    fn wave(&self, pair: Pair, rule: &Rule) -> Wave {
        let (w, slopes) = (self.w, &self.slopes);
        let [mut first, mut last] = [pair.index, pair.index + 1];
        let stronger = w[slopes[first]].abs().max(w[slopes[last]].abs());
        let size = |third: usize, beside: usize, share: f32| {
            let slope =
                slopes.get(third).filter(|slope| slope.abs_diff(slopes[beside]) <= RATE.samples(rule.widest) / 2);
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
        let latest = pair.peak + (slopes[last] - slopes[pair.index + 1] + RATE.samples(rule.tail)) as f32;
        let points = [
            end(first, Way::Back, rule.ends[0]),
            Some(pair.peak),
            end(last, Way::Forward, rule.ends[1]).map(|end| end.min(latest)),
        ];
        Wave { points, rises_first: w[slopes[first]] > 0.0, biphasic: last - first > 1 }
    }
}

/// Each window's wave. With `usual_place`, a pair where the neighbours have theirs is preferred to a stronger one.
pub fn choose(windows: &[Window<'_>], rule: &Rule, usual_place: bool) -> Vec<Option<Wave>> {
    let places: Vec<Option<f32>> =
        windows.iter().map(|window| Some(window.best(|_| 1.0)?.peak - window.anchor)).collect();
    let spread = RATE.samples(USUAL_SPREAD) as f32;
    let neighbours = |index: usize| around(index, NEIGHBOURS, windows.len());
    let pair = |(index, window): (usize, &Window<'_>)| {
        let usual =
            window.anchor + median(&mut places[neighbours(index)].iter().flatten().copied().collect::<Vec<_>>());
        window.best(|pair| if usual_place { 0.4 + 1.0 / (1.0 + ((pair.peak - usual) / spread).powi(2)) } else { 1.0 })
    };
    let pairs: Vec<Option<Pair>> = windows.iter().enumerate().map(pair).collect();
    let place = |index: usize| Some(pairs[index]?.peak - windows[index].anchor);
    // Fibrillation has ripples before each beat too, but never twice at one place.
    let repeats = |index: usize| {
        neighbours(index)
            .filter(move |&other| place(other).zip(place(index)).is_some_and(|(a, b)| (a - b).abs() <= SAME_PLACE))
    };
    let agreement: Vec<f32> =
        (0..windows.len()).map(|index| repeats(index).count() as f32 / neighbours(index).len() as f32).collect();
    let wave = |index: usize| {
        let is_steady = median(&mut agreement[neighbours(index)].to_vec()).max(agreement[index]) >= rule.agreement;
        pairs[index].filter(|_| is_steady).map(|pair| windows[index].wave(pair, rule))
    };
    (0..windows.len()).map(wave).collect()
}

impl Wave {
    /// Sets `points`, kept between the neighbouring waves.
    pub fn write(&self, marks: &mut Marks, points: [Point; 3], (earliest, latest): (f32, f32)) {
        for (point, place) in points.into_iter().zip(self.points) {
            marks.set(point, place.map(|place| place.max(earliest).min(latest)));
        }
    }
}
