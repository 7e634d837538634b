//! A dataset's leads with their beats, for training.

use std::ops::Range;
use std::path::Path;

use anyhow::{Result, ensure};
use qrsbench_records::{Lead, Marks, Source};

use super::dataset::Dataset;
use crate::config::DatasetConfig;

/// One lead with its reference marks.
pub struct LabelledLead {
    /// The name of its record.
    pub record: String,
    /// The samples.
    pub lead: Lead,
    /// The reference marks.
    pub marks: Marks,
    /// The samples that the marks cover.
    pub annotated: Range<usize>,
}

/// Every chosen lead that has beat marks.
pub fn labelled_leads(config: &DatasetConfig, data: &Path) -> Result<Vec<LabelledLead>> {
    read(config, data, Dataset::beat_annotator)
}

/// The same, with the marks of waves if they have a file of their own.
#[doc(hidden)]
pub fn leads_with_waves(config: &DatasetConfig, data: &Path) -> Result<Vec<LabelledLead>> {
    read(config, data, |dataset| dataset.wave_annotator().or(dataset.beat_annotator()))
}

fn read(config: &DatasetConfig, data: &Path, annotator: fn(&Dataset) -> Option<&str>) -> Result<Vec<LabelledLead>> {
    let dataset = Dataset::resolve(config, data, &mut Vec::new())?;
    let mut found = Vec::new();
    for record in &dataset.records {
        let source = Source::open(&record.path, &config.text)?;
        let indices: Vec<Vec<usize>> =
            config.leads.iter().map(|choice| source.select(choice)).collect::<Result<_, _>>()?;
        for lead in source.read::<f32>(&indices.concat())?.leads {
            let marks = match dataset.marks_file(record, annotator(&dataset), Some(&lead.info)) {
                Some(path) => Marks::read_counting_from(
                    &path,
                    source.annotation_rate(&lead.info),
                    lead.info.fs,
                    dataset.config.index_base,
                )?,
                None => source.own_marks_counting_from(&lead.info, dataset.config.index_base)?.unwrap_or_default(),
            };
            let (Some(first), Some(last)) = (marks.marks.first(), marks.marks.last()) else { continue };
            let span_only = dataset.database.is_some_and(|database| database.marked_span_only);
            let annotated = if span_only { first.sample..last.sample } else { 0..lead.samples.len() };
            found.push(LabelledLead { record: record.name.clone(), lead, marks, annotated });
        }
    }
    ensure!(!found.is_empty(), config.node.error(format!("{} has no beat marks to train on", config.label)));
    Ok(found)
}
