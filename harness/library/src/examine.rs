//! Running a detector on one recording, and saying what makes its answer doubtful.

use std::ops::Range;
use std::path::Path;

use anyhow::{Result, ensure};
use qrsbench_api::front::{by_front, option};
use qrsbench_api::{Algorithm, Hertz, Signal, Trace};
use qrsbench_experiment::config::{DetectorSetup, Reach};
use qrsbench_experiment::contender::{Builder, Contender, Detections, Question, Wanted};
use qrsbench_experiment::{ErrorKind, Observer, Registry, Spec, Species, implausible_pace};
use qrsbench_records::{Lead, LeadInfo};
use qrsbench_robust::Robust;

const MAX_NAMED_STRETCHES: usize = 5;

/// One question to a detector.
pub struct Examination<'a> {
    pub contender: &'a Contender,
    pub wanted: Wanted,
    pub species: Species,
    /// Whether `robust` looks for unreadable stretches if the detector itself does not.
    pub judges_signal: bool,
    pub observer: &'a dyn Observer,
}

impl Examination<'_> {
    /// `leads` holds at least one lead.
    pub fn run(&self, leads: &[Lead], trace: &mut Trace) -> Result<Detections> {
        let signals: Vec<Signal<'_>> = leads.iter().map(Lead::signal).collect();
        self.run_on(&leads[0].info, &signals, true, trace)
    }

    /// The first of the `signals` is that of `lead`. Only an `assessed` answer has the detector's confidence
    /// and unreadable stretches, which take time.
    pub fn run_on(
        &self,
        lead: &LeadInfo,
        signals: &[Signal<'_>],
        assessed: bool,
        trace: &mut Trace,
    ) -> Result<Detections> {
        let spec = &self.contender.spec;
        ensure!(
            signals.len() == 1 || self.contender.combines_leads(),
            "{spec} takes one lead at a time, and the signal has {}; choose one with {}",
            signals.len(),
            option("lead")
        );
        let mut question = Question::new(self.wanted, self.species);
        (question.assessed, question.mv_per_unit) = (assessed, lead.millivolts_per_unit().unwrap_or(1.0));
        let answer = self.contender.detect(signals, question, trace);

        let beats = answer.as_ref().ok().map(|found| found.beats.len());
        if let Some(fault) = implausible_pace(signals[0], self.species, beats) {
            let (species, fs) = (option("species"), option("fs"));
            self.observer.warn(&format!(
                "{fault}. For an animal, give {species}. If the sampling rate is wrong, give the right one with {fs}."
            ));
        }
        let mut found = answer.map_err(|why| ErrorKind::DetectorFailed.error(format!("{spec} failed: {why}")))?;
        found.warnings.iter().for_each(|warning| self.observer.warn(&format!("{spec}: {warning}")));

        if found.unreadable.is_none() && self.judges_signal {
            found.unreadable = unreadable_to_robust(signals, self.species)?;
        }
        if let Some(stretches) = found.unreadable.as_deref().filter(|stretches| !stretches.is_empty()) {
            self.observer.warn(&describe_unreadable(&lead.name, signals[0], stretches, &found.beats));
        }
        Ok(found)
    }

    /// Refuses an answer that lacks the wanted waves, and warns of an empty one.
    pub fn check(&self, found: &Detections, lead_name: &str) -> Result<()> {
        ensure!(
            self.wanted == Wanted::Beats || found.waves.is_some(),
            "{} finds beats but marks no waves; use the command `detect`, or the detector robust, wavelet or laguna-thakor",
            self.contender.spec
        );
        if found.beats.is_empty() {
            let [lead, fs, species] = ["lead", "fs", "species"].map(option);
            self.observer.warn(&format!("no beats found in lead `{lead_name}`; check {lead}, {fs} and {species}"));
        }
        Ok(())
    }
}

/// It is `None` for a signal that `robust` refuses, which another detector may still take.
fn unreadable_to_robust(signals: &[Signal<'_>], species: Species) -> Result<Option<Vec<Range<usize>>>> {
    let registry = Registry::default().with::<Robust>();
    let judge =
        Builder::new(&registry, Path::new("")).start(&DetectorSetup::new(Spec::named(Robust::NAME), Reach::Name))?;
    let mut question = Question::new(Wanted::Beats, species);
    question.assessed = true;
    Ok(judge.detect(signals, question, &mut Trace::off()).ok().and_then(|found| found.unreadable))
}

fn describe_unreadable(name: &str, lead: Signal<'_>, stretches: &[Range<usize>], beats: &[usize]) -> String {
    let fs = lead.fs;
    let beats_before = |sample: usize| beats.partition_point(|&beat| beat < sample);
    let beats_inside: usize = stretches.iter().map(|span| beats_before(span.end) - beats_before(span.start)).sum();
    let samples: usize = stretches.iter().map(Range::len).sum();
    let mut text = format!(
        "lead `{name}` is unreadable for {:.0} of its {:.0} s: {}.",
        fs.seconds(samples),
        fs.seconds(lead.samples.len()),
        list_stretches(stretches, fs)
    );
    if beats_inside > 0 {
        text += &format!(" Do not trust the beats there ({beats_inside} of {}).", beats.len());
    }
    text
}

fn list_stretches(stretches: &[Range<usize>], fs: Hertz) -> String {
    let in_words = |span: &Range<usize>| format!("{:.1} to {:.1} s", fs.seconds(span.start), fs.seconds(span.end));
    let mut parts: Vec<String> = stretches.iter().take(MAX_NAMED_STRETCHES).map(in_words).collect();
    if stretches.len() > MAX_NAMED_STRETCHES {
        let lister = by_front("detect --unreadable FILE", "qrsbench.assess");
        parts.push(format!("and {} more (`{lister}` lists all)", stretches.len() - MAX_NAMED_STRETCHES));
    }
    parts.join(", ")
}
