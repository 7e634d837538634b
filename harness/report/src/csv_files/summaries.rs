//! The files with one row for each dataset, detector, noise level and protocol.

use std::path::Path;

use anyhow::Result;
use qrsbench_score::cse_limit;

use super::file::{
    CLASS_COLUMNS, COUNT_COLUMNS, CsvFile, EXTREME_COLUMNS, NORMAL_RHYTHM_COLUMNS, POINT_COLUMNS, RATIOS, commit,
    count, count_cells, figure, flag, point_cells,
};
use crate::content::Cell;
use crate::results::{Extremes, Group, Key, RecordStretch, Results};

const GROUP_COLUMNS: &str = "dataset,detector,noise,level,protocol,records,failed";
const INTERVAL_COLUMNS: &str = "dataset,detector,noise,level,protocol,interval,count,bias_ms,sd_ms";
const RHYTHM_COLUMNS: &str = "dataset,detector,noise,level,protocol,rhythm,beats,tp,fp,fn,se,ppv";
const AGREEMENT_COLUMNS: &str = "dataset,detector,noise,level,other,both,only_detector,only_other,agreement";

/// One group, with all that its rows need.
struct Summary<'a> {
    results: &'a Results<'a>,
    key: Key,
    group: &'a Group,
}

/// Returns the names of the files.
pub fn write(folder: &Path, results: &Results<'_>) -> Result<Vec<String>> {
    let beat_columns = format!(
        "{GROUP_COLUMNS},{COUNT_COLUMNS},mean_se,mean_ppv,mean_f1,mean_error_rate,se_low,se_high,ppv_low,ppv_high,f1_low,\
         f1_high,bias_ms,jitter_ms,{CLASS_COLUMNS},qt_records,qt_bias_ms,qt_sd_ms,qt_rms_ms,jobs,scored_records,\
         trained_records,leads,level_unit,reference,partial,tuned_records,worst_f1,{EXTREME_COLUMNS},worst_record,\
         blind_record,blind_start_s,phantom_record,phantom_start_s,f1_75ms,f1_50ms,f1_75ms_without_delay,\
         f1_50ms_without_delay,delay_ms,cpsc2019,jf,patients,label,kind,trained_on_noise,tuned_on_noise,best_of_grid,\
         {NORMAL_RHYTHM_COLUMNS}"
    );
    let wave_columns =
        format!("{GROUP_COLUMNS},{POINT_COLUMNS},mean_bias_ms,mean_sd_ms,cse_limit_ms,reference,partial");
    let mut beats = CsvFile::always(folder, "summary.csv", &beat_columns)?;
    let mut waves = CsvFile::if_filled(folder, "wave-summary.csv", &wave_columns)?;
    let mut intervals = CsvFile::if_filled(folder, "intervals.csv", INTERVAL_COLUMNS)?;
    let mut rhythms = CsvFile::if_filled(folder, "rhythms.csv", RHYTHM_COLUMNS)?;
    let mut agreement = CsvFile::if_filled(folder, "agreement.csv", AGREEMENT_COLUMNS)?;

    let mut summaries: Vec<_> = results.groups.iter().map(|(&key, group)| Summary { results, key, group }).collect();
    summaries.sort_by_key(|Summary { key, .. }| (key.dataset, key.detector, key.condition, key.protocol));
    for summary in summaries {
        beats.push(&summary.beat_row())?;
        summary.wave_rows().iter().try_for_each(|row| waves.push(row))?;
        summary.interval_rows().iter().try_for_each(|row| intervals.push(row))?;
        summary.rhythm_rows().iter().try_for_each(|row| rhythms.push(row))?;
        if summary.key.protocol == 0 {
            summary.agreement_rows().iter().try_for_each(|row| agreement.push(row))?;
        }
    }
    commit([beats, waves, intervals, rhythms, agreement])
}

