//! The files with one row for each job. They are written as the outcomes stream past.

use std::path::Path;

use anyhow::Result;
use qrsbench_api::Point;
use qrsbench_experiment::stored::{Outcome, Scores, StoredRun};

use super::file::{
    CLASS_COLUMNS, COUNT_COLUMNS, CsvFile, EXTREME_COLUMNS, NORMAL_RHYTHM_COLUMNS, POINT_COLUMNS, commit, count,
    count_cells, figure, flag, point_cells,
};
use crate::content::Cell;

const JOB_COLUMNS: &str = "dataset,record,lead,detector,noise,level,seed,protocol,status";
const TIMING_COLUMNS: &str = "dataset,record,detector,samples,detect_s,lead,noise,level,seed,duration_s";

pub struct JobFiles<'a> {
    run: &'a StoredRun,
    results: CsvFile,
    timings: CsvFile,
    waves: CsvFile,
}

impl<'a> JobFiles<'a> {
    pub fn create(folder: &Path, run: &'a StoredRun) -> Result<Self> {
        let result_columns = format!(
            "{JOB_COLUMNS},{COUNT_COLUMNS},bias_ms,jitter_ms,{CLASS_COLUMNS},detections,qt_ms,reference_qt_ms,lead_name,\
             level_unit,reference,trained_on,tuned_on,{EXTREME_COLUMNS},patient,{NORMAL_RHYTHM_COLUMNS}"
        );
        Ok(Self {
            run,
            results: CsvFile::always(folder, "results.csv", &result_columns)?,
            timings: CsvFile::always(folder, "timings.csv", TIMING_COLUMNS)?,
            waves: CsvFile::if_filled(folder, "waves.csv", &format!("{JOB_COLUMNS},{POINT_COLUMNS},reference"))?,
        })
    }

    pub fn push(&mut self, outcome: &Outcome) -> Result<()> {
        let study = &self.run.description.study;
        let dataset = &study.datasets[outcome.dataset];
        let condition = &study.conditions[outcome.condition];
        let names =
            [&dataset.label, &dataset.records[outcome.record], &outcome.lead, &study.detectors[outcome.detector].spec]
                .map(Cell::from);
        let noise = [Cell::from(&condition.noise), Cell::plain(condition.level), Cell::count(condition.seed)];
        let status = match (&outcome.failure, &outcome.not_run) {
            (Some(why), _) => format!("failed: {why}"),
            (None, Some(why)) => format!("not run: {why}"),
            (None, None) => "ok".to_owned(),
        };

        for (protocol, scores) in study.protocols.iter().zip(&outcome.scores) {
            let job = [&names[..], &noise, &[Cell::from(&protocol.name), Cell::from(&status)]].concat();
            self.results.push(&[job.clone(), self.result_cells(outcome, scores)].concat())?;
            for (point, score) in Point::ALL.into_iter().zip(&scores.waves) {
                if score.counts.reference() > 0 {
                    self.waves.push(
                        &[job.clone(), point_cells(point, score), vec![dataset.reference.name().into()]].concat(),
                    )?;
                }
            }
        }
        if outcome.detect_s.is_some() {
            let [dataset, record, lead, detector] = names;
            let mut row =
                vec![dataset, record, detector, count(outcome.samples), Cell::number(outcome.detect_s, 7), lead];
            row.extend(noise);
            row.push(Cell::number(Some(outcome.duration_s), 3));
            self.timings.push(&row)?;
        }
        Ok(())
    }

    fn result_cells(&self, outcome: &Outcome, scores: &Scores) -> Vec<Cell> {
        let study = &self.run.description.study;
        let (dataset, condition) = (&study.datasets[outcome.dataset], &study.conditions[outcome.condition]);
        let (record, detector) = (&dataset.records[outcome.record], &study.detectors[outcome.detector]);
        let met = detector.has_met(outcome.dataset, record, &condition.noise);
        let beats = scores.beats.unwrap_or_default();

        let mut cells = count_cells(scores.beats.map(|beats| beats.counts));
        cells.extend([beats.timing.mean(), beats.timing.sd()].map(figure));
        cells.extend(beats.classes.map(|class| figure(class.se())));
        cells.push(if outcome.not_run.is_none() { count(outcome.detections) } else { Cell::default() });
        cells.push(Cell::number(outcome.qt.and_then(|qt| qt.median_ms), 1));
        cells.push(Cell::number(outcome.qt.map(|qt| qt.reference_ms), 1));
        cells.extend([outcome.lead_name.as_str(), &condition.level_unit, dataset.reference.name()].map(Cell::from));
        cells.extend([flag(met.trained), if detector.tuning.is_some() { flag(met.tuned) } else { Cell::default() }]);
        cells.extend(extreme_figures(scores).map(figure));
        cells.push(Cell::from(&dataset.patients[outcome.record]));
        cells.extend(scores.rhythm.map_or([None; 2], |rhythm| [rhythm.nn_rmssd_ms, rhythm.nn_sdnn_ms]).map(figure));
        cells
    }

    /// Returns the files' names.
    pub fn commit(self) -> Result<Vec<String>> {
        commit([self.results, self.timings, self.waves])
    }
}

fn extreme_figures(scores: &Scores) -> [Option<f64>; 5] {
    let Some(rhythm) = scores.rhythm else { return [None; 5] };
    let [blind, phantom] = [scores.blind, scores.phantom].map(|stretch| Some(stretch.unwrap_or_default().seconds));
    [blind, phantom, rhythm.rr_ms.mean(), rhythm.rmssd_ms, rhythm.sdnn_ms]
}
