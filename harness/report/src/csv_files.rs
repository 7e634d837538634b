//! The machine-readable files of a run's folder. Their columns are a contract: add at the end, never rename.

use std::path::Path;

use anyhow::Result;
use qrsbench_api::Point;
use qrsbench_experiment::stored::{Outcome, Study};
use qrsbench_records::files::AtomicFile;
use qrsbench_score::{Counts, PointScore, cse_limit};

use crate::document::Cell;
use crate::output::csv_line;
use crate::results::{Group, Key, Results};

const JOB: &str = "dataset,record,lead,detector,noise,level,seed,protocol,status";
const GROUP: &str = "dataset,detector,noise,level,protocol";
const COUNTS: &str = "tp,fp,fn,se,ppv,f1,error_rate";
const CLASSES: &str = "se_n,se_s,se_v,se_f,se_q";
const POINT: &str = "point,tp,fp,fn,se,ppv,bias_ms,sd_ms";

/// A file that is written only if it gets a row, or is `required`.
struct CsvFile {
    name: &'static str,
    file: AtomicFile,
    wanted: bool,
}

impl CsvFile {
    fn create(folder: &Path, name: &'static str, columns: &str, required: bool) -> Result<Self> {
        let mut file = AtomicFile::create(&folder.join(name))?;
        file.append(format!("{columns}\n").as_bytes())?;
        Ok(Self { name, file, wanted: required })
    }

    fn push(&mut self, parts: &[&[Cell]]) -> Result<()> {
        self.wanted = true;
        Ok(self.file.append(csv_line(parts.iter().copied().flatten())?.as_bytes())?)
    }
}

fn commit(files: impl IntoIterator<Item = CsvFile>) -> Result<Vec<String>> {
    files
        .into_iter()
        .filter(|file| file.wanted)
        .map(|file| Ok(file.file.commit().map(|()| file.name.to_owned())?))
        .collect()
}

fn ratio(value: Option<f64>) -> Cell {
    Cell::number(value, 4)
}

fn count_cells(counts: Option<Counts>) -> Vec<Cell> {
    let numbers = [counts.map(|c| c.tp), counts.map(|c| c.fp), counts.map(|c| c.fn_)]
        .map(|count| Cell::number(count.map(|n| n as f64), 0));
    let ratios = [Counts::se, Counts::ppv, Counts::f1, Counts::error_rate]
        .map(|metric| ratio(counts.and_then(|counts| metric(&counts))));
    [&numbers[..], &ratios].concat()
}

fn point_cells(point: Point, score: &PointScore) -> Vec<Cell> {
    let Counts { tp, fp, fn_ } = score.counts;
    let fp = Cell::number(score.complete.then_some(fp as f64), 0);
    let figures = [score.counts.se(), score.ppv(), score.error.mean(), score.error.sd()].map(ratio);
    [&[point.name().into(), Cell::count(tp), fp, Cell::count(fn_)], &figures[..]].concat()
}

/// The files with a row a job, written as the outcomes stream past.
pub struct JobFiles<'a> {
    study: &'a Study,
    results: CsvFile,
    timings: CsvFile,
    waves: CsvFile,
}

impl<'a> JobFiles<'a> {
    pub fn create(folder: &Path, study: &'a Study) -> Result<Self> {
        let results = format!(
            "{JOB},{COUNTS},bias_ms,jitter_ms,{CLASSES},detections,qt_ms,reference_qt_ms,lead_name,level_unit,reference,trained_on"
        );
        let timings = "dataset,record,detector,samples,detect_s,lead,noise,level,seed,duration_s";
        Ok(Self {
            study,
            results: CsvFile::create(folder, "results.csv", &results, true)?,
            timings: CsvFile::create(folder, "timings.csv", timings, true)?,
            waves: CsvFile::create(folder, "waves.csv", &format!("{JOB},{POINT},reference"), false)?,
        })
    }

    pub fn push(&mut self, outcome: &Outcome) -> Result<()> {
        let study = self.study;
        let (dataset, detector) = (&study.datasets[outcome.dataset], &study.detectors[outcome.detector]);
        let (record, condition) = (&dataset.records[outcome.record], &study.conditions[outcome.condition]);
        let noise = [Cell::from(&condition.noise), Cell::plain(condition.level), Cell::count(condition.seed)];
        let names = [&dataset.label, record, &outcome.lead, &detector.spec].map(Cell::from);
        let status = outcome.failure.as_ref().map_or("ok".to_owned(), |why| format!("failed: {why}"));
        let reference = [Cell::from(dataset.reference.name())];
        let trained = detector.trained_records[outcome.dataset].contains(record)
            || detector.trained_noises.contains(&condition.noise);
        for (protocol, scores) in study.protocols.iter().zip(&outcome.scores) {
            let job = [&names[..], &noise, &[Cell::from(&protocol.name), Cell::from(&status)]].concat();
            let beats = scores.beats.unwrap_or_default();
            self.results.push(&[
                &job,
                &count_cells(scores.beats.map(|beats| beats.counts)),
                &[beats.timing.mean(), beats.timing.sd()].map(ratio),
                &beats.classes.map(|class| ratio(class.se())),
                &[Cell::count(outcome.detections as u64)],
                &[outcome.qt.and_then(|qt| qt.median_ms), outcome.qt.map(|qt| qt.reference_ms)]
                    .map(|ms| Cell::number(ms, 1)),
                &[&outcome.lead_name, &condition.level_unit].map(Cell::from),
                &reference,
                &[trained.to_string().into()],
            ])?;
            for (point, score) in
                Point::ALL.into_iter().zip(&scores.waves).filter(|(_, score)| score.counts.reference() > 0)
            {
                self.waves.push(&[&job, &point_cells(point, score), &reference])?;
            }
        }
        if outcome.detect_s.is_some() {
            let [dataset, record, lead, detector] = names;
            let time = [
                dataset,
                record,
                detector,
                Cell::count(outcome.samples as u64),
                Cell::number(outcome.detect_s, 7),
                lead,
            ];
            self.timings.push(&[&time, &noise, &[Cell::number(Some(outcome.duration_s), 3)]])?;
        }
        Ok(())
    }

