//! Giving the beats of one shape their marks on one point of it.
//!
//! Where two peaks of a QRS are about equal, the larger changes from beat to beat. A mark that followed it would add
//! the distance between them to the heart's variability.

use qrsbench_api::{Beat, Millis, Signal};
use qrsbench_dsp::kernel::{argmax_by, weighted_sum};
use qrsbench_dsp::stats::{median, similarity};

/// A beat's shape is this many slopes, about `STEP` apart.
const POINTS: usize = 32;
const STEP: Millis = Millis(5.0);
/// Beats are of one kind if the cosine between their shapes is above this, once they are lined up.
const SAME_KIND: f32 = 0.9;
/// Above this they are lined up already, which spares most beats the search.
const LINED_UP: f32 = 0.95;
const MAX_KINDS: usize = 4;
/// A mark this near to the usual point is on the same peak, and stays.
const SAME_PEAK: Millis = Millis(6.0);

type Shape = [f32; POINTS];

/// The beats of one shape.
struct Kind {
    /// The sum of their shapes, lined up.
    shape: Shape,
    /// Each beat's index, and the samples from its mark to where it lines up.
    members: Vec<(usize, isize)>,
}

/// Moves each mark to the point that most beats of its shape have theirs on, if that lies within `reach`.
pub fn align(beats: &mut Vec<Beat>, ecg: Signal<'_>, reach: Millis) {
    let same_peak = ecg.fs.window(SAME_PEAK);
    for Kind { members, .. } in kinds(beats, ecg, ecg.fs.samples(reach)) {
        let usual_shift = median(&mut members.iter().map(|member| member.1 as f32).collect::<Vec<_>>()) as isize;
        for (index, shift) in members.into_iter().filter(|member| member.1.abs_diff(usual_shift) > same_peak) {
            beats[index].sample = beats[index].sample.saturating_add_signed(shift - usual_shift).min(ecg.len() - 1);
        }
    }
    beats.dedup_by(|next, kept| next.sample <= kept.sample);
}

/// Sorts the beats by their shape. Those too near an end of the signal are left out.
fn kinds(beats: &[Beat], ecg: Signal<'_>, reach: usize) -> Vec<Kind> {
    let step = ecg.fs.window(STEP);
    let half = reach + (POINTS / 2 + 1) * step;
    let mut kinds: Vec<Kind> = Vec::new();
    for (index, beat) in beats.iter().enumerate() {
        let Some(samples) = beat.sample.checked_sub(half).and_then(|start| ecg.samples.get(start..=beat.sample + half))
        else {
            continue;
        };
        let near = Surroundings { samples, step, reach };
        let own = near.shape(0);
        let lined_up = kinds.iter().position(|kind| similarity(&own, &kind.shape) > LINED_UP);
        if let Some((kind, shift, shape)) = lined_up.map(|kind| (kind, 0, own)).or_else(|| near.first_fit(&kinds)) {
            kinds[kind].shape.iter_mut().zip(shape).for_each(|(sum, slope)| *sum += slope);
            kinds[kind].members.push((index, shift));
            continue;
        }
        // When there is no room for a new kind, one that has a single member makes way.
        if kinds.len() == MAX_KINDS {
            let Some(loner) = kinds.iter().position(|kind| kind.members.len() == 1) else { continue };
            kinds.remove(loner);
        }
        kinds.push(Kind { shape: own, members: vec![(index, 0)] });
    }
    kinds
}

/// The samples around one mark: enough for a shape at every shift within `reach`.
struct Surroundings<'a> {
    samples: &'a [f32],
    step: usize,
    reach: usize,
}

impl Surroundings<'_> {
    fn shape(&self, shift: isize) -> Shape {
        let samples = &self.samples[self.reach.saturating_add_signed(shift)..];
        let mut shape = [0.0; POINTS];
        for (point, slope) in shape.iter_mut().enumerate() {
            *slope = samples[(point + 2) * self.step] - samples[point * self.step];
        }
        shape
    }

    /// The index of the first kind that the beat is of, with the shift that lines it up and its shape there.
    fn first_fit(&self, kinds: &[Kind]) -> Option<(usize, isize, Shape)> {
        let later = &self.samples[2 * self.step..];
        let slopes: Vec<f32> = self.samples.iter().zip(later).map(|(before, after)| after - before).collect();
        let mut correlations = vec![0.0; 2 * self.reach + 1];
        kinds.iter().enumerate().find_map(|(index, kind)| {
            let terms: [_; POINTS] = std::array::from_fn(|point| (&slopes[point * self.step..], kind.shape[point]));
            weighted_sum(&terms, &mut correlations);
            let shift = argmax_by(&correlations, |correlation| correlation)?.0 as isize - self.reach as isize;
            let shape = self.shape(shift);
            (similarity(&shape, &kind.shape) > SAME_KIND).then_some((index, shift, shape))
        })
    }
}