impl Summary<'_> {
    /// Dataset, detector, noise and level.
    fn names(&self) -> Vec<Cell> {
        let (study, key) = (self.results.study, self.key);
        let condition = &study.conditions[key.condition];
        let mut cells = [&study.datasets[key.dataset].label, &study.detectors[key.detector].spec, &condition.noise]
            .map(Cell::from)
            .to_vec();
        cells.push(Cell::plain(condition.level));
        cells
    }

    fn names_with_protocol(&self) -> Vec<Cell> {
        [self.names(), vec![Cell::from(&self.results.study.protocols[self.key.protocol].name)]].concat()
    }

    fn group_cells(&self) -> Vec<Cell> {
        let mut cells = self.names_with_protocol();
        cells.extend([self.group.records.len(), self.group.total.failed].map(count));
        cells
    }

    fn reference_cells(&self) -> [Cell; 2] {
        let dataset = &self.results.study.datasets[self.key.dataset];
        [dataset.reference.name().into(), flag(dataset.partial)]
    }

    fn beat_row(&self) -> Vec<Cell> {
        let Self { results, key, group } = *self;
        let mut row = self.group_cells();
        row.extend(count_cells(group.total.counts));
        row.extend(RATIOS.map(|ratio| figure(group.mean(|record| ratio(&record.counts?)))));
        for interval in [group.intervals.se, group.intervals.ppv, group.intervals.f1] {
            row.extend([interval.map(|interval| interval.low), interval.map(|interval| interval.high)].map(figure));
        }
        row.extend([group.total.timing.mean(), group.total.timing.sd()].map(figure));
        row.extend(group.beats.classes.map(|class| figure(class.se())));

        let qt = group.qt_error();
        row.push(if qt.count > 0 { Cell::count(qt.count) } else { Cell::default() });
        row.extend([qt.mean(), qt.sd(), qt.rms()].map(figure));

        row.extend([group.total.jobs, group.scored_records(), results.trained_records(key)].map(count));
        row.push(group.leads.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(" ").into());
        row.push(Cell::from(&results.study.conditions[key.condition].level_unit));
        row.extend(self.reference_cells());
        row.push(results.tuned_records(key).map(count).unwrap_or_default());
        row.extend(self.extreme_cells());

        row.extend(group.narrow_f1().map(figure));
        let precision = &group.precision;
        row.extend([precision.delay_ms.mean(), precision.cpsc2019.mean(), precision.jf.mean()].map(figure));

        let described = &results.study.detectors[key.detector];
        row.extend([count(group.patients.len()), Cell::from(&described.label), described.kind.name().into()]);
        let met = results.has_met_noise(key.detector, key.condition);
        row.extend([met.trained, met.tuned, results.is_best_of_grid(key)].map(flag));
        row.extend(group.extremes.as_ref().map_or([None; 2], Extremes::normal_rhythm_errors).map(figure));
        row
    }

    /// From `worst_f1` to `phantom_start_s`.
    fn extreme_cells(&self) -> Vec<Cell> {
        let name = |record: usize| Cell::from(&self.results.study.datasets[self.key.dataset].records[record]);
        let place = |longest: Option<RecordStretch>| {
            longest.map(|longest| [name(longest.record), figure(Some(longest.stretch.start_s))]).unwrap_or_default()
        };
        let (worst, extremes) = (self.group.worst_record(), self.group.extremes.as_ref());

        let mut cells = vec![figure(worst.map(|(_, f1)| f1))];
        cells.extend(extremes.map_or([None; 2], |extremes| extremes.seconds().map(Some)).map(figure));
        cells.extend(extremes.map_or([None; 3], Extremes::rhythm_errors).map(figure));
        cells.push(worst.map(|(record, _)| name(record)).unwrap_or_default());
        cells.extend(place(extremes.and_then(|extremes| extremes.blind)));
        cells.extend(place(extremes.and_then(|extremes| extremes.phantom)));
        cells
    }

    fn wave_rows(&self) -> Vec<Vec<Cell>> {
        let mut rows = Vec::new();
        for point in self.results.scored_points(self.key.dataset, self.key.detector) {
            let Some(score) = self.group.total.point(point) else { continue };
            let mut row = self.group_cells();
            row.extend(point_cells(point, score));
            row.push(figure(self.group.mean(|record| record.point(point)?.error.mean())));
            row.push(figure(self.group.mean(|record| record.point(point)?.error.sd())));
            row.push(Cell::plain(cse_limit(point)));
            row.extend(self.reference_cells());
            rows.push(row);
        }
        rows
    }

    fn interval_rows(&self) -> Vec<Vec<Cell>> {
        let mut rows = Vec::new();
        for (interval, errors) in self.group.interval_errors() {
            let mut row = self.names_with_protocol();
            row.extend([interval.name.into(), Cell::count(errors.count), figure(errors.mean()), figure(errors.sd())]);
            rows.push(row);
        }
        rows
    }

    fn rhythm_rows(&self) -> Vec<Vec<Cell>> {
        let mut rows = Vec::new();
        for (rhythm, counts) in self.group.by_rhythm() {
            let mut row = self.names_with_protocol();
            row.push(rhythm.into());
            row.extend([counts.reference(), counts.tp, counts.fp, counts.fn_].map(Cell::count));
            row.extend([counts.se(), counts.ppv()].map(figure));
            rows.push(row);
        }
        rows
    }

    fn agreement_rows(&self) -> Vec<Vec<Cell>> {
        let mut rows = Vec::new();
        for (&other, counts) in &self.group.agreement {
            let mut row = self.names();
            row.push(Cell::from(&self.results.study.detectors[other].spec));
            row.extend([counts.tp, counts.fp, counts.fn_].map(Cell::count));
            row.push(figure(counts.f1()));
            rows.push(row);
        }
        rows
    }
}
