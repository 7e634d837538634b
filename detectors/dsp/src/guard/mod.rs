//! The safeguards that every default detector runs behind.
//!
//! An algorithm is handed pieces of a few minutes with no missing samples, offset, heavy drift or heavy mains hum.
//! That also keeps its working set in cache, its memory flat and its time linear, whatever the record's length.

mod condition;
mod drift;
mod gaps;
mod mains;
mod mark;
mod noise_gate;
mod pieces;
mod spikes;
mod standstill;

use qrsbench_api::{DetectError, Hertz, Millis, Signal, Trace, choice};

use self::condition::Repaired;
use self::gaps::Gaps;
use self::mains::Mains;
pub use self::mark::Mark;
use self::pieces::Piece;
use self::standstill::Watch;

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

impl Safeguards {
    /// Those of the shared parameters `spike_ms` and `standstill` that this choice leaves without effect, as a rule for
    /// [`idle_where`](qrsbench_api::idle_where).
    pub fn idle_rule(self) -> (bool, &'static str, &'static [&'static str]) {
        match self {
            Self::All => (false, "safeguards=all", &[]),
            Self::Repair => (true, "safeguards=repair", &["standstill"]),
            Self::Off => (true, "safeguards=off", &["spike_ms", "standstill"]),
        }
    }

    /// Runs `algorithm` on one lead. It is never given an empty signal.
    pub fn run<M: Mark>(
        self,
        signal: Signal<'_>,
        trace: &mut Trace,
        algorithm: impl Fn(Signal<'_>, &mut Trace) -> Vec<M>,
    ) -> Result<Vec<M>, DetectError> {
        Guard::new(self, Millis(0.0), 0.0).run(signal, trace, algorithm)
    }

    /// Runs `algorithm` on simultaneous leads, wherever at least one is readable.
    pub fn run_leads<M: Mark>(
        self,
        leads: &[Signal<'_>],
        trace: &mut Trace,
        algorithm: impl Fn(&[Signal<'_>], &mut Trace) -> Vec<M>,
    ) -> Result<Vec<M>, DetectError> {
        Guard::new(self, Millis(0.0), 0.0).run_leads(leads, trace, algorithm)
    }
}

/// The [`Safeguards`], and two more that a detector needs if it goes by height alone.
#[derive(Debug, Clone, Copy)]
pub struct Guard {
    safeguards: Safeguards,
    widest_spike: Millis,
    faint_share: f32,
}

impl Guard {
    /// Repairing the input then also removes pacing spikes of up to `widest_spike`. With [`Safeguards::All`], a run of
    /// detections under `faint_share` of the earlier beats' height is dropped if it looks like P waves or noise.
    /// Either is switched off by 0.
    pub fn new(safeguards: Safeguards, widest_spike: Millis, faint_share: f32) -> Self {
        Self { safeguards, widest_spike, faint_share }
    }

    /// As [`Safeguards::run`].
    pub fn run<M: Mark>(
        self,
        signal: Signal<'_>,
        trace: &mut Trace,
        algorithm: impl Fn(Signal<'_>, &mut Trace) -> Vec<M>,
    ) -> Result<Vec<M>, DetectError> {
        self.run_leads(&[signal], trace, |leads, trace| algorithm(leads[0], trace))
    }

    /// As [`Safeguards::run_leads`].
    pub fn run_leads<M: Mark>(
        self,
        leads: &[Signal<'_>],
        trace: &mut Trace,
        algorithm: impl Fn(&[Signal<'_>], &mut Trace) -> Vec<M>,
    ) -> Result<Vec<M>, DetectError> {
        check(leads)?;
        let (fs, len) = match leads.first() {
            Some(lead) if !lead.is_empty() => (lead.fs, lead.len()),
            _ => return Ok(Vec::new()),
        };
        if self.safeguards == Safeguards::Off {
            return Ok(algorithm(leads, trace));
        }
        let gaps: Vec<Gaps> = leads.iter().map(|&lead| Gaps::find(lead)).collect();
        let mains = Mains::at(fs);
        let mut marks: Vec<M> = Vec::new();
        let mut watches: Vec<Watch> = leads.iter().map(|_| Watch::new(self.faint_share)).collect();
        for piece in pieces::cut(gaps::readable(&gaps, len, fs), fs) {
            let repair = |(&lead, gaps)| condition::repair(lead, piece.span.clone(), gaps, &mains, self.widest_spike);
            let repaired: Vec<Repaired> = leads.iter().zip(&gaps).map(repair).collect();
            let signals: Vec<Signal<'_>> = repaired.iter().map(|lead| Signal::new(&lead.samples, fs)).collect();
            trace.enter_piece(fs.seconds(piece.span.start), fs.seconds(piece.kept.start)..fs.seconds(piece.kept.end));
            let mut found = algorithm(&signals, trace);
            if self.safeguards == Safeguards::All {
                noise_gate::drop_noise(&signals, &mut found);
                if self.faint_share > 0.0 {
                    drop_standstills(&mut found, &repaired, &mut watches, fs);
                }
            }
            join(&mut marks, found, &piece, &gaps, fs);
        }
        Ok(marks)
    }
}

/// Drops the marks that lie in a standstill in every lead.
fn drop_standstills<M: Mark>(marks: &mut Vec<M>, leads: &[Repaired], watches: &mut [Watch], fs: Hertz) {
    let samples: Vec<usize> = marks.iter().map(Mark::sample).collect();
    let judge = |(lead, watch): (&Repaired, &mut Watch)| {
        watch.judge(standstill::Piece { ecg: Signal::new(&lead.samples, fs), scale: lead.scale }, &samples)
    };
    let verdicts: Vec<Vec<bool>> = leads.iter().zip(watches).map(judge).collect();
    let mut is_false = (0..samples.len()).map(|index| verdicts.iter().all(|is_false| is_false[index]));
    marks.retain(|_| is_false.next() != Some(true));
}

/// Adds what was `found` in a piece to the earlier pieces' `marks`, unless it is theirs too or lies in a gap.
fn join<M: Mark>(marks: &mut Vec<M>, found: Vec<M>, piece: &Piece, gaps: &[Gaps], fs: Hertz) {
    // A piece reaches a little back over its seam, so that a beat on the seam is not lost by both sides.
    let same_beat = fs.samples(SAME_BEAT);
    let after_last = marks.last().map_or(0, |last| last.sample() + same_beat);
    let kept = after_last.max(piece.kept.start.saturating_sub(same_beat))..piece.kept.end;
    for mark in found {
        let mark = mark.shifted(piece.span.start);
        let is_hidden = gaps.iter().all(|gaps| gaps.hides(mark.sample()));
        if kept.contains(&mark.sample()) && !is_hidden {
            marks.push(mark);
        }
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
