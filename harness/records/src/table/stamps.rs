//! Time stamps that say when samples arrived, and not when they were taken.
//!
//! A radio or a serial port delivers samples in bursts, and many loggers stamp a whole packet at once. Each stamp is
//! then late by an amount that varies, and is least for the last sample of a burst. A delay that passes means nothing.
//! One that stays means that samples were lost.

use super::column::median;
use super::rows::Gap;
use super::time_axis::{EvenAxis, resolution_of};

/// With fewer bursts, nothing tells their spacing from a loss.
const MIN_BURSTS: usize = 3;
/// Where stamps advance evenly, every so many rows count as a burst.
const EVEN_BURST_ROWS: usize = 16;
/// A delay counts as staying if it lasts for this many rows and bursts.
const STAYING_ROWS: usize = 1024;
const STAYING_BURSTS: usize = 4;
/// The share by which the measured step may be wrong without making a gap.
const STEP_TOLERANCE: f64 = 0.005;
/// Stamps whose delay wanders by more than this share of the recording do not come from one steady rate.
const MAX_WANDER: f64 = 0.05;

/// The last row of a burst.
#[derive(Clone, Copy)]
struct BurstEnd {
    /// Its sample number, with the losses that a counter has shown.
    place: f64,
    time: f64,
    /// Where a gap after it goes.
    next_row: usize,
}

/// What is known apart from the stamps.
#[derive(Default)]
pub struct Known<'a> {
    pub gaps: &'a [Gap],
    /// Any further gap is a multiple of this many samples.
    pub cycle: Option<usize>,
}

/// The step, and the gaps beyond the known ones. `times` may hold NaN for rows with no stamp.
pub fn fit_stamps(times: impl Iterator<Item = f64> + Clone, rows: usize, known: &Known<'_>) -> Option<EvenAxis> {
    let stamps = times.enumerate().filter(|(_, time)| time.is_finite());
    let rough_step = rough_step(stamps.clone(), rows)?;
    let bursts = Bursts {
        ends: burst_ends(stamps.clone(), rough_step, known.gaps),
        resolution: resolution_of(stamps.map(|(_, time)| time)),
        cycle: known.cycle,
    };
    if bursts.ends.len() < MIN_BURSTS {
        return None;
    }
    // Gaps bend the step, and a wrong step hides gaps, so each is found twice.
    let mut step = bursts.median_step()?;
    let mut losses = Vec::new();
    for _ in 0..2 {
        losses = bursts.losses(step);
        step = bursts.step_between(&losses).unwrap_or(step);
    }

    let span = step * rows as f64;
    let wander = bursts.wander(step, &losses);
    if !span.is_normal() || step < 0.0 || wander > MAX_WANDER * span + bursts.usual_len() * step {
        return None;
    }
    let gaps = losses.iter().map(|&(burst, samples)| Gap { row: bursts.ends[burst].next_row, samples }).collect();
    Some(EvenAxis { step, uncertainty: (4.0 * wander / span).max(1e-7), gaps, error: f64::INFINITY, resolution: 0.0 })
}

/// The step over stretches that hold several bursts. A low quantile leaves out the stretches that hold a loss.
fn rough_step(stamps: impl Iterator<Item = (usize, f64)>, rows: usize) -> Option<f64> {
    const PARTS: usize = 8;
    let spacing = (rows / 3 / PARTS).clamp(1, 512);
    let mut kept: Vec<(usize, f64)> = Vec::new();
    for stamp in stamps {
        if kept.last().is_none_or(|last| stamp.0 >= last.0 + spacing) {
            kept.push(stamp);
        }
    }
    let lag = PARTS.min(kept.len() / 3).max(1);
    let slope = |stretch: &[(usize, f64)]| (stretch[lag].1 - stretch[0].1) / (stretch[lag].0 - stretch[0].0) as f64;
    let mut slopes: Vec<f64> = kept.windows(lag + 1).map(slope).collect();
    slopes.sort_by(f64::total_cmp);
    slopes.get(slopes.len() / 3).copied().filter(|&step| step > 0.0)
}

fn burst_ends(stamps: impl Iterator<Item = (usize, f64)>, rough_step: f64, gaps: &[Gap]) -> Vec<BurstEnd> {
    let mut stamps = stamps.peekable();
    // Where only one row of a packet has a stamp, it is the first or the last.
    let stamp_opens_packet = stamps.peek().is_some_and(|&(row, _)| row == 0);
    let mut gaps = gaps.iter().peekable();
    let mut ends = Vec::new();
    let (mut lost, mut burst_start, mut previous_len) = (0.0, 0, 0);
    while let Some((row, time)) = stamps.next() {
        while let Some(gap) = gaps.next_if(|gap| gap.row <= row) {
            lost += gap.samples as f64;
        }
        let len = row + 1 - burst_start;
        let (is_end, next_row) = match stamps.peek() {
            Some(&(next_row, next_time)) => {
                let steps = (next_time - time) / rough_step;
                (steps > 1.5 || (steps > 0.5 && len >= EVEN_BURST_ROWS), next_row)
            }
            // The recording may have stopped in the middle of a burst.
            None => (len >= previous_len, row + 1),
        };
        if is_end {
            let next_row = if stamp_opens_packet { next_row } else { row + 1 };
            ends.push(BurstEnd { place: row as f64 + lost, time, next_row });
            (burst_start, previous_len) = (row + 1, len);
        }
    }
    ends
}

struct Bursts {
    ends: Vec<BurstEnd>,
    resolution: f64,
    cycle: Option<usize>,
}

