//! One record in memory.

use std::path::Path;
use std::sync::OnceLock;

use qrsbench_api::Millis;
use qrsbench_api::front::option;
use qrsbench_noise::{SignalSize, lead_seed};
use qrsbench_records::{Lead, LeadChoice, LeadInfo, Marks, Source};
use qrsbench_score::Protocol;

use super::context::Run;
use super::failure::Failure;
use super::inputs::Input;
use crate::pace::implausible_pace;
use crate::panics;
use crate::plan::{Change, Dataset, LoadedNoise, RecordFile};
use crate::species::Species;

pub struct LoadedRecord<'a> {
    pub run: &'a Run<'a>,
    pub dataset: &'a Dataset,
    pub file: &'a RecordFile,
    pub source: Option<Source>,
    /// The config's protocols, with the windows of the dataset's species.
    pub protocols: Vec<Protocol>,
    /// Whether the leads already have their noise in them.
    pub holds_noise: bool,
    /// The leads that any job needs.
    leads: Result<Vec<LoadedLead>, Failure>,
}

pub struct LoadedLead {
    pub lead: Lead,
    size: OnceLock<SignalSize>,
    checksum: OnceLock<String>,
}

impl LoadedLead {
    /// A lead of an unknown unit is taken to be in mV.
    pub fn mv_per_unit(&self) -> f64 {
        self.lead.info.millivolts_per_unit().unwrap_or(1.0)
    }

    /// It is of the samples themselves, so it covers every file and option that they came from.
    pub fn checksum(&self) -> &str {
        self.checksum.get_or_init(|| self.lead.checksum())
    }
}

pub fn open(dataset: &Dataset, file: &RecordFile) -> Result<Source, Failure> {
    Ok(panics::catch(|| Source::open(&file.path, &dataset.config.text))??)
}

impl<'a> LoadedRecord<'a> {
    /// Reads the leads of `inputs`, and all leads if detectors must vote on the reference.
    pub fn read(
        run: &'a Run<'a>,
        dataset: &'a Dataset,
        file: &'a RecordFile,
        source: Result<Source, Failure>,
        inputs: &[Input],
    ) -> Self {
        let protocols = run.plan.config.protocols.iter().map(|rules| dataset.config.species.protocol(rules)).collect();
        let mut record =
            Self { run, dataset, file, source: None, protocols, holds_noise: false, leads: Ok(Vec::new()) };
        match source {
            Ok(source) => {
                record.leads = record.read_leads(&source, inputs);
                record.source = Some(source);
            }
            Err(failure) => record.leads = Err(failure),
        }
        record.caution_about_pace();
        record
    }

    pub fn species(&self) -> Species {
        self.dataset.config.species
    }

    fn caution_about_pace(&self) {
        let Ok(leads) = &self.leads else { return };
        // The generated records are fast on purpose.
        let Some(first) = leads.first().filter(|_| !self.dataset.config.is_synthetic()) else { return };
        if let Some(fault) = implausible_pace(first.lead.signal(), self.species(), None) {
            self.run.caution(format!(
                "Record {} of {}: {fault}. For an animal, give the dataset `species:`, or use {}. If the \
                 sampling rate is wrong, give the dataset `fs:`.",
                self.file.name,
                self.dataset.config.label,
                option("species")
            ));
        }
    }

    fn read_leads(&self, source: &Source, inputs: &[Input]) -> Result<Vec<LoadedLead>, Failure> {
        let mut indices: Vec<usize> = inputs.iter().flat_map(Input::known_leads).map(|lead| lead.index).collect();
        if self.dataset.needs_panel() {
            indices.extend(source.select(&LeadChoice::All).unwrap_or_default());
        }
        indices.sort_unstable();
        indices.dedup();
        let record = panics::catch(|| source.read::<f32>(&indices))??;

        let mut notes = source.notes.clone();
        if source.infers_lead() {
            notes.extend(record.leads.iter().map(|lead| source.describe(&lead.info)));
        }
        // What the catalogue knows of a database was not inferred.
        notes.retain(|_| self.dataset.database.is_none_or(|database| database.columns().is_none()));
        notes.iter().for_each(|note| self.run.observer.note(&format!("{}: {note}", self.file.path.display())));
        record.warnings.into_iter().for_each(|warning| self.run.warn(warning));
        record.files.iter().for_each(|file| self.run.note_input(file));

        let mut leads = Vec::new();
        for mut lead in record.leads {
            if let Some(seconds) = self.dataset.config.duration_s {
                lead.samples.truncate(lead.info.fs.sample_at(seconds));
            }
            self.dataset.config.gaps.apply(&mut lead.samples);
            leads.push(LoadedLead { lead, size: OnceLock::new(), checksum: OnceLock::new() });
        }
        Ok(leads)
    }

