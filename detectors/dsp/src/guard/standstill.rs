//! Dropping what a detector finds while the ventricles stand still.
//!
//! A threshold that follows the beats' height sinks, when there are no beats, to the P waves or to the noise. A fixed
//! floor would stop that, but would also lose a lead whose amplitude really drops. So faint detections are judged by
//! their shape, against the last clear beats. Those are remembered from one piece to the next.

use std::ops::Range;

use qrsbench_api::{Millis, Signal};

use crate::outline;
use crate::peaks::around;
use crate::simd::vectorised;
use crate::stats::{median, peak_to_peak, quantile, similarity};

/// A detection's height is measured within this time of it.
const QRS_REACH: Millis = Millis(64.0);
/// Its shape is this many points of its outline on either side, about 100 ms.
const SHAPE_REACH: usize = 13;
/// Shapes are compared with shifts of up to this many points, as a mark may lie on R or on S.
const MAX_SHIFT: usize = 10;
/// The P wave is sought in this many points, which begin `P_WINDOW_START` before R: from 300 to 70 ms.
const P_WINDOW: usize = 30;
const P_WINDOW_START: usize = 38;

/// Clear beats are learned from this many in a row, of which `MIN_ALIKE` must resemble each other.
const GROUP: usize = 8;
const MIN_ALIKE: usize = 4;
/// They are learned again after this many beats, or after the second number while their height stays within these shares.
const RENEW_AFTER: usize = 32;
const RENEW_STEADY_AFTER: usize = 4 * RENEW_AFTER;
const STEADY_HEIGHT: Range<f32> = 0.8..1.25;
/// A heart may have several kinds of beat, so the shapes of this many groups are remembered.
const REMEMBERED_SHAPES: usize = 6;
/// A beat is not clear if what comes before it is above this share of its height.
const MAX_P_SHARE: f32 = 0.6;

/// Faint detections are judged only if they fill at least this time.
const MIN_STANDSTILL: Millis = Millis(3000.0);
/// Two detections are alike if the cosine between their slopes is above this.
const ALIKE: f32 = 0.85;
/// The same for a detection and the clear beats.
const LIKE_CLEAR_BEATS: f32 = 0.83;
/// A P wave is less steep than this, and no taller than this many times the P waves of the clear beats.
const MAX_P_STEEPNESS: f32 = 0.8;
const MAX_P_GROWTH: f32 = 1.6;
/// Noise is under this share of the clear beats' height, and resembles nothing.
const MAX_NOISE_SHARE: f32 = 0.2;
/// Under this share it may even repeat, as the steps of the converter do.
const MAX_REPEATING_NOISE_SHARE: f32 = 0.03;
/// A faint detection stays if, with this many on either side, more than `MIN_SUPPORT` of them look like beats.
const VOTERS: usize = 5;
const MIN_SUPPORT: f32 = 0.4;

/// One piece of a lead.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub ecg: Signal<'a>,
    /// What its samples are multiplied by to compare them with another piece's.
    pub scale: f32,
}

/// What one lead's beats looked like when they were last clear.
struct ClearBeats {
    height: f32,
    p_height: f32,
    /// The slopes around R, with `MAX_SHIFT` more on either side, for the latest group and then for earlier ones.
    shapes: Vec<Vec<f32>>,
}

/// Follows one lead from piece to piece.
pub struct Watch {
    /// A detection is faint under this share of the clear beats' height.
    faint_share: f32,
    clear: Option<ClearBeats>,
}

impl Watch {
    pub fn new(faint_share: f32) -> Self {
        Self { faint_share, clear: None }
    }

