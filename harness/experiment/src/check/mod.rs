//! The hard-signal suite: synthetic signals of the kinds that break ECG tools, each with a known right answer.

mod cases;

use qrsbench_api::{Hertz, Millis, Point, Signal, Trace, Waves, suggestion};
use qrsbench_records::Marks;
use qrsbench_records::synthetic::Generated;
use qrsbench_score::{Protocol, Reference};

use self::cases::Case;
use crate::contender::{Contender, DetectorError, NOT_RUN, Question};
use crate::detections::{Detections, Wanted};
use crate::species::Species;

/// A detector may be this far off on average: less than any filter's delay, and less than from R to Q or S.
const MAX_BIAS: Millis = Millis(12.0);
/// A constant delay is recognised up to this size, which is under half of the clean signal's RR interval.
const MAX_DELAY: Millis = Millis(350.0);
const T_WINDOW: Millis = Millis(40.0);
const MIN_T_FOUND_PER_CENT: f64 = 95.0;
/// A timed signal is compared with this fraction of itself.
const TIMED_FRACTION: usize = 8;
/// The whole signal may take this many times as long as that fraction. Quadratic time would take 64.
const MAX_SLOWDOWN: f64 = 24.0;
/// Shorter times are mostly chance.
const MIN_TIMED_S: f64 = 0.25;
/// How often a signal is given again, to see whether the answer stays the same.
const REPEATS: usize = 3;

/// The number of cases.
pub const CASES: usize = cases::ALL.len();

/// How a detector did on one case.
pub struct Verdict {
    /// The name of the case.
    pub case: &'static str,
    /// What the signal is.
    pub signal: &'static str,
    /// Why it failed or was not run, unless it passed.
    pub fault: Option<String>,
}

impl Verdict {
    /// Whether the case was tried. It is not if the detector does not support the signal's sampling rate.
    pub fn was_run(&self) -> bool {
        !self.fault.as_ref().is_some_and(|fault| fault.starts_with(NOT_RUN))
    }
}

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(transparent)]
    Failed(#[from] DetectorError),
    #[error("{missed} of {beats} beats missed, {extra} false")]
    WrongBeats { missed: usize, extra: usize, beats: u64 },
    #[error("marks are {}", late_or_early(*.0))]
    Biased(Millis),
    #[error("marks are {}; the other cases are judged with this delay removed", late_or_early(*.0))]
    Delayed(Millis),
    #[error("only {0:.0} % of the T waves found")]
    TWavesMissed(f64),
    #[error("{TIMED_FRACTION} times the length takes {0:.0} times as long")]
    Slow(f64),
    #[error("the same signal gave two different answers")]
    NotRepeatable,
}

fn late_or_early(Millis(ms): Millis) -> String {
    format!("{:.0} ms {}", ms.abs(), if ms > 0.0 { "late" } else { "early" })
}

/// The signal of the case of this name, with its true beats.
#[doc(hidden)]
pub fn case_named(name: &str) -> anyhow::Result<(Generated, Hertz)> {
    let unknown =
        || anyhow::anyhow!("there is no case `{name}`; {}", suggestion(name, cases::ALL.iter().map(|case| case.0)));
    let case = cases::ALL.iter().find(|case| case.0 == name).ok_or_else(unknown)?.2();
    Ok((Generated { marks: reference_of(&case).marks, samples: case.samples }, case.fs))
}

/// Runs the cases one at a time, as the iterator is read.
///
/// If the marks on the clean signal are late or early, only that case fails for it.
pub fn run(contender: &Contender) -> impl Iterator<Item = Verdict> + '_ {
    let judge = Judge { contender, delay: constant_delay(contender) };
    cases::ALL.iter().map(move |&(case, signal, build)| {
        let result = match judge.delay {
            Some(delay) if case == cases::CLEAN => judge.judge(&build()).and(Err(Fault::Delayed(delay))),
            _ => judge.judge(&build()),
        };
        Verdict { case, signal, fault: result.err().map(|fault| fault.to_string()) }
    })
}

fn detect(contender: &Contender, samples: &[f32], fs: Hertz, wanted: Wanted) -> Result<Detections, DetectorError> {
    contender.detect(&[Signal::new(samples, fs)], Question::new(wanted, Species::HUMAN), &mut Trace::off())
}

