//! The safeguards that every default detector runs behind.
//!
//! An algorithm is handed pieces of a few minutes with no missing samples, offset or heavy mains hum. That also
//! keeps its working set in cache, its memory flat and its time linear, whatever the record's length.

mod condition;
mod gaps;
mod mains;
mod noise_gate;
mod pieces;

use qrsbench_api::{Beat, DetectError, Millis, Point, Signal, Trace, Waves, choice};

use self::gaps::Gaps;
use crate::Buffer;

/// Detectors are designed for 100 to 2000 Hz. Beyond these limits they refuse to run.
const RATES_HZ: std::ops::RangeInclusive<f64> = 50.0..=32_000.0;
/// Two pieces that both found a beat at their seam place it within this time.
const SAME_BEAT: Millis = Millis(150.0);

choice! {
    /// How much help an algorithm gets.
    pub enum Safeguards {
        /// Repair the input, and drop detections where it is indistinguishable from noise.
        All = "all",
        /// Repair the input, and keep every detection.
        Repair = "repair",
        /// Run on the whole input as it is.
        Off = "off",
    }
}

/// What an algorithm returns for each beat.
pub trait Mark: Sized {
    fn sample(&self) -> usize;
    fn shifted(self, samples: usize) -> Self;

    /// Whether the algorithm can itself tell this beat from noise, so that it need not be checked.
    fn is_certain(&self) -> bool {
        false
    }
}

impl Mark for Beat {
    fn sample(&self) -> usize {
        self.sample
    }
    fn shifted(self, samples: usize) -> Self {
        Beat { sample: self.sample + samples }
    }
}

impl Mark for Waves {
    fn sample(&self) -> usize {
        self[Point::R].unwrap_or(0)
    }
    fn shifted(self, samples: usize) -> Self {
        self.map(|sample| Some(sample + samples))
    }
}

impl Safeguards {
    /// Runs `algorithm` on one lead. It is never given an empty signal.
    pub fn run<M: Mark>(
        self,
        signal: Signal<'_>,
        trace: &mut Trace,
        algorithm: impl Fn(Signal<'_>, &mut Trace) -> Vec<M>,
    ) -> Result<Vec<M>, DetectError> {
        self.run_leads(&[signal], trace, |leads, trace| algorithm(leads[0], trace))
    }

    /// Runs `algorithm` on simultaneous leads, wherever at least one is readable.
    pub fn run_leads<M: Mark>(
        self,
        leads: &[Signal<'_>],
        trace: &mut Trace,
        algorithm: impl Fn(&[Signal<'_>], &mut Trace) -> Vec<M>,
    ) -> Result<Vec<M>, DetectError> {
        check(leads)?;
        let Some(&Signal { fs, samples }) = leads.first().filter(|lead| !lead.is_empty()) else {
            return Ok(Vec::new());
        };
        if self == Self::Off {
            return Ok(algorithm(leads, trace));
        }
        let gaps: Vec<Gaps> = leads.iter().map(|&lead| Gaps::find(lead)).collect();
        let mut marks: Vec<M> = Vec::new();
        for piece in pieces::cut(gaps::readable(&gaps, samples.len(), fs), fs) {
            let start = piece.span.start;
            let repaired: Vec<Buffer> = leads
                .iter()
                .zip(&gaps)
                .map(|(&lead, gaps)| condition::repair(lead, piece.span.clone(), gaps))
                .collect();
            let repaired: Vec<Signal<'_>> = repaired.iter().map(|samples| Signal::new(samples, fs)).collect();
            trace.enter_piece(fs.seconds(start), fs.seconds(piece.kept.start)..fs.seconds(piece.kept.end));
            let mut found = algorithm(&repaired, trace);
            if self == Self::All {
                noise_gate::drop_noise(&repaired, &mut found);
            }
            // Each side of a seam reaches a little past it, so that a beat on the seam is not lost by both.
            let same_beat = fs.samples(SAME_BEAT);
            let from = marks.last().map_or(0, |last| last.sample() + same_beat);
            let kept = from.max(piece.kept.start.saturating_sub(same_beat))..piece.kept.end;
            let found = found.into_iter().map(|mark| mark.shifted(start));
            marks
                .extend(found.filter(|mark| {
                    kept.contains(&mark.sample()) && !gaps.iter().all(|gaps| gaps.hides(mark.sample()))
                }));
        }
        Ok(marks)
    }
}

fn check(leads: &[Signal<'_>]) -> Result<(), DetectError> {
    let Some(first) = leads.first() else { return Ok(()) };
    if !RATES_HZ.contains(&first.fs.0) {
        return Err(DetectError(format!(
            "the sampling rate is {} Hz, but beats can be detected only from {} to {} Hz; check the record's rate",
            first.fs.0,
            RATES_HZ.start(),
            RATES_HZ.end()
        )));
    }
    if leads.iter().any(|lead| lead.fs != first.fs || lead.len() != first.len()) {
        return Err(DetectError(
            "leads can be combined only if they have one rate and length; choose such leads".into(),
        ));
    }
    Ok(())
}