    /// The samples of these leads.
    pub fn leads(&self, wanted: &[LeadInfo]) -> Result<Vec<&LoadedLead>, Failure> {
        let loaded = self.leads.as_ref().map_err(Failure::clone)?;
        Ok(wanted.iter().filter_map(|info| loaded.iter().find(|lead| lead.lead.info.index == info.index)).collect())
    }

    /// The number of samples in a lead that could be read.
    pub fn len(&self, lead: &LeadInfo) -> Option<usize> {
        Some(self.leads(std::slice::from_ref(lead)).ok()?.first()?.lead.samples.len())
    }

    /// Reads a file of marks onto `lead`'s time axis.
    pub fn read_marks(&self, path: &Path, lead: &LeadInfo) -> Result<Marks, Failure> {
        let rate = self.source.as_ref().map_or(lead.fs, |source| source.annotation_rate(lead));
        let (marks, warnings) = Marks::read_with_warnings(path, rate, lead.fs, self.dataset.config.index_base)?;
        warnings.iter().for_each(|warning| self.run.warn(format!("{}: {warning}", path.display())));
        marks.file.iter().for_each(|file| self.run.note_input(file));
        marks.notes.iter().for_each(|note| self.run.observer.note(&format!("{}: {note}", path.display())));
        Ok(self.end_marks(marks, path, lead))
    }

    /// Drops those marks of the file at `path` that lie too late to count.
    pub fn end_marks(&self, marks: Marks, path: &Path, lead: &LeadInfo) -> Marks {
        let mut marks = self.within_duration(marks, lead);
        // A beat just beyond the end may still pair with one inside the record.
        let widest_ms =
            self.protocols.iter().map(|rules| rules.window_ms).fold(Protocol::default().window_ms, f64::max);
        let window = lead.fs.samples(Millis(widest_ms));
        if let Some(len) = self.len(lead)
            && let Some(warning) = marks.cut_at(len + window)
        {
            self.run.warn(format!("{}: {warning}", path.display()));
        }
        marks
    }

    /// The marks that the record's own file holds.
    pub fn own_marks(&self, source: &Source, lead: &LeadInfo) -> Result<Option<Marks>, Failure> {
        let Some(column) = &self.dataset.config.beat_column else {
            return Ok(source.own_marks_counting_from(lead, self.dataset.config.index_base)?);
        };
        // Several ones in a row are one beat.
        let beats = source.runs_of_ones(column, lead.fs)?.into_iter().map(|run| run.start().midpoint(*run.end()));
        Ok(Some(Marks::of_beats(beats)))
    }

    /// Puts the noise of one condition into the leads themselves, after which they serve no other condition.
    pub fn add_noise_in_place(&mut self, condition: usize) {
        let condition = self.run.plan.conditions[condition];
        let (Some((index, level)), Ok(leads)) = (condition.noise, &self.leads) else { return };
        let noise = &self.run.plan.noises[index];
        let Change::Added(kind, schedule) = &noise.change else { return };
        let mut measured = Vec::new();
        for lead in leads {
            // The keys of stored detections are made from the clean samples.
            lead.checksum();
            measured.push((*self.signal_size(lead), self.noise_seed(lead, noise, condition.seed)));
        }
        let added = self.leads.iter_mut().flatten().zip(measured).try_for_each(|(loaded, (size, seed))| {
            if !schedule.reaches(loaded.lead.samples.len(), loaded.lead.info.fs) {
                return Err(Failure::EndsBeforeNoise);
            }
            Ok(kind.add_in_place(&mut loaded.lead, &size, level, *schedule, seed)?)
        });
        self.holds_noise = true;
        if let Err(failure) = added {
            self.leads = Err(failure);
        }
    }

    /// The seed of one lead's noise.
    pub fn noise_seed(&self, lead: &LoadedLead, noise: &LoadedNoise, seed: u64) -> u64 {
        lead_seed(
            seed,
            self.file.noise_name.as_ref().unwrap_or(&self.file.name),
            lead.lead.info.index,
            &noise.config.description(),
        )
    }

    /// Drops the marks after the dataset's `duration_s`.
    pub fn within_duration(&self, mut marks: Marks, lead: &LeadInfo) -> Marks {
        if let Some(seconds) = self.dataset.config.duration_s {
            marks.cut_at(lead.fs.sample_at(seconds));
        }
        marks
    }

    /// It is measured at the dataset's own marks, whatever the config scores against, so scoring never changes noise.
    pub fn signal_size<'l>(&self, lead: &'l LoadedLead) -> &'l SignalSize {
        lead.size.get_or_init(|| {
            let info = &lead.lead.info;
            let annotator = self.dataset.database.and_then(|database| database.beats);
            let marks = match self.dataset.marks_file(self.file, annotator, Some(info)) {
                Some(path) => self.read_marks(&path, info).ok(),
                None => self.source.as_ref().and_then(|source| self.own_marks(source, info).ok()?),
            };
            SignalSize::of(&lead.lead, marks.as_ref())
        })
    }
}
