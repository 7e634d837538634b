//! Failures, provenance and credit.

use qrsbench_experiment::stored::{DescribedDataset, DescribedStudy, ReferenceKind};
use qrsbench_records::catalogue::{PER_LEAD, PHYSIONET_2026_CITATION, PHYSIONET_CITATION};

use super::methods::Methods;
use crate::content::{Block, Cell, Role, Table};
use crate::results::Results;
use crate::text::{distinct, listed};

const MAX_WARNINGS: usize = 10;

pub const PAPER_TITLE: &str = "Methods, for a paper";
const PAPER_FILES: &str = "The next paragraph describes this run. It is a draft, so check it and rewrite it in \
    your own words. The file methods.txt has it with its sources, and methods.tex and references.bib have both for LaTeX.";

pub fn for_a_paper(methods: &Methods) -> Vec<Block> {
    vec![Block::Text(PAPER_FILES.to_owned()), Block::Text(methods.plain())]
}

pub fn failures(results: &Results<'_>) -> Vec<Block> {
    let rows: Vec<Vec<Cell>> =
        results.failures.iter().map(|outcome| results.describe_failure(outcome).map(Cell::from).to_vec()).collect();
    let caption = if rows.len() < results.failed {
        format!("The first {} of the {} failed jobs. The file results.csv has them all", rows.len(), results.failed)
    } else {
        "Each failed job, with its cause".to_owned()
    };
    let names = ["Dataset", "Record", "Detector"].map(|heading| Role::Name.column(heading));
    let table = Table::new("failed".to_owned(), caption, names.into_iter().chain(["Cause".into()]), rows);
    if results.failed == 0 { Vec::new() } else { vec![Block::Table(table)] }
}

pub fn blocks(results: &Results<'_>) -> Vec<Block> {
    let (manifest, study) = (results.description, results.study);
    let run = study.datasets.iter().filter(|dataset| !dataset.records.is_empty());
    let mut blocks: Vec<Block> = run.clone().map(|dataset| Block::Text(describe(dataset, study))).collect();
    if run.clone().any(|dataset| dataset.citation.is_some() && !dataset.is_from_elsewhere) {
        blocks.push(Block::Text(format!("For PhysioNet, cite: {PHYSIONET_CITATION} {PHYSIONET_2026_CITATION}")));
    }
    blocks.extend(software(results).map(Block::Text));
    blocks.extend(manifest.warnings.iter().take(MAX_WARNINGS).cloned().map(Block::Warning));
    if manifest.warnings.len() > MAX_WARNINGS {
        blocks.push(Block::Text("manifest.json has more warnings.".to_owned()));
    }
    blocks.push(Block::Text(format!(
        "This report was made by qrsbench {}, with the seed {}. qrsbench is a research tool, not a medical device. This command repeats the run:",
        manifest.full_version(), study.seed
    )));
    blocks.push(Block::Command(qrsbench_experiment::shell_words(["qrsbench", "run", &manifest.config_file])));
    blocks
}

/// The versions that users' detectors ran with.
fn software(results: &Results<'_>) -> Option<String> {
    let loaded =
        results.study.detectors.iter().filter(|detector| !detector.is_stored).flat_map(|detector| &detector.software);
    let versions: Vec<String> = loaded.map(|(name, version)| format!("{name} {version}")).collect();
    let versions: Vec<String> = distinct(versions.iter()).into_iter().cloned().collect();
    (!versions.is_empty())
        .then(|| format!("The detectors that are separate programs used this software: {}.", listed(&versions)))
}

fn describe(dataset: &DescribedDataset, study: &DescribedStudy) -> String {
    let files = |what: &str, annotator: &Option<String>| match annotator.as_deref() {
        Some(PER_LEAD) => Some(format!("{what} in each lead's own file")),
        other => other.map(|annotator| format!("{what} in .{annotator}")),
    };
    let files: Vec<String> =
        files("beats", &dataset.beat_annotator).into_iter().chain(files("waves", &dataset.wave_annotator)).collect();
    let files = if files.is_empty() { String::new() } else { format!(" ({})", files.join(", ")) };
    let reference = match dataset.reference {
        ReferenceKind::Expert => format!("The reference is the marks of the database's annotators{files}."),
        ReferenceKind::Supplied => format!("The reference is the marks that came with the records{files}."),
        ReferenceKind::Synthetic => {
            "These are synthetic ECGs with exact marks. They show whether a detector works, but not how well it works on people."
                .to_owned()
        }
        ReferenceKind::Automatic => format!(
            "It has an automatic reference: the beats that most of {} find, over all leads of the clean record. This favours those detectors.",
            listed(&study.panel)
        ),
        ReferenceKind::OwnClean => {
            "It has an automatic reference: each detector's own marks on the clean signal.".to_owned()
        }
        ReferenceKind::None => "It has no beat marks.".to_owned(),
    };
    let title = dataset.title.as_ref().map(|title| format!("{title}. ")).unwrap_or_default();
    format!("{}: {title}{reference} {}", dataset.label, dataset.citation.clone().unwrap_or_default())
        .trim_end()
        .to_owned()
}
