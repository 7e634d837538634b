//! The hard-signal suite: synthetic signals of the kinds that break ECG tools, each with a known right answer.

mod cases;

use qrsbench_api::{Hertz, Millis, Point, Signal, Trace, Waves};
use qrsbench_records::Marks;
use qrsbench_score::{Protocol, Reference};

use self::cases::Case;
use crate::contender::{Contender, Detections, Wanted};

/// A detector may be this far off on average: less than any filter's delay, and less than from R to Q or S.
const LARGEST_BIAS: Millis = Millis(12.0);
const T_WINDOW: Millis = Millis(40.0);
const LEAST_T_FOUND_PER_CENT: f64 = 95.0;
/// Eight times the signal may take this many times as long. Quadratic time would take 64.
const LARGEST_SLOWDOWN: f64 = 24.0;
/// Shorter times are mostly chance.
const SHORTEST_TIMED_S: f64 = 0.25;

/// The number of cases.
pub const CASES: usize = cases::ALL.len();

/// How a detector did on one case.
pub struct Verdict {
    pub case: &'static str,
    /// What the signal is.
    pub signal: &'static str,
    /// Why it failed, if it did.
    pub fault: Option<String>,
}

/// Runs the cases one at a time, as the iterator is read.
pub fn run(contender: &Contender) -> impl Iterator<Item = Verdict> + '_ {
    cases::ALL.iter().map(|&(case, signal, build)| Verdict { case, signal, fault: judge(contender, &build()).err() })
}

fn detect(contender: &Contender, samples: &[f32], fs: Hertz, wanted: Wanted) -> Result<Detections, String> {
    contender.run(&[Signal::new(samples, fs)], wanted, &mut Trace::off())
}

fn judge(contender: &Contender, case: &Case) -> Result<(), String> {
    let fs = case.fs;
    let found = detect(contender, &case.samples, fs, if case.t_waves { Wanted::Waves } else { Wanted::Beats })?;
    let is_judged = |sample: &usize| !case.unjudged.iter().any(|span| span.contains(sample));
    let reference = Reference::complete(Marks { waves: case.waves.clone(), ..Marks::of_beats(case.beats()) }, fs);
    let (score, mistakes) = reference.score_beats(&found.beats, &Protocol::default());
    let [missed, extra] =
        [mistakes.missed_beats, mistakes.false_beats].map(|list| list.into_iter().filter(is_judged).count());
    if missed + extra > 0 {
        return Err(format!("{missed} of {} beats missed, {extra} false", score.counts.reference()));
    }
    if let Some(bias) = score.timing.mean().filter(|bias| bias.abs() > LARGEST_BIAS.0) {
        return Err(format!("marks are {:.0} ms {}", bias.abs(), if bias > 0.0 { "late" } else { "early" }));
    }
    // Some delineators mark the QRS complex only.
    let marks = |waves: &[Waves], point| waves.iter().any(|waves| waves[point].is_some());
    if let Some(waves) = found.waves.filter(|waves| case.t_waves && (marks(waves, Point::T) || marks(waves, Point::P)))
    {
        let score = reference.score_waves(&waves, &Protocol { window_ms: T_WINDOW.0, ..Protocol::default() })
            [Point::T as usize];
        if let Some(se) = score.counts.se().filter(|&se| se < LEAST_T_FOUND_PER_CENT) {
            return Err(format!("only {se:.0} % of the T waves found"));
        }
    }
    if case.timed && found.seconds > SHORTEST_TIMED_S {
        let short = detect(contender, &case.samples[..case.samples.len() / 8], fs, Wanted::Beats)?;
        let slowdown = found.seconds / short.seconds;
        if slowdown > LARGEST_SLOWDOWN {
            return Err(format!("8 times the length takes {slowdown:.0} times as long"));
        }
    }
    Ok(())
}
