//! One job: detect, then score.

use std::borrow::Cow;
use std::path::PathBuf;

use anyhow::Result;
use qrsbench_api::Trace;
use qrsbench_noise::derive_seed;
use qrsbench_records::LeadInfo;
use qrsbench_records::catalogue::picks;
use qrsbench_records::files::extension;
use qrsbench_score::{Mistakes, Protocol, Reference, median_qt};

use super::Run;
use super::record::{Job, LoadedRecord};
use super::references::References;
use super::signals::Workbench;
use super::strip::Scene;
use crate::contender::{Detections, Wanted};
use crate::plan::{MarkSource, find_marks, find_marks_in};
use crate::stored::{Outcome, Qt, ReferenceKind, Scores, WINDOWS_MS};

/// Of a large grid, only the first detectors keep a strip of their worst stretch.
const MOST_WITH_STRIPS: usize = 30;

impl LoadedRecord<'_> {
    /// The job's outcome and its beats.
    pub fn do_job(&self, run: &Run<'_>, job: Job, bench: &mut Workbench) -> Result<(Outcome, Vec<usize>)> {
        let input = &self.inputs[job.input];
        let leads = input.leads.as_deref().unwrap_or_default();
        let mut references = self.references(run, input).map(Cow::Borrowed);
        let scores_waves = references.as_ref().is_ok_and(|known| known.waves.is_some() || known.qt.is_some());
        let against_clean = self.dataset.reference == ReferenceKind::OwnClean;
        let wanted = if scores_waves || against_clean { Wanted::Waves } else { Wanted::Beats };
        if against_clean && let Some(lead) = leads.first() {
            let qt = references.ok().and_then(|known| known.qt);
            let clean = self.marks_of(run, Job { condition: 0, ..job }, wanted, bench)?;
            references = clean.map(|clean| Cow::Owned(References { qt, ..References::of_rows(clean.rows(), lead) }));
        }
        let (found, references) = match references {
            Ok(references) => (self.marks_of(run, job, wanted, bench)?, references),
            Err(why) => (Err(why), Cow::Owned(References::default())),
        };

        let loaded = self.leads_of(leads).unwrap_or_default();
        let was_run = matches!(run.plan.entrants[job.detector].source, MarkSource::Runner(_));
        let mut outcome = Outcome {
            dataset: self.place.0,
            record: self.place.1,
            input: job.input,
            detector: job.detector,
            condition: job.condition,
            lead: input.label.clone(),
            lead_name: leads.iter().map(|lead| lead.name.as_str()).collect::<Vec<_>>().join("+"),
            failure: found.as_ref().err().map(|why| why.split_whitespace().collect::<Vec<_>>().join(" ")),
            samples: loaded.iter().map(|lead| lead.lead.samples.len()).sum(),
            duration_s: loaded.first().map_or(0.0, |first| first.lead.info.fs.seconds(first.lead.samples.len())),
            detect_s: found.as_ref().ok().filter(|_| was_run).map(|found| found.seconds),
            ..Outcome::default()
        };
        let found = found.unwrap_or_default();
        outcome.detections = found.beats.len();
        let mistakes = self.score(run, job, &found, &references, &mut outcome);
        if let Some(lead) = leads.first().filter(|_| found.waves.is_some() || found.beats.is_empty()) {
            let median_ms = found.waves.as_ref().and_then(|waves| median_qt(waves, lead.fs)).map(|qt| qt.0);
            outcome.qt = references.qt.map(|qt| Qt { reference_ms: qt.0, median_ms });
        }
        if let Some(first) = loaded.first().filter(|_| job.condition == 0 && outcome.failure.is_none()) {
            let scene =
                Scene { lead: &first.lead, reference: references.beats.as_ref(), found: &found, mistakes: &mistakes };
            outcome.worst = scene.worst_stretch().filter(|_| job.detector < MOST_WITH_STRIPS);
            self.draw(run, job, &scene, &mut outcome);
        }
        Ok((outcome, found.beats))
    }

    fn marks_of(
        &self,
        run: &Run<'_>,
        job: Job,
        wanted: Wanted,
        bench: &mut Workbench,
    ) -> Result<Result<Detections, String>> {
        match (&self.inputs[job.input].leads, &run.plan.entrants[job.detector].source) {
            (Err(why), _) => Ok(Err(why.clone())),
            (Ok(leads), MarkSource::Runner(runner)) => {
                self.detections(run, runner, leads, job.condition, wanted, bench)
            }
            (Ok(leads), files) => Ok(self.stored_marks(run, files, &leads[0])),
        }
    }

    fn stored_marks(&self, run: &Run<'_>, source: &MarkSource, lead: &LeadInfo) -> Result<Detections, String> {
        let marks = self.read_marks(run, &self.stored_marks_file(source)?, lead)?;
        let beats = marks.beats().map(|beat| beat.sample).collect();
        Ok(Detections { beats, waves: Some(marks.waves).filter(|waves| !waves.is_empty()), ..Detections::default() })
    }

    /// The file that an `annotations` entry has for this record.
    pub fn stored_marks_file(&self, source: &MarkSource) -> Result<PathBuf, String> {
        let MarkSource::Files { folder, annotator } = source else { return Err("it has no files of marks".to_owned()) };
        let (name, annotator) = (&self.file.name, annotator.as_deref());
        let missing =
            || format!("no file of marks for record {name} ({name}.{})", annotator.unwrap_or("csv or the like"));
        let Some(folder) = folder else { return find_marks(&self.file.stem(), annotator).ok_or_else(missing) };
        let folder = Some(folder.join(&self.dataset.config.name)).filter(|own| own.is_dir()).unwrap_or(folder.clone());
        if annotator.is_some() {
            return find_marks_in(&folder, name, annotator).ok_or_else(missing);
        }
        let stem = folder.join(name);
        let beside = stem
            .parent()
            .into_iter()
            .flat_map(|parent| parent.read_dir())
            .flatten()
            .flatten()
            .map(|entry| entry.path());
        let is_marks = |path: &PathBuf| {
            path.with_extension("") == stem && !["hea", "dat", "mat", "xyz"].contains(&&*extension(path))
        };
        match &beside.filter(is_marks).collect::<Vec<_>>()[..] {
            [] => find_marks_in(&folder, name, None).ok_or_else(missing),
            [only] => Ok(only.clone()),
            _ => Err(format!("several files could hold the marks of record {name}; give their ending as `annotator`")),
        }
    }

    /// Fills in the outcome's scores, and returns the mistakes under the first protocol.
    fn score(
        &self,
        run: &Run<'_>,
        job: Job,
        found: &Detections,
        references: &References,
        outcome: &mut Outcome,
    ) -> Mistakes {
        let protocols = &run.plan.config.protocols;
        let beats = references.beats.as_ref().filter(|_| !run.plan.entrants[job.detector].config.comparison);
        // Finding nothing is also missing every wave, or a delineator could hide its worst records.
        let waves = references.waves.as_ref().filter(|_| found.waves.is_some() || found.beats.is_empty());
        let sample_seed = derive_seed(run.plan.conditions[job.condition].seed, &[&self.file.name, "sample"]);
        let mut first_mistakes = None;
        for protocol in protocols {
            if protocol.start_s > 0.0 && protocol.start_s >= outcome.duration_s && outcome.failure.is_none() {
                run.warn(format!(
                    "{} has records that end before scoring starts, at {} s",
                    self.dataset.config.label, protocol.start_s
                ));
            }
            let sampled = |reference: &Reference| reference.sampled(protocol, sample_seed);
            let scored =
                beats.map(|beats| sampled(beats).as_ref().unwrap_or(beats).score_beats(&found.beats, protocol));
            let marks = found.waves.as_deref().unwrap_or_default();
            let waves =
                waves.map(|waves| sampled(waves).as_ref().unwrap_or(waves).score_waves(marks, protocol).to_vec());
            outcome
                .scores
                .push(Scores { beats: scored.as_ref().map(|scored| scored.0), waves: waves.unwrap_or_default() });
            first_mistakes.get_or_insert(scored.unwrap_or_default().1);
        }
        if let Some(beats) = beats.filter(|_| job.condition == 0) {
            let at = |window_ms| Protocol { window_ms, start_s: protocols[0].start_s, ..Protocol::default() };
            outcome.by_window =
                WINDOWS_MS.map(|window_ms| beats.score_beats(&found.beats, &at(window_ms)).0.counts).to_vec();
        }
        first_mistakes.unwrap_or_default()
    }

    /// Adds the strips that the config asks for. Stages and waves are not stored, so they take a run of their own.
    fn draw(&self, run: &Run<'_>, job: Job, scene: &Scene<'_>, outcome: &mut Outcome) {
        let is_drawn = |records: &[String]| records.iter().any(|asked| picks(asked, &self.file.name));
        for drawing in run
            .plan
            .config
            .drawings
            .iter()
            .filter(|drawing| is_drawn(&drawing.records) && job.detector < MOST_WITH_STRIPS)
        {
            let seconds = drawing.start_s..drawing.start_s + drawing.duration_s;
            let mut trace = Trace::within(seconds.clone());
            let traced = match (&run.plan.entrants[job.detector].source, &self.inputs[job.input].leads) {
                (MarkSource::Runner(runner), Ok(leads)) if drawing.stages => {
                    self.leads_of(leads).ok().and_then(|leads| {
                        let signals: Vec<_> = leads.iter().map(|lead| lead.lead.signal()).collect();
                        runner.contender.run(&signals, Wanted::Waves, &mut trace).ok()
                    })
                }
                _ => None,
            };
            outcome
                .drawings
                .extend(Scene { found: traced.as_ref().unwrap_or(scene.found), ..*scene }.strip(seconds, &trace));
        }
    }
}
