//! `overview.csv`, with one row for each detector and dataset.

use std::path::Path;

use anyhow::Result;

use super::file::{CsvFile, commit, count, figure, flag};
use crate::content::Cell;
use crate::results::{Key, Overview, Results, Standing};

const COLUMNS: &str = "place,detector,label,kind,mean_rank,worst_dataset_f1,worst_record_f1,million_samples_per_s,\
    dataset,status,f1,records,failed,records_not_run,ranked,trained_records,tuned_records,best_of_grid";

/// Returns the file's name, if the run has an overview.
pub fn write(folder: &Path, results: &Results<'_>) -> Result<Vec<String>> {
    let Some(overview) = Overview::of(results) else { return Ok(Vec::new()) };
    let mut file = CsvFile::always(folder, "overview.csv", COLUMNS)?;
    for row in &overview.rows {
        let described = &results.study.detectors[row.detector];
        let mut overall = vec![row.place.map(Cell::count).unwrap_or_default()];
        overall.extend([&results.study.detectors[row.detector].spec, &described.label].map(Cell::from));
        overall.push(described.kind.name().into());
        overall.extend([row.mean_rank, row.worst_dataset_f1(), row.worst_record_f1(), row.throughput()].map(figure));

        for (&dataset, standing) in overview.datasets.iter().zip(&row.standings) {
            let key = Key::clean(dataset, row.detector);
            let mut cells = overall.clone();
            cells.extend([Cell::from(&results.study.datasets[dataset].label), status(standing).into()]);
            cells.push(figure(standing.f1()));
            let records = standing.group.map_or(0, |group| group.records.len());
            cells.extend([records, standing.failed(), standing.records_not_run].map(count));
            cells.extend([flag(standing.is_ranked()), count(results.trained_records(key))]);
            cells.extend([
                results.tuned_records(key).map(count).unwrap_or_default(),
                flag(results.is_best_of_grid(key)),
            ]);
            file.push(&cells)?;
        }
    }
    commit([file])
}

fn status(standing: &Standing<'_>) -> &'static str {
    match standing.group {
        None if standing.records_not_run > 0 => "not run",
        None => "no score",
        Some(_) if standing.has_only_failures() => "failed",
        Some(_) if standing.failed() > 0 => "partly failed",
        Some(_) if standing.is_partial => "partly run",
        Some(_) => "ok",
    }
}
