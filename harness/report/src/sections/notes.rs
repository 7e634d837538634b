//! What must be read beside the scores.

use qrsbench_experiment::stored::{DetectorKind, ReferenceKind};

use super::{extremes, not_run};
use crate::results::{CLEAN, Results};
use crate::text::{counted, distinct, grouped, listed};

const MAX_CAUTIONS: usize = 10;
/// A blind or phantom stretch of this length is pointed out near the top of the report.
const LONG_STRETCH_S: f64 = 30.0;
const MAX_NAMED_STRETCHES: usize = 4;

const SCORES: &str = "Sensitivity (Se) is the share of the true beats that were found. Positive predictivity \
    (+P) is the share of the detections that are true beats. F1 is high only if both are high. A gross score counts \
    the beats of all records together.";
const CLEAN_SIGNAL: &str = "The clean signal is the record before qrsbench adds noise. It may have noise of its own.";
const TUNED: &str = "\"Tuned\" means that qrsbench has changed the paper's method. It repairs the input, has \
    its own decision rules, and uses settings that were fitted to data. Such a row is not the paper's algorithm.";
const PEER: &str = "A detector that is named after a Python package is that package's code. It may differ from the paper \
    that its method is named after. The data that its authors tuned it on is seldom known, so a missing flag says little.";
const STORED: &str = "A row that is marked \"stored\" did not run here. Its counts come with qrsbench, from a run on the same \
    samples and reference, with the versions under \"The detectors\". It has no speed and no marks to look at.";
const TRAINED_ON: &str = "† Trained on some of these patients. The detector has learned from them, so this \
    score is not a fair test.";
const TUNED_ON: &str = "‡ Tuned on some of these patients. Its settings were chosen with their help, so this \
    score is probably too high.";
const BEST_OF_GRID: &str = "§ The best setting of its grid. It was chosen on its own test data, so this score \
    is probably too high. For a fair score, add `choose: {folds: 5}` to the grid, and cite the row that ends in \
    [chosen].";

/// All that stands above the first results.
pub fn warnings(results: &Results<'_>) -> Vec<String> {
    let mut warnings = Vec::new();
    if let Some(shard) = results.description.shard {
        let (index, count) = (shard.index, shard.count);
        warnings.push(format!(
            "This is only shard {index}/{count}, which is one part of the run. To merge all parts, run: qrsbench report \
             DIR... --out DIR"
        ));
    }
    if results.failed > 0 {
        warnings.push(format!(
            "{} of {} failed. A job is one detector on one signal. The beats of a failed job count as missed. \
             The section \"Failed jobs\" gives the causes.",
            results.failed,
            counted(results.description.jobs, "job")
        ));
    }
    for dataset in results.study.datasets.iter().filter(|dataset| dataset.records.is_empty()) {
        let advice = dataset.fetch_command.as_ref().map(|command| format!(" To get them, run: {command}"));
        warnings.push(format!(
            "{} was not run, because its records are missing.{}",
            dataset.label,
            advice.unwrap_or_default()
        ));
    }
    warnings.extend(cautions(results));
    warnings
}

/// What may make the scores wrong or unfair.
pub fn cautions(results: &Results<'_>) -> Vec<String> {
    let stored = &results.description.cautions;
    let mut cautions: Vec<String> = stored.iter().take(MAX_CAUTIONS).cloned().collect();
    if stored.len() > MAX_CAUTIONS {
        cautions.push(format!("manifest.json has {} more such warnings.", stored.len() - MAX_CAUTIONS));
    }
    cautions
}

/// The meaning of each word and flag that the tables use, and each detector's own caveat.
pub fn explanations(results: &Results<'_>) -> Vec<String> {
    let described = &results.study.detectors;
    let has_any = |records: &[Vec<String>]| records.iter().any(|records| !records.is_empty());
    let mut notes = vec![SCORES.to_owned()];
    if results.has_added_noise() {
        notes.push(CLEAN_SIGNAL.to_owned());
    }
    if described.iter().any(|detector| detector.kind == DetectorKind::Tuned) {
        notes.push(TUNED.to_owned());
    }
    if described.iter().any(|detector| detector.kind == DetectorKind::Peer) {
        notes.push(PEER.to_owned());
    }
    if described.iter().any(|detector| detector.is_stored) {
        notes.push(STORED.to_owned());
    }
    notes.extend(not_run::note(results));
    if results.study.detectors.iter().any(|detector| has_any(&detector.training.records)) {
        notes.push(TRAINED_ON.to_owned());
    }
    if described.iter().filter_map(|detector| detector.tuning.as_ref()).any(|tuning| has_any(&tuning.records)) {
        notes.push(TUNED_ON.to_owned());
    }
    if results.groups.keys().any(|&key| results.is_best_of_grid(key)) {
        notes.push(BEST_OF_GRID.to_owned());
    }
    for caveat in
        distinct(described.iter().map(|detector| &detector.caveat)).into_iter().filter(|text| !text.is_empty())
    {
        let with_caveat = described.iter().filter(|detector| detector.caveat == *caveat);
        let names: Vec<String> = with_caveat.map(|detector| detector.short_label.clone()).collect();
        notes.push(format!("{}: {caveat}", listed(&distinct(names.iter()).into_iter().cloned().collect::<Vec<_>>())));
    }
    let with_caveat =
        results.study.datasets.iter().filter(|dataset| !dataset.caveat.is_empty() && !dataset.records.is_empty());
    for (caveat, labels) in grouped(with_caveat.map(|dataset| (&dataset.caveat, dataset.label.clone()))) {
        notes.push(format!("{}: {caveat}", listed(&labels)));
    }
    notes.extend(super::methods::left_out(results));
    for (dataset, speed) in results.heart_speeds() {
        notes.push(format!(
            "The hearts of {dataset} are assumed to be {speed} times as fast as a human heart. The sampling rate that \
             the detectors were told is divided by {speed}, and so is every matching window."
        ));
    }
    notes.extend(long_stretches(results));
    notes
}

pub fn long_stretches(results: &Results<'_>) -> Option<String> {
    let mut found = Vec::new();
    for (key, group) in results.groups.iter().filter(|(key, _)| key.protocol == 0 && key.condition == CLEAN) {
        let dataset = &results.study.datasets[key.dataset];
        let Some(extremes) = &group.extremes else { continue };
        // Failed jobs have a warning of their own.
        if group.total.failed > 0 || dataset.reference == ReferenceKind::OwnClean {
            continue;
        }
        for (longest, what) in [(extremes.blind, "misses every beat"), (extremes.phantom, "reports only false beats")] {
            if let Some(longest) = longest.filter(|longest| longest.stretch.seconds >= LONG_STRETCH_S) {
                let (label, record) = (&results.study.detectors[key.detector].label, &dataset.records[longest.record]);
                found.push(format!(
                    "{label} {what} for {:.0} s in record {record} of {}",
                    longest.stretch.seconds, dataset.label
                ));
            }
        }
    }
    if found.is_empty() {
        return None;
    }
    let more = found.split_off(found.len().min(MAX_NAMED_STRETCHES)).len();
    if more > 0 {
        found.push(format!("and {} like these", counted(more, "more case")));
    }
    Some(format!("Some mistakes last a long time: {}. See \"{}\".", found.join("; "), extremes::TITLE))
}
