//! The boundaries of the QRS complex, and its Q and S, at scale 2².

use qrsbench_api::{Millis, Point};
use qrsbench_dsp::kernel::max_by;
use qrsbench_dsp::peaks::around;
use qrsbench_dsp::slopes::{Way, boundary, fall_to, is_extremum};
use qrsbench_dsp::stats::median;

use crate::transform::{RATE, Transform};
use crate::{Marks, Params};

/// R's own slopes lie within this time of it.
const MAIN_REACH: Millis = Millis(60.0);
const NOISE_REACH: Millis = Millis(400.0);

/// `r` is on the transform's time axis.
pub fn delineate(transform: &Transform, r: f32, p: &Params) -> Marks {
    let w = transform.scale(2);
    let centre = (r.round() as usize).min(w.len() - 1);
    let largest = max_by(&w[around(centre, RATE.samples(MAIN_REACH), w.len())], f32::abs);
    let noise =
        median(&mut w[around(centre, RATE.samples(NOISE_REACH), w.len())].iter().map(|w| w.abs()).collect::<Vec<_>>());

    let side = |way: Way| {
        let (share, reach, gap) = match way {
            Way::Back => (p.qrs_slope_before, p.qrs_before_ms, p.qrs_gap_before_ms),
            Way::Forward => (p.qrs_slope_after, p.qrs_after_ms, p.qrs_gap_after_ms),
        };
        let least = (share * largest).max((p.qrs_noise * noise).min(0.4 * largest));
        // The complex goes on for as long as the modulus is never small for longer than the gap.
        let (mut slopes, mut last_large) = (Vec::new(), None);
        for index in way.steps(centre, RATE.samples(reach), w.len()) {
            if last_large.is_some_and(|last: usize| last.abs_diff(index) > RATE.samples(gap)) {
                break;
            }
            if w[index].abs() > least {
                last_large = Some(index);
                slopes.extend(is_extremum(w, index).then_some(index));
            }
        }
        let Some((&inner, &outer)) = slopes.first().zip(slopes.last()) else { return (None, None) };
        let turn = slopes.iter().position(|&slope| w[slope] * w[inner] < 0.0);
        let peak = turn.and_then(|turn| fall_to(w, slopes[turn - 1], way, w.len(), 0.0));
        // Shares are for a slope in the direction of R's own on that side, then for one against it.
        let shares = if way == Way::Back { [p.qrs_onset, p.qrs_onset_after_q] } else { [p.qrs_end, p.qrs_end_after_s] };
        let share =
            shares[usize::from(w[outer] * w[inner] < 0.0)].max((p.qrs_floor * largest / w[outer].abs()).min(0.8));
        (peak, boundary(w, outer, way, RATE.samples(MAIN_REACH), share, p.qrs_trough).or(Some(outer as f32)))
    };
    let ((q, onset), (s, end)) = (side(Way::Back), side(Way::Forward));
    let mut marks = Marks::default();
    for (point, place) in
        [(Point::QrsOn, onset), (Point::Q, q), (Point::R, Some(r)), (Point::S, s), (Point::QrsOff, end)]
    {
        marks.set(point, place);
    }
    marks
}