    /// Returns the files' names.
    pub fn commit(self) -> Result<Vec<String>> {
        commit([self.results, self.timings, self.waves])
    }
}

/// Writes the files with a row a group, and returns their names.
pub fn write_summaries(folder: &Path, results: &Results<'_>) -> Result<Vec<String>> {
    let columns = format!(
        "{GROUP},records,failed,{COUNTS},mean_se,mean_ppv,mean_f1,mean_error_rate,se_low,se_high,ppv_low,ppv_high,f1_low,f1_high,\
         bias_ms,jitter_ms,{CLASSES},qt_records,qt_bias_ms,qt_sd_ms,qt_rms_ms,jobs,scored_records,trained_records,leads,level_unit,\
         reference,partial"
    );
    let mut summary = CsvFile::create(folder, "summary.csv", &columns, true)?;
    let columns = format!("{GROUP},records,failed,{POINT},mean_bias_ms,mean_sd_ms,cse_limit_ms,reference,partial");
    let mut waves = CsvFile::create(folder, "wave-summary.csv", &columns, false)?;
    let mut agreement = CsvFile::create(
        folder,
        "agreement.csv",
        "dataset,detector,noise,level,other,both,only_detector,only_other,agreement",
        false,
    )?;

    let study = results.study;
    let mut groups: Vec<(&Key, &Group)> = results.groups.iter().collect();
    groups.sort_by_key(|(key, _)| (key.dataset, key.detector, key.condition, key.protocol));
    for (&key, group) in groups {
        let (dataset, condition) = (&study.datasets[key.dataset], &study.conditions[key.condition]);
        let count = |count: usize| Cell::count(count as u64);
        let names = [&dataset.label, &study.detectors[key.detector].spec, &condition.noise].map(Cell::from);
        let names = [&names[..], &[Cell::plain(condition.level)]].concat();
        let head = [
            &names[..],
            &[(&study.protocols[key.protocol].name).into(), count(group.records.len()), count(group.total.failed)],
        ]
        .concat();
        let tail = [dataset.reference.name().into(), dataset.partial.to_string().into()];
        let (qt, scored) = (group.qt_error(), group.records.iter().filter(|record| record.1.counts.is_some()).count());
        let leads: Vec<&str> = group.leads.iter().map(|lead| lead.0.as_str()).collect();
        summary.push(&[
            &head,
            &count_cells(group.total.counts),
            &[Counts::se, Counts::ppv, Counts::f1, Counts::error_rate]
                .map(|metric| ratio(group.mean(|record| metric(&record.counts?)))),
            group
                .intervals
                .map(|interval| [interval.map(|i| i.low), interval.map(|i| i.high)].map(ratio))
                .as_flattened(),
            &[group.total.timing.mean(), group.total.timing.sd()].map(ratio),
            &group.beats.classes.map(|class| ratio(class.se())),
            &[
                Cell::number(Some(qt.count as f64).filter(|_| qt.count > 0), 0),
                ratio(qt.mean()),
                ratio(qt.sd()),
                ratio(qt.rms()),
            ],
            &[group.total.jobs, scored, results.trained_records(key)].map(count),
            &[leads.join(" ").into(), (&condition.level_unit).into()],
            &tail,
        ])?;
        for point in results.scored_points(key.dataset, key.detector) {
            let Some(score) = group.total.point(point) else { continue };
            let means = [
                group.mean(|record| record.point(point)?.error.mean()),
                group.mean(|record| record.point(point)?.error.sd()),
            ];
            waves.push(&[
                &head,
                &point_cells(point, score),
                &means.map(ratio),
                &[Cell::plain(cse_limit(point))],
                &tail,
            ])?;
        }
        for (&other, counts) in group.agreement.iter().filter(|_| key.protocol == 0) {
            let shared = [counts.tp, counts.fp, counts.fn_].map(Cell::count);
            agreement.push(&[&names, &[(&study.detectors[other].spec).into()], &shared, &[ratio(counts.f1())]])?;
        }
    }
    commit([summary, waves, agreement])
}
