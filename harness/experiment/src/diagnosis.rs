//! Telling a detector that is wired wrongly from one that is bad.
//!
//! Each usual mistake is tried: the answer is read in another way, or the detector is given another signal. A cause is
//! named only if putting it right removes most of the errors and leaves a good score. Nothing is ever corrected.

use qrsbench_api::{Hertz, median};
use qrsbench_score::{Counts, Protocol, Reference};

use crate::contender::Returned;
use crate::wiring::{MarkUnit, Wiring};

/// A score below this is looked into.
pub const POOR_F1: f64 = 98.0;
/// A cure must reach this score. Below it, the detector is also asked again with other signals.
const GOOD_F1: f64 = 80.0;
/// A cure must leave at most this share of the errors.
const MAX_ERRORS_LEFT: f64 = 1.0 / 3.0;
const USUAL_RATES: [f64; 8] = [100.0, 125.0, 128.0, 200.0, 250.0, 360.0, 500.0, 1000.0];
/// The delays that are looked for, and the step between them.
const DELAYS_MS: std::ops::Range<f64> = -500.0..1500.0;
const DELAY_STEP_MS: f64 = 20.0;
/// A detector that learns is silent for this long, at least and at most.
const LEARNING_S: std::ops::Range<f64> = 1.5..60.0;

/// A clean signal with its reference.
pub struct Probe {
    pub leads: Vec<Vec<f32>>,
    /// The rate that the detector is told.
    pub fs: Hertz,
    pub mv_per_unit: f64,
    pub reference: Reference,
    pub protocol: Protocol,
}

/// What the detector returns for the probe of this index, if it is connected so. It is `None` if it fails.
type Ask<'a> = &'a dyn Fn(usize, &Wiring) -> Option<Returned>;

/// A wiring, with the beats that it gives for each probe.
struct Attempt {
    wiring: Wiring,
    beats: Vec<Vec<usize>>,
    f1: f64,
}

/// A warning that names the cause, the keys and the score that they would give `place`. Only a detector that
/// `can_rerun` can be given another signal.
pub fn diagnose(probes: &[Probe], wiring: &Wiring, can_rerun: bool, ask: Ask<'_>, place: &str) -> Option<String> {
    let try_out = |probes: &[Probe], wiring: &Wiring| -> Vec<Option<Returned>> {
        (0..probes.len()).map(|index| ask(index, wiring)).collect()
    };
    let answers = try_out(probes, wiring);
    let given = Attempt::of(probes, &answers, *wiring);
    let mut best = best_reading(probes, &answers, *wiring);

    if best.f1 < GOOD_F1 {
        // Each further question costs the detector's time, so it is put about one signal first.
        let first = probes.get(..1)?;
        let counted_at = USUAL_RATES.map(|fs| best_reading(first, &answers, Wiring { fs: Some(fs), ..*wiring }));
        let likely_rate = counted_at.iter().max_by(|a, b| a.f1.total_cmp(&b.f1)).map(|attempt| attempt.wiring);
        let others = if can_rerun { other_questions(wiring) } else { Vec::new() };
        let mut promising = best_reading(first, &answers, *wiring);
        for question in likely_rate.into_iter().chain(others) {
            let attempt = best_reading(first, &try_out(first, &question), question);
            if attempt.cures(promising.f1) {
                promising = attempt;
            }
        }
        if promising.wiring.question() != wiring.question() {
            let question = Wiring { unit: wiring.unit, delay_ms: wiring.delay_ms, ..promising.wiring };
            let attempt = best_reading(probes, &try_out(probes, &question), question);
            best = if attempt.cures(best.f1) { attempt } else { best };
        }
    }

    let mut causes = causes(&best.wiring, wiring);
    let mut keys = best.wiring.keys_since(wiring);
    let mut f1 = best.f1;
    if let Some((start_s, later_f1)) = learning_time(probes, &best) {
        causes.push(format!("it finds no beats in the first {start_s} s, as if it were learning"));
        keys.push(format!("scoring: {{start_s: {start_s}}}"));
        f1 = later_f1;
    }
    if keys.is_empty() {
        return looks_like_amplitudes(&answers, &given).then(|| AMPLITUDES.to_owned());
    }
    Some(format!(
        "its score may be low because of how it is connected: {}. With `{}`, its F1{place} would be {f1:.1} instead of {:.1}. \
         Nothing was corrected.",
        causes.join(", and "),
        keys.join("` and `"),
        given.f1
    ))
}

const AMPLITUDES: &str = "it returns numbers in no order, which look like the amplitudes of the beats and not like their \
    positions. Return the samples of the beats, or say with `output:` which return value holds them.";

/// The simpler ones come first, and a later one is taken only if it is much better.
fn other_questions(wiring: &Wiring) -> Vec<Wiring> {
    let in_counts = |gain| Wiring { gain: Some(gain), integers: true, ..*wiring };
    let mut questions = [1, 2, 3].map(|output| Wiring { output: Some(output), ..*wiring }).to_vec();
    questions.retain(|question| question.output != wiring.output.or(Some(1)));
    questions.extend([200.0, 1000.0].map(in_counts));
    for base in [*wiring, in_counts(200.0)] {
        questions.extend([200.0, 250.0].map(|fs| Wiring { fs: Some(fs), ..base }));
    }
    questions
}