impl Bursts {
    fn lengths(&self) -> impl Iterator<Item = f64> + '_ {
        self.ends.windows(2).map(|pair| pair[1].place - pair[0].place)
    }

    fn usual_len(&self) -> f64 {
        median(self.lengths().collect()).unwrap_or(1.0)
    }

    /// The median over as few bursts as give a steady answer, because longer stretches hold more losses.
    fn median_step(&self) -> Option<f64> {
        let max_lag = (self.ends.len() / 4).min((4.0 * STAYING_ROWS as f64 / self.usual_len()) as usize);
        let mut lag = 1;
        loop {
            let slope = |ends: &[BurstEnd]| (ends[lag].time - ends[0].time) / (ends[lag].place - ends[0].place);
            let slopes: Vec<f64> = self.ends.windows(lag + 1).map(slope).collect();
            let step = median(slopes.clone())?;
            let spread = median(slopes.iter().map(|slope| (slope - step).abs()).collect())?;
            let rounding = self.resolution / (lag as f64 * self.usual_len());
            if spread.max(rounding) < STEP_TOLERANCE * step || 2 * lag > max_lag {
                return (step > 0.0).then_some(step);
            }
            lag *= 2;
        }
    }

    /// How late each burst is, in samples.
    fn delays(&self, step: f64) -> Vec<f64> {
        self.ends.iter().map(|end| end.time / step - end.place).collect()
    }

    /// The smallest lasting rise in the delay that is taken for a loss, in samples.
    fn min_loss(&self, delays: &[f64], step: f64) -> f64 {
        let rounding = 1.5 + self.resolution / step;
        // A loss never shortens the delay, so frequent falls show how much it varies by itself.
        let falls: Vec<f64> = delays.windows(2).map(|pair| pair[0] - pair[1]).filter(|&fall| fall > rounding).collect();
        let are_frequent = falls.len() >= 2 && (2 * STAYING_ROWS * falls.len()) as f64 >= self.lengths().sum();
        let jitter = if are_frequent { median(falls).unwrap_or(0.0) } else { 0.0 };
        (0.5 * self.usual_len()).max(rounding).max(2.0 * jitter) + STEP_TOLERANCE * STAYING_ROWS as f64
    }

    /// Each burst after which samples are lost, and how many.
    fn losses(&self, step: f64) -> Vec<(usize, usize)> {
        let delays = self.delays(step);
        let min_loss = self.min_loss(&delays, step);
        let reach = STAYING_BURSTS.max((STAYING_ROWS as f64 / self.usual_len()) as usize);
        let packet = self.packet_len();
        let least = |delays: &[f64]| delays.iter().copied().fold(f64::INFINITY, f64::min);
        let mut losses = Vec::new();
        let mut stretch_start = 0;
        for next in 1..delays.len() {
            if delays[next] - delays[next - 1] < min_loss / 2.0 {
                continue;
            }
            let before = least(&delays[stretch_start.max(next.saturating_sub(reach))..next]);
            let rise = least(&delays[next..delays.len().min(next + reach)]) - before;
            let samples = self.whole_loss(rise, packet);
            if rise > min_loss && samples > 0 {
                losses.push((next - 1, samples));
                stretch_start = next;
            }
        }
        losses
    }

    /// The length that nearly all bursts have, if there is one.
    fn packet_len(&self) -> Option<f64> {
        let usual = self.usual_len();
        (10 * self.lengths().filter(|&len| len == usual).count() >= 8 * (self.ends.len() - 1)).then_some(usual)
    }

    /// Whole cycles of the counter, or whole packets if `rise` is near that.
    fn whole_loss(&self, rise: f64, packet: Option<f64>) -> usize {
        let nearest = |unit: f64| (rise / unit).round() * unit;
        let samples = match (self.cycle, packet) {
            (Some(cycle), _) => nearest(cycle as f64),
            (None, Some(len)) if len > EVEN_BURST_ROWS as f64 && (nearest(len) - rise).abs() < 0.3 * len => {
                nearest(len)
            }
            _ => rise.round(),
        };
        samples as usize
    }

    fn stretches<'a>(&'a self, losses: &'a [(usize, usize)]) -> impl Iterator<Item = &'a [BurstEnd]> {
        let cuts = || losses.iter().map(|&(burst, _)| burst + 1);
        [0].into_iter().chain(cuts()).zip(cuts().chain([self.ends.len()])).map(|(start, end)| &self.ends[start..end])
    }

    /// The least-squares step within the stretches that `losses` separate.
    fn step_between(&self, losses: &[(usize, usize)]) -> Option<f64> {
        let (mut rise, mut run) = (0.0, 0.0);
        for stretch in self.stretches(losses) {
            let middle = stretch.iter().map(|end| end.place).sum::<f64>() / stretch.len() as f64;
            for end in stretch {
                rise += (end.place - middle) * (end.time - stretch[0].time);
                run += (end.place - middle).powi(2);
            }
        }
        (rise > 0.0).then_some(rise / run)
    }

    /// How far a burst typically lies from the line through its stretch, in the stamps' unit.
    fn wander(&self, step: f64, losses: &[(usize, usize)]) -> f64 {
        let mut errors = Vec::new();
        for stretch in self.stretches(losses) {
            let delays: Vec<f64> = stretch.iter().map(|end| end.time - end.place * step).collect();
            let usual = median(delays.clone()).unwrap_or(0.0);
            errors.extend(delays.iter().map(|delay| (delay - usual).abs()));
        }
        median(errors).unwrap_or(0.0)
    }
}
