//! Holding each boundary near where like beats have theirs.
//!
//! One ripple in one beat can move a boundary by tens of milliseconds. The neighbours tell a ripple from a change.

use qrsbench_api::{Millis, Point};
use qrsbench_dsp::peaks::around;
use qrsbench_dsp::stats::{median, similarity};

use crate::Marks;
use crate::transform::{RATE, Transform};

const NEIGHBOURS: usize = 5;
const LEAST_ALIKE: usize = 3;
const SHAPE_REACH: Millis = Millis(100.0);
const ALIKE: f32 = 0.9;
/// QT follows the rate, so T is compared only between beats whose RR differs by less than this factor.
const SAME_RATE: f32 = 1.25;

/// For each beat, the neighbours with the same QRS shape, itself included.
pub struct Kin(Vec<Vec<usize>>);

impl Kin {
    pub fn of(beats: &[Marks], transform: &Transform) -> Self {
        let w = transform.scale(3);
        let shape = |index: usize| {
            &w[around(beats[index].get(Point::R).unwrap_or(0.0).round() as usize, RATE.samples(SHAPE_REACH), w.len())]
        };
        let alike = |index: usize| {
            around(index, NEIGHBOURS, beats.len()).filter(move |&other| similarity(shape(index), shape(other)) > ALIKE)
        };
        Self((0..beats.len()).map(|index| alike(index).collect()).collect())
    }

    /// Keeps the distance from `anchor` to each of `points` within `limit` of its median over like beats.
    pub fn steady(&self, beats: &mut [Marks], points: &[Point], anchor: Point, limit: Millis) {
        let limit = (limit.0 * RATE.0 / 1000.0) as f32;
        let before = beats.to_vec();
        let rr = |index: usize| Some(before[index].get(Point::R)? - before[..index].last()?.get(Point::R)?);
        for (index, kin) in self.0.iter().enumerate() {
            for &point in points {
                let same_rate =
                    |other: usize| rr(index).zip(rr(other)).is_none_or(|(a, b)| a.max(b) < SAME_RATE * a.min(b));
                let distance = |&other: &usize| Some(before[other].get(point)? - before[other].get(anchor)?);
                let mut distances: Vec<f32> =
                    kin.iter().filter(|&&other| point < Point::TOn || same_rate(other)).filter_map(distance).collect();
                if let Some((own, from)) =
                    distance(&index).zip(before[index].get(anchor)).filter(|_| distances.len() >= LEAST_ALIKE)
                {
                    let usual = median(&mut distances);
                    beats[index].set(point, Some(from + own.max(usual - limit).min(usual + limit)));
                }
            }
        }
    }
}