fn reference_of(case: &Case) -> Reference {
    Reference::complete(Marks { waves: case.waves.clone(), ..Marks::of_beats(case.beats()) }, case.fs)
}

/// How late the marks on the clean signal are, if that is more than is allowed.
fn constant_delay(contender: &Contender) -> Option<Millis> {
    let case = Case::usual();
    let found = detect(contender, &case.samples, case.fs, Wanted::Beats).ok()?;
    let comparison = reference_of(&case).compare(&found.beats, &Protocol::default().standard_within(MAX_DELAY.0));
    let delay = case.fs.millis(comparison.median_delay()? as f64);
    (delay.0.abs() > MAX_BIAS.0).then_some(delay)
}

struct Judge<'a> {
    contender: &'a Contender,
    delay: Option<Millis>,
}

impl Judge<'_> {
    fn judge(&self, case: &Case) -> Result<(), Fault> {
        let wanted = if case.t_waves { Wanted::Waves } else { Wanted::Beats };
        let found = detect(self.contender, &case.samples, case.fs, wanted)?;
        if case.repeated {
            return self.judge_repeats(case, &found);
        }
        let reference = reference_of(case);
        self.judge_beats(case, &reference, &found.beats)?;
        if let Some(waves) = &found.waves
            && case.t_waves
        {
            self.judge_t_waves(&reference, waves)?;
        }
        if case.timed && found.seconds > MIN_TIMED_S {
            let fraction = &case.samples[..case.samples.len() / TIMED_FRACTION];
            let slowdown = found.seconds / detect(self.contender, fraction, case.fs, Wanted::Beats)?.seconds;
            if slowdown > MAX_SLOWDOWN {
                return Err(Fault::Slow(slowdown));
            }
        }
        Ok(())
    }

    fn without_delay(&self, sample: usize, fs: Hertz) -> usize {
        let delay_ms = self.delay.map_or(0.0, |delay| delay.0);
        sample.saturating_add_signed(-(delay_ms * fs.0 / 1000.0).round() as isize)
    }

    fn judge_beats(&self, case: &Case, reference: &Reference, beats: &[usize]) -> Result<(), Fault> {
        let beats: Vec<usize> = beats.iter().map(|&beat| self.without_delay(beat, case.fs)).collect();
        let (score, mistakes) = reference.score_beats(&beats, &Protocol::default());
        let count_judged = |samples: &[usize]| samples.iter().filter(|&&sample| case.judges(sample)).count();
        let (missed, extra) = (count_judged(&mistakes.missed_beats), count_judged(&mistakes.false_beats));
        if missed + extra > 0 {
            return Err(Fault::WrongBeats { missed, extra, beats: score.counts.reference() });
        }
        let Some(bias_ms) = score.timing.mean() else { return Ok(()) };
        // Marks that were right before the delay was removed are right too.
        let raw_bias_ms = bias_ms + self.delay.map_or(0.0, |delay| delay.0);
        if bias_ms.abs().min(raw_bias_ms.abs()) > MAX_BIAS.0 {
            return Err(Fault::Biased(Millis(raw_bias_ms)));
        }
        Ok(())
    }

    fn judge_t_waves(&self, reference: &Reference, waves: &[Waves]) -> Result<(), Fault> {
        // Some delineators mark the QRS complex only.
        if waves.iter().all(|beat| beat[Point::T].is_none() && beat[Point::P].is_none()) {
            return Ok(());
        }
        let waves: Vec<Waves> =
            waves.iter().map(|beat| beat.map(|sample| Some(self.without_delay(sample, reference.fs)))).collect();
        let scores = reference.score_waves(&waves, &Protocol::default().standard_within(T_WINDOW.0));
        match scores[Point::T as usize].counts.se() {
            Some(se) if se < MIN_T_FOUND_PER_CENT => Err(Fault::TWavesMissed(se)),
            _ => Ok(()),
        }
    }

    /// Another signal comes in between, so that state which is kept from one call to the next shows too.
    fn judge_repeats(&self, case: &Case, first: &Detections) -> Result<(), Fault> {
        let other = Case::usual();
        for _ in 0..REPEATS {
            detect(self.contender, &other.samples, other.fs, Wanted::Beats)?;
            if !detect(self.contender, &case.samples, case.fs, Wanted::Beats)?.has_same_marks(first) {
                return Err(Fault::NotRepeatable);
            }
        }
        Ok(())
    }
}
