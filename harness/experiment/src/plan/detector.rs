//! A detector of the plan: where its marks come from.

use anyhow::{Context, Result};
use qrsbench_api::TrainingData;
use qrsbench_records::files::sha256;

use crate::config::{DetectorSetup, Experiment, MarkFiles, Reach};
use crate::contender::{Builder, Contender};
use crate::error::ErrorKind;
use crate::peers;

pub struct PlannedDetector {
    pub config: DetectorSetup,
    pub marks: MarkSource,
}

pub enum MarkSource {
    Contender(Contender),
    Files(MarkFiles),
    /// It has no marks, but only the stored counts of the published field.
    Field,
}

impl PlannedDetector {
    pub fn new(config: &DetectorSetup, builder: &mut Builder<'_>) -> Result<Self> {
        let marks = if let Reach::Annotations(files) = &config.reach {
            if let Some(folder) = files.folder.as_ref().filter(|folder| !folder.is_dir()) {
                let problem = format!("{}: no such folder; paths are relative to the config", folder.display());
                return Err(ErrorKind::Missing.error(problem));
            }
            MarkSource::Files(files.clone())
        } else if config.is_stored {
            MarkSource::Field
        } else {
            MarkSource::Contender(builder.start(config)?)
        };
        Ok(Self { config: config.clone(), marks })
    }

    pub fn contender(&self) -> Option<&Contender> {
        match &self.marks {
            MarkSource::Contender(contender) => Some(contender),
            MarkSource::Files(_) | MarkSource::Field => None,
        }
    }

    pub fn fingerprint(&self) -> String {
        match &self.marks {
            MarkSource::Contender(contender) => contender.fingerprint.clone(),
            MarkSource::Files(files) => sha256(format!("{:?}", files.annotator).as_bytes()),
            MarkSource::Field => String::new(),
        }
    }

    /// What the detector itself says, and what the config adds.
    pub fn trained_on(&self) -> Vec<TrainingData> {
        let mut data = self.contender().map(Contender::trained_on).unwrap_or_default();
        data.extend(self.config.trained_on.iter().cloned());
        data
    }
}

/// The word `peers` means more packages in a later version, so a package that is missing costs only its own rows.
pub fn start_all(
    config: &Experiment,
    builder: &mut Builder<'_>,
    cautions: &mut Vec<String>,
) -> Result<Vec<PlannedDetector>> {
    let (mut started, mut failures) = (Vec::new(), Vec::new());
    for setup in &config.detectors {
        let package = peers::find(&setup.spec.name).filter(|_| setup.is_implied).map(|peer| peer.package);
        if failures.iter().any(|(failed, _)| Some(*failed) == package) {
            continue;
        }
        let context = || format!("{}: detector `{}`", config.file.display(), setup.spec);
        match (PlannedDetector::new(setup, builder).with_context(context), package) {
            (Ok(detector), _) => started.push(detector),
            (Err(error), Some(package)) => failures.push((package, error)),
            (Err(error), None) => return Err(error),
        }
    }
    let has_a_peer = started.iter().any(|detector| detector.config.is_implied && !detector.config.is_stored);
    for (package, error) in failures {
        if !has_a_peer {
            return Err(error);
        }
        let (title, requirements) = (package.title, package.requirements.join(" "));
        cautions.push(format!(
            "The peers of {title} are left out, as it did not start. Get it with `pip install {requirements}`."
        ));
    }
    Ok(started)
}
