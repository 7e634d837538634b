//! The first screen.

use qrsbench_experiment::stored::ReferenceKind;

use super::{Scope, counted, listed, per_cent};
use crate::document::{Block, Cell, Table};
use crate::results::{Key, Results};

pub fn summary(results: &Results<'_>) -> String {
    let study = results.study;
    let dataset = |dataset: usize| {
        let info = &study.datasets[dataset];
        let leads = match &info.leads[..] {
            [only] if only == "all" => "all leads".to_owned(),
            [only] if only == "default" => "first ECG lead".to_owned(),
            leads => format!("lead {}", listed(leads)),
        };
        let own_leads = study.detectors.iter().all(|detector| !detector.leads.is_empty());
        let leads = if own_leads { String::new() } else { format!(", {leads}") };
        let cut = info.duration_s.map(|seconds| format!(", first {seconds} s")).unwrap_or_default();
        format!("{} of {}{leads}{cut}", counted(info.records.len(), "record"), Scope { results, dataset }.name())
    };
    let datasets: Vec<String> =
        (0..study.datasets.len()).filter(|&index| !study.datasets[index].records.is_empty()).map(dataset).collect();
    let data = if datasets.is_empty() { "no records".to_owned() } else { datasets.join("; ") };
    let noises: Vec<String> = results.sweeps().iter().map(|levels| study.conditions[levels[0]].noise.clone()).collect();
    let noise = if noises.is_empty() { String::new() } else { format!(", clean and with {} noise", listed(&noises)) };
    let protocols: Vec<String> =
        study.protocols.iter().map(|protocol| format!("{} ({})", protocol.name, protocol.describe())).collect();
    let description = if study.description.is_empty() { String::new() } else { format!("{} ", study.description) };
    format!(
        "{description}{} on {data}{noise}, scored by {}.",
        counted(study.detectors.len(), "detector"),
        listed(&protocols)
    )
}

pub fn blocks(results: &Results<'_>) -> Vec<Block> {
    let study = results.study;
    let mut blocks = Vec::new();
    if let Some(shard) = results.manifest.shard {
        blocks.push(Block::Warning(format!(
            "This is only shard {}/{}. Merge all with: qrsbench report DIR... --out DIR",
            shard.index, shard.count
        )));
    }
    if results.failed > 0 {
        let failed = format!("{} of {} failed", results.failed, counted(results.manifest.jobs, "job"));
        blocks.push(Block::Warning(format!("{failed}. Their beats count as missed, and their detectors rank last.")));
    }
    for (dataset, info) in study.datasets.iter().enumerate() {
        let scope = Scope { results, dataset };
        if info.records.is_empty() {
            let get = info.fetch_command.as_ref().map(|command| format!(" Get it with: {command}")).unwrap_or_default();
            blocks.push(Block::Warning(format!("{}: not run, as its records are not there.{get}", info.label)));
        } else if info.reference == ReferenceKind::None {
            blocks.push(Block::Text(format!(
                "{} has no beat marks, so it has no Se or +P: see Agreement.",
                scope.name()
            )));
        } else if !scope.is_against_clean() {
            blocks.extend((0..study.protocols.len()).filter_map(|protocol| table(&scope, protocol)).map(Block::Table));
        }
    }
    if study.detectors.iter().any(|detector| detector.trained_records.iter().any(|records| !records.is_empty())) {
        blocks.push(Block::Text("† Trained on some of these recordings, so this score is no test of it.".to_owned()));
    }
    blocks
}

fn table(scope: &Scope<'_>, protocol: usize) -> Option<Table> {
    let (results, dataset) = (scope.results, scope.dataset);
    let ranked = results.ranked(dataset, protocol);
    let scored = ranked
        .iter()
        .map(|(_, group)| group.records.iter().filter(|record| record.1.counts.is_some()).count())
        .max()?;
    let rows = (1..).zip(&ranked).map(|(rank, &(detector, group))| {
        let counts = group.total.counts;
        let interval = group.intervals[2].map(|f1| Cell::worded(format!("{:.2} to {:.2}", f1.low, f1.high), f1.low));
        let trained = results.trained_records(Key { dataset, protocol, condition: 0, detector });
        let mut row = vec![Cell::count(rank), scope.detector_cell(detector)];
        row.extend([group.total.f1(), counts.and_then(|c| c.se()), counts.and_then(|c| c.ppv())].map(per_cent));
        row.push(interval.unwrap_or_default());
        row.extend(
            [counts.map(|c| c.tp), counts.map(|c| c.fp), counts.map(|c| c.fn_)]
                .map(|count| count.map(Cell::count).unwrap_or_default()),
        );
        row.extend(
            [group.total.failed, trained]
                .map(|count| if count > 0 { Cell::count(count as u64) } else { Cell::default() }),
        );
        row
    });
    let columns = [
        "#",
        "Detector",
        "F1 (%)",
        "Se (%)",
        "+P (%)",
        "F1, 95 % interval",
        "TP",
        "FP",
        "FN",
        "Failed jobs",
        "Records trained on",
    ];
    let name = &results.study.protocols[protocol].name;
    let caption = format!("{}: gross scores on {}, clean, by {name}", scope.name(), counted(scored, "record"));
    let id = if protocol == 0 { scope.id("leaderboard") } else { format!("{}-{name}", scope.id("leaderboard")) };
    Some(Table { headline: true, ..Table::new(id, caption, columns, rows.collect()).without_empty_columns() })
}