    /// For each of `detections`, whether it lies in a standstill.
    pub fn judge(&mut self, piece: Piece<'_>, detections: &[usize]) -> Vec<bool> {
        let heights = piece.heights_at(detections);
        if self.clear.is_none() {
            // The record may begin in a standstill.
            self.clear = tallest_clear_beats(piece, detections, &heights);
        }
        let mut is_false = vec![false; detections.len()];
        let mut beats: Vec<usize> = Vec::with_capacity(detections.len());
        let mut first = 0;
        while first < detections.len() {
            let mut run = first..first + 1;
            if let Some(clear) = &self.clear {
                let faint = heights[first..].iter().take_while(|&&height| height < self.faint_share * clear.height);
                let faint = first..first + faint.count();
                if !faint.is_empty() {
                    run = faint;
                    if piece.is_long(detections, &run) {
                        let latest = &beats[beats.len().saturating_sub(GROUP)..];
                        let known = clear.known_shapes(piece, latest, self.faint_share);
                        clear.mark_false(piece, &detections[run.clone()], &known, &mut is_false[run.clone()]);
                    }
                }
            }
            first = run.end;
            for index in run.filter(|&index| !is_false[index]) {
                beats.push(detections[index]);
                if beats.len() % RENEW_AFTER == GROUP {
                    self.renew(piece, &beats);
                }
            }
        }
        is_false
    }

    fn renew(&mut self, piece: Piece<'_>, beats: &[usize]) {
        let group = &beats[beats.len() - GROUP..];
        let height = low_height(piece.heights_at(group));
        let is_steady = self.clear.as_ref().is_some_and(|clear| STEADY_HEIGHT.contains(&(height / clear.height)));
        if is_steady && beats.len() % RENEW_STEADY_AFTER != GROUP {
            return;
        }
        if let Some(mut clear) = ClearBeats::among(piece, group) {
            if let Some(earlier) = self.clear.take() {
                clear.shapes.extend(earlier.shapes.into_iter().take(REMEMBERED_SHAPES - 1));
            }
            self.clear = Some(clear);
        }
    }
}

fn tallest_clear_beats(piece: Piece<'_>, detections: &[usize], heights: &[f32]) -> Option<ClearBeats> {
    let group_heights = heights.chunks_exact(GROUP).map(|heights| low_height(heights.to_vec()));
    let mut groups: Vec<(f32, &[usize])> = group_heights.zip(detections.chunks_exact(GROUP)).collect();
    groups.sort_by(|a, b| b.0.total_cmp(&a.0));
    groups.iter().find_map(|(_, group)| ClearBeats::among(piece, group))
}

/// The second lowest of a group's heights. Tall ectopic beats must not make the normal ones seem faint.
fn low_height(mut heights: Vec<f32>) -> f32 {
    quantile(&mut heights, 1.0 / (GROUP - 1) as f32)
}

impl Piece<'_> {
    fn heights_at(self, samples: &[usize]) -> Vec<f32> {
        let reach = self.ecg.fs.samples(QRS_REACH);
        let mut heights = vec![0.0; samples.len()];
        vectorised(
            #[inline(always)]
            || {
                for (height, &sample) in heights.iter_mut().zip(samples) {
                    *height = self.scale * peak_to_peak(&self.ecg.samples[around(sample, reach, self.ecg.len())]);
                }
            },
        );
        heights
    }

    fn shape_at(self, sample: usize, reach: usize) -> Vec<f32> {
        outline::slopes(&outline::around(self.ecg, sample, reach))
    }

    /// Whether the detections on either side of `run` are far enough apart for a standstill.
    fn is_long(self, detections: &[usize], run: &Range<usize>) -> bool {
        let start = detections[..run.start].last().copied().unwrap_or(0);
        let end = detections.get(run.end).copied().unwrap_or(self.ecg.len());
        end > start + self.ecg.fs.samples(MIN_STANDSTILL)
    }
}

