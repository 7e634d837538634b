//! Everything that is decided before a signal is read: records, detectors and noise conditions.

mod conditions;
mod dataset;
mod design;
mod detector;
mod downloads;
mod exposure;
mod folder;
mod labelled;
mod leads;
mod namesakes;
mod patients;
mod records;
mod study;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
pub(crate) use conditions::{CLEAN, Change, Condition, LoadedNoise};
pub(crate) use dataset::Dataset;
pub(crate) use detector::{MarkSource, PlannedDetector};
pub use downloads::{missing_data, records_present};
pub use folder::find_marks;
pub(crate) use folder::{RecordFile, find_marks_in};
pub use labelled::{LabelledLead, labelled_leads, leads_with_waves};
pub(crate) use leads::can_be_missing;
use qrsbench_records::catalogue::picks;

use self::exposure::RunData;
use self::study::Parts;
use crate::config::{DetectorSetup, Experiment, Reach};
use crate::contender::{Builder, Contender};
use crate::registry::Registry;
use crate::spec::Spec;
use crate::stored::DescribedStudy;

/// Records × lead choices × detectors × noise conditions.
const MAX_JOBS: usize = 10_000_000;

/// A config whose records have been found and whose detectors are ready to run.
pub struct PlannedRun {
    /// The config that it was made from.
    pub config: Experiment,
    pub(crate) data: PathBuf,
    pub(crate) datasets: Vec<Dataset>,
    pub(crate) detectors: Vec<PlannedDetector>,
    /// The detectors that vote on automatic references. It is empty if there is none to make.
    pub(crate) panel: Vec<Contender>,
    pub(crate) noises: Vec<LoadedNoise>,
    /// The clean signal comes first.
    pub(crate) conditions: Vec<Condition>,
    pub(crate) study: DescribedStudy,
    /// The warnings that belong beside the scores.
    pub(crate) cautions: Vec<String>,
    /// What the user should know before the run starts.
    pub warnings: Vec<String>,
}

impl PlannedRun {
    /// `data` holds one folder for each database.
    pub fn new(mut config: Experiment, registry: &Registry, data: &Path) -> Result<Self> {
        let (mut warnings, mut datasets, mut cautions) = (config.warnings.clone(), Vec::new(), Vec::new());
        for dataset in &config.datasets {
            let mut dataset = Dataset::resolve(dataset, data, &mut warnings)?;
            cautions.extend(leads::leave_out_missing(&mut dataset, &config.detectors)?);
            datasets.push(dataset);
        }
        namesakes::tell_apart(&mut datasets);
        warnings.extend(undrawn_records(&config, &datasets));

        let noises: Vec<_> = config.noise.iter().map(|noise| LoadedNoise::load(noise, data)).collect::<Result<_>>()?;
        check_size(&config, &datasets, conditions::count(&noises))?;
        let conditions = conditions::list(&noises, config.seed);

        let folder = config.folder().to_owned();
        let mut builder = Builder::new(registry, &folder);
        let detectors = detector::start_all(&config, &mut builder, &mut cautions)?;
        config.detectors = detectors.iter().map(|detector| detector.config.clone()).collect();
        let mut panel = Vec::new();
        if datasets.iter().any(Dataset::needs_panel) {
            for voter in registry.entries().iter().filter(|entry| entry.votes) {
                panel.push(builder.start(&DetectorSetup::new(Spec::named(voter.name), Reach::Name))?);
            }
        }

        let run_data = &RunData { datasets: &datasets, noises: &config.noise };
        for detector in &detectors {
            cautions.extend(design::unknown_names(&detector.config, run_data));
            cautions.extend(detector.contender().iter().flat_map(|contender| contender.warnings.clone()));
        }
        // The points of a grid have the same ones.
        cautions.sort();
        cautions.dedup();
        warnings.extend(cautions.iter().cloned());

        let parts = Parts { run_data, detectors: &detectors, panel: &panel, noises: &noises, conditions: &conditions };
        let study = study::describe(&config, registry, parts)?;
        Ok(Self {
            config,
            data: data.to_owned(),
            datasets,
            detectors,
            panel,
            noises,
            conditions,
            study,
            cautions,
            warnings,
        })
    }
}

fn undrawn_records(config: &Experiment, datasets: &[Dataset]) -> Vec<String> {
    let is_in_run =
        |asked: &str| datasets.iter().flat_map(|dataset| &dataset.records).any(|record| picks(asked, &record.name));
    let mut warnings = Vec::new();
    for drawing in &config.drawings {
        if let Some(absent) = drawing.records.iter().find(|asked| !is_in_run(asked)) {
            warnings.push(
                drawing.node.error(format!("record `{absent}` is not in this run, so it is not drawn")).to_string(),
            );
        }
    }
    warnings
}

fn check_size(config: &Experiment, datasets: &[Dataset], conditions: usize) -> Result<()> {
    let inputs: usize = datasets.iter().map(|dataset| dataset.records.len() * dataset.config.leads.len()).sum();
    let jobs = inputs.max(1).saturating_mul(config.detectors.len()).saturating_mul(conditions);
    let file = config.file.display();
    ensure!(jobs <= MAX_JOBS, "{file}: makes {jobs} jobs, over the limit of {MAX_JOBS}; split it into smaller configs");
    Ok(())
}
