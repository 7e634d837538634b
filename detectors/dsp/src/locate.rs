//! Placing a detection on the main peak of its QRS complex.

use qrsbench_api::{Beat, Millis, Signal};

use crate::kernel::max_by;
use crate::peaks::around;

/// How far either side of a detection the baseline is read.
const BASELINE_REACH: Millis = Millis(100.0);
/// A deflection against the lead's usual direction is taken only if it is this many times larger. Otherwise the
/// mark would jump between R and S where the two are about equal.
const CONTRARY_FACTOR: f32 = 2.0;

/// Moves each detection to the largest deflection within `reach`. An inverted lead gives the same marks.
///
/// Of two comparable deflections the earlier wins, as R comes before S.
pub fn main_peaks(signal: Signal<'_>, detections: impl IntoIterator<Item = usize>, reach: Millis) -> Vec<Beat> {
    main_peaks_favouring(signal, detections, reach, 1.6)
}

/// [`main_peaks`] where the later deflection must usually be `earlier` times larger to win.
pub fn main_peaks_favouring(
    signal: Signal<'_>,
    detections: impl IntoIterator<Item = usize>,
    reach: Millis,
    earlier: f32,
) -> Vec<Beat> {
    let x = signal.samples;
    let (reach, baseline_reach) = (signal.fs.samples(reach), signal.fs.samples(BASELINE_REACH));
    let swings: Vec<Swing> = detections
        .into_iter()
        .filter(|&sample| sample < x.len())
        .map(|sample| {
            let (window, wide) = (around(sample, reach, x.len()), around(sample, baseline_reach, x.len()));
            let baseline = 0.5 * (x[wide.start] + x[wide.end - 1]);
            let (top, bottom) = (max_by(&x[window.clone()], |x| x), -max_by(&x[window.clone()], |x| -x));
            Swing { sample, window, top, bottom, up: top - baseline, down: baseline - bottom }
        })
        .collect();
    let usually_up = usually_up(x, &swings, earlier);
    let mut beats: Vec<Beat> = swings
        .iter()
        .map(|swing| {
            let up = if usually_up {
                CONTRARY_FACTOR * swing.up > swing.down
            } else {
                swing.up >= CONTRARY_FACTOR * swing.down
            };
            Beat { sample: swing.position(x, if up { swing.top } else { swing.bottom }) }
        })
        .collect();
    beats.dedup_by(|next, kept| next.sample <= kept.sample);
    beats
}

struct Swing {
    sample: usize,
    window: std::ops::Range<usize>,
    top: f32,
    bottom: f32,
    up: f32,
    down: f32,
}

impl Swing {
    fn position(&self, x: &[f32], value: f32) -> usize {
        x[self.window.clone()].iter().position(|&x| x == value).map_or(self.sample, |index| self.window.start + index)
    }
}

/// Votes over some of the beats.
fn usually_up(x: &[f32], swings: &[Swing], earlier: f32) -> bool {
    let votes = swings.iter().step_by(swings.len() / 32 + 1).map(|swing| {
        let up_first = swing.position(x, swing.top) < swing.position(x, swing.bottom);
        let up = if up_first { earlier * swing.up > swing.down } else { swing.up >= earlier * swing.down };
        if up { 1 } else { -1 }
    });
    // The first vote breaks a tie, so that inverting the lead inverts the result.
    votes.enumerate().map(|(index, vote)| if index == 0 { 3 * vote } else { 2 * vote }).sum::<i32>() > 0
}

#[cfg(test)]
mod tests {
    use qrsbench_api::Hertz;

    use super::*;

    #[test]
    fn marks_stay_on_r_when_s_is_about_as_deep_whichever_way_up() {
        for sign in [1.0, -1.0] {
            let mut x = vec![0.0; 1000];
            for (r, depth) in [(200, 0.9), (450, 1.1), (700, 1.2)] {
                (x[r], x[r + 8]) = (sign, -sign * depth);
            }
            let beats = main_peaks(Signal::new(&x, Hertz(250.0)), [205, 455, 705], Millis(60.0));
            assert_eq!(beats, [200, 450, 700].map(|sample| Beat { sample }));
        }
    }
}