impl ClearBeats {
    /// The smallest kind of beat that repeats in `group`, if one does and it stands out.
    fn among(piece: Piece<'_>, group: &[usize]) -> Option<Self> {
        let heights = piece.heights_at(group);
        let shapes: Vec<Vec<f32>> = group.iter().map(|&beat| piece.shape_at(beat, SHAPE_REACH + MAX_SHIFT)).collect();
        let unshifted = |index: usize| &shapes[index][MAX_SHIFT..shapes[index].len() - MAX_SHIFT];
        let alike_to = |one: usize| -> Vec<usize> {
            (0..group.len()).filter(|&other| similarity(unshifted(one), unshifted(other)) > ALIKE).collect()
        };
        let mut by_height: Vec<usize> = (0..group.len()).collect();
        by_height.sort_by(|&a, &b| heights[a].total_cmp(&heights[b]));
        let members = by_height.into_iter().map(alike_to).find(|members| members.len() >= MIN_ALIKE)?;

        let p_height_of = |&index: &usize| {
            piece.scale * peak_to_peak(&outline::points(piece.ecg, group[index], P_WINDOW_START, P_WINDOW))
        };
        let p_height = median(&mut members.iter().map(p_height_of).collect::<Vec<_>>());
        let shape = (0..shapes[0].len()).map(|point| members.iter().map(|&index| shapes[index][point]).sum()).collect();
        let height = low_height(heights);
        (p_height < MAX_P_SHARE * height).then_some(Self { height, p_height, shapes: vec![shape] })
    }

    /// The clear beats' shapes, and those of the `latest` beats that were not faint. These may be of a rarer kind.
    fn known_shapes(&self, piece: Piece<'_>, latest: &[usize], faint_share: f32) -> Vec<Vec<f32>> {
        let tall =
            latest.iter().zip(piece.heights_at(latest)).filter(|&(_, height)| height >= faint_share * self.height);
        tall.map(|(&beat, _)| piece.shape_at(beat, SHAPE_REACH + MAX_SHIFT))
            .chain(self.shapes.iter().cloned())
            .collect()
    }

    /// Sets `is_false` for those of a run of faint `detections` around which too few look like beats.
    fn mark_false(&self, piece: Piece<'_>, detections: &[usize], known: &[Vec<f32>], is_false: &mut [bool]) {
        let shapes: Vec<Vec<f32>> = detections.iter().map(|&sample| piece.shape_at(sample, SHAPE_REACH)).collect();
        let looks_like_a_beat = |index: usize| {
            let mut neighbours = around(index, 2, shapes.len()).filter(|&other| other != index);
            let repeats = neighbours.any(|other| similarity(&shapes[index], &shapes[other]) > ALIKE);
            is_like_any(&shapes[index], known) || !self.is_p_wave_or_noise(piece, detections[index], repeats)
        };
        let votes: Vec<bool> = (0..detections.len()).map(looks_like_a_beat).collect();
        for (index, is_false) in is_false.iter_mut().enumerate() {
            let near = &votes[around(index, VOTERS, votes.len())];
            *is_false = near.iter().filter(|&&yes| yes).count() as f32 <= MIN_SUPPORT * near.len() as f32;
        }
    }

    fn is_p_wave_or_noise(&self, piece: Piece<'_>, sample: usize, repeats: bool) -> bool {
        let points = outline::around(piece.ecg, sample, (QRS_REACH.0 / outline::STEP.0) as usize);
        let is_blunt = outline::steepness(&points, peak_to_peak(&points)) < MAX_P_STEEPNESS;
        let height = piece.scale * peak_to_peak(&points);
        let is_p_wave = is_blunt && height < MAX_P_GROWTH * self.p_height;
        let is_noise = height < self.height * if repeats { MAX_REPEATING_NOISE_SHARE } else { MAX_NOISE_SHARE };
        is_p_wave || is_noise
    }
}

/// Whether `shape` is one of the `known` ones, at any size and shift.
fn is_like_any(shape: &[f32], known: &[Vec<f32>]) -> bool {
    let mut shifted_shapes = known.iter().flat_map(|known| known.windows(shape.len()));
    shifted_shapes.any(|shifted| similarity(shape, shifted) > LIKE_CLEAR_BEATS)
}