/// `wiring`, or the same with another unit or delay if that is a cure.
fn best_reading(probes: &[Probe], answers: &[Option<Returned>], wiring: Wiring) -> Attempt {
    let mut best = Attempt::of(probes, answers, wiring);
    for unit in [wiring.unit].into_iter().chain(MarkUnit::ALL) {
        let as_unit = Attempt::of(probes, answers, Wiring { unit, ..wiring });
        let delay_ms = (wiring.delay_ms + usual_delay_ms(probes, &as_unit.beats)).round();
        for attempt in [as_unit, Attempt::of(probes, answers, Wiring { unit, delay_ms, ..wiring })] {
            if attempt.cures(best.f1) {
                best = attempt;
            }
        }
    }
    best
}

impl Attempt {
    fn of(probes: &[Probe], answers: &[Option<Returned>], wiring: Wiring) -> Self {
        let read = |(probe, answer): (&Probe, &Option<Returned>)| {
            let len = probe.leads[0].len();
            let found = answer.as_ref().and_then(|answer| answer.read(&wiring, probe.fs, len).ok());
            let mut beats = found.unwrap_or_default().beats;
            beats.retain(|&beat| beat < len);
            beats.sort_unstable();
            beats.dedup();
            beats
        };
        let beats: Vec<Vec<usize>> = probes.iter().zip(answers).map(read).collect();
        Self { wiring, f1: f1_from(probes, &beats, 0.0), beats }
    }

    fn cures(&self, f1_before: f64) -> bool {
        self.f1 >= GOOD_F1 && f1_before < POOR_F1 && 100.0 - self.f1 <= MAX_ERRORS_LEFT * (100.0 - f1_before)
    }
}

fn f1_from(probes: &[Probe], beats: &[Vec<usize>], start_s: f64) -> f64 {
    let counts = |(probe, beats): (&Probe, &Vec<usize>)| {
        let protocol = Protocol { start_s: start_s.max(probe.protocol.start_s), ..probe.protocol.clone() };
        probe.reference.score_beats(beats, &protocol).0.counts
    };
    probes.iter().zip(beats).map(counts).sum::<Counts>().f1().unwrap_or(0.0)
}

/// The most common time from a reference beat to a detection. The nearest beat is no guide, as a delay can be longer
/// than half an RR interval. But the intervals vary, so only the right beat gives the same time again and again.
fn usual_delay_ms(probes: &[Probe], beats: &[Vec<usize>]) -> f64 {
    let mut delays = Vec::new();
    for (probe, beats) in probes.iter().zip(beats) {
        for reference in probe.reference.marks.beats() {
            let delay = |&beat: &usize| probe.fs.millis(beat as f64 - reference.sample as f64).0;
            let first = beats.partition_point(|beat| delay(beat) < DELAYS_MS.start);
            delays.extend(beats[first..].iter().map(delay).take_while(|delay| DELAYS_MS.contains(delay)));
        }
    }
    delays.sort_by(f64::total_cmp);
    let within_step =
        |first: usize| first..delays.partition_point(|&delay| delay <= delays[first] + 2.0 * DELAY_STEP_MS);
    let densest = (0..delays.len()).map(within_step).max_by_key(|range| range.len()).unwrap_or_default();
    median(&mut delays[densest]).unwrap_or(0.0)
}

/// A time before which the detector is silent in nearly every record, and the F1 from then on, if that explains at
/// least half of the errors.
fn learning_time(probes: &[Probe], attempt: &Attempt) -> Option<(f64, f64)> {
    let silence_s = |(probe, beats): (&Probe, &Vec<usize>)| {
        let first = *beats.first()?;
        let missed = probe.reference.marks.beats().take_while(|beat| beat.sample + probe.fs.sample_at(0.15) < first);
        Some(probe.reference.fs.seconds(missed.last()?.sample) + 0.15).filter(|seconds| LEARNING_S.contains(seconds))
    };
    let mut silences: Vec<f64> = probes.iter().zip(&attempt.beats).filter_map(silence_s).collect();
    if 4 * silences.len() < 3 * probes.len() {
        return None;
    }
    let start_s = median(&mut silences)?.ceil();
    let f1 = f1_from(probes, &attempt.beats, start_s);
    (f1 >= GOOD_F1 && attempt.f1 < POOR_F1 && 100.0 - f1 <= 0.5 * (100.0 - attempt.f1)).then_some((start_s, f1))
}

fn looks_like_amplitudes(answers: &[Option<Returned>], given: &Attempt) -> bool {
    let steps = || answers.iter().flatten().flat_map(|answer| answer.beats.windows(2));
    let falling = steps().filter(|step| step[1] < step[0]).count();
    given.wiring.unit != MarkUnit::Mask && given.f1 < 100.0 - GOOD_F1 && 4 * falling > steps().count().max(8)
}

fn causes(cure: &Wiring, given: &Wiring) -> Vec<String> {
    let mut causes = Vec::new();
    if let Some(output) = cure.output.filter(|_| cure.output != given.output) {
        causes.push(format!(
            "the positions of the beats are its return value {output}, and the one that is used may be amplitudes"
        ));
    }
    if let Some(fs) = cure.fs.filter(|_| cure.fs != given.fs) {
        causes.push(format!("it works, or counts its marks, at {fs} Hz"));
    }
    if cure.gain != given.gain || cure.integers != given.integers {
        causes.push("it needs whole converter counts, and not mV".to_owned());
    }
    if cure.unit != given.unit {
        causes.push(match cure.unit {
            MarkUnit::Mask => "it returns a mask with a value for each sample".to_owned(),
            unit => format!("its marks are in {}", unit.name()),
        });
    }
    if cure.delay_ms != given.delay_ms {
        causes.push(format!("its marks have a constant delay of {} ms", cure.delay_ms));
    }
    causes
}
