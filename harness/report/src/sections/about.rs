//! Failures, provenance and credit.

use qrsbench_experiment::stored::{DatasetInfo, ReferenceKind, Study};
use qrsbench_records::catalogue::{PER_LEAD, PHYSIONET_CITATION};

use super::listed;
use crate::document::{Block, Cell, Table};
use crate::results::Results;

const MOST_WARNINGS: usize = 10;

pub fn failures(results: &Results<'_>) -> Vec<Block> {
    let rows: Vec<Vec<Cell>> =
        results.failures.iter().map(|outcome| results.describe_failure(outcome).map(Cell::from).to_vec()).collect();
    let caption = format!("{} of the {} failed jobs; results.csv has all", rows.len(), results.failed);
    let table = Table::new("failed".to_owned(), caption, ["Dataset", "Record", "Detector", "Cause"], rows);
    if results.failed == 0 { Vec::new() } else { vec![Block::Table(table)] }
}

pub fn blocks(results: &Results<'_>) -> Vec<Block> {
    let (manifest, study) = (results.manifest, results.study);
    let run = study.datasets.iter().filter(|dataset| !dataset.records.is_empty());
    let mut blocks: Vec<Block> = run.clone().map(|dataset| Block::Text(describe(dataset, study))).collect();
    if run.clone().any(|dataset| dataset.citation.is_some()) {
        blocks.push(Block::Text(format!("The databases are published on PhysioNet: {PHYSIONET_CITATION}")));
    }
    let mut trained: Vec<String> = (study.detectors.iter().filter(|detector| !detector.trained_on.is_empty()))
        .map(|detector| {
            format!(
                "{} was trained on {}.",
                detector.spec.split('[').next().unwrap_or_default(),
                listed(&detector.trained_on)
            )
        })
        .collect();
    trained.dedup();
    blocks.extend((!trained.is_empty()).then(|| Block::Text(trained.join(" "))));
    blocks.extend(manifest.warnings.iter().take(MOST_WARNINGS).cloned().map(Block::Warning));
    if manifest.warnings.len() > MOST_WARNINGS {
        blocks.push(Block::Text("manifest.json has more warnings.".to_owned()));
    }
    blocks.push(Block::Text(format!(
        "Made by qrsbench {} with seed {}. qrsbench is a research tool, not a medical device. To repeat the run:",
        manifest.tool_version, study.seed
    )));
    blocks.push(Block::Command(qrsbench_experiment::shell_words(["qrsbench", "run", &manifest.config_file])));
    blocks
}

fn describe(dataset: &DatasetInfo, study: &Study) -> String {
    let files = |what: &str, annotator: &Option<String>| match annotator.as_deref() {
        Some(PER_LEAD) => Some(format!("{what} in each lead's own file")),
        other => other.map(|annotator| format!("{what} in .{annotator}")),
    };
    let files: Vec<String> =
        files("beats", &dataset.beat_annotator).into_iter().chain(files("waves", &dataset.wave_annotator)).collect();
    let files = if files.is_empty() { String::new() } else { format!(" ({})", files.join(", ")) };
    let reference = match dataset.reference {
        ReferenceKind::Expert => format!("Scored against the marks of the database's annotators{files}."),
        ReferenceKind::Supplied => format!("Scored against the marks supplied with it{files}."),
        ReferenceKind::Synthetic => {
            "Synthetic ECGs with exact marks. They show that a detector works, not how well it does on people."
                .to_owned()
        }
        ReferenceKind::Automatic => format!(
            "Scored against an automatic reference: the majority of {} over all leads of the clean record. It favours those detectors.",
            listed(&study.panel)
        ),
        ReferenceKind::OwnClean => {
            "Scored against an automatic reference: each detector's own marks on the clean signal.".to_owned()
        }
        ReferenceKind::None => "It has no beat marks.".to_owned(),
    };
    let title = dataset.title.as_ref().map(|title| format!("{title}. ")).unwrap_or_default();
    format!("{}: {title}{reference} {}", dataset.label, dataset.citation.as_deref().unwrap_or_default())
        .trim_end()
        .to_owned()
}
