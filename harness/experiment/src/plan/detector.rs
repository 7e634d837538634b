//! A detector of the plan: where its marks come from.

use anyhow::Result;
use qrsbench_api::TrainingData;
use qrsbench_records::files::sha256;

use crate::config::{DetectorSetup, MarkFiles, Reach};
use crate::contender::{Builder, Contender};
use crate::error::ErrorKind;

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
