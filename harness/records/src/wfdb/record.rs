//! A whole record: one header, or a chain of segments.

use std::path::{Path, PathBuf};

use qrsbench_api::Hertz;

use super::channel::Channel;
use super::formats::Format;
use super::header::{Header, SignalSpec};
use super::signal_file;
use crate::files::{self, InputFile};
use crate::{Error, Lead, LeadInfo, Record, Result, Sample, limits};

pub(crate) struct WfdbRecord {
    top: HeaderFile,
    /// The record's signals: the top header's own, or those of the layout segment or the first real one.
    signals: Vec<SignalSpec>,
}

struct HeaderFile {
    header: Header,
    input: InputFile,
}

impl HeaderFile {
    fn read(path: &Path) -> Result<Self> {
        let bytes = files::read(path, limits::HEADER_BYTES)?;
        Ok(Self { header: Header::parse(path, &bytes)?, input: InputFile::of(path, &bytes) })
    }

    fn beside(&self, name: &str) -> PathBuf {
        self.input.path.with_file_name(name)
    }

    fn segment(&self, name: &str) -> Result<Self> {
        let segment = Self::read(&self.beside(&format!("{name}.hea")))?;
        if !segment.header.segments.is_empty() || segment.header.frame_rate != self.header.frame_rate {
            let problem = "a segment must have its record's rate and no segments of its own; correct the header";
            return Err(Error::new(&segment.input.path, problem));
        }
        Ok(segment)
    }

    /// Appends signal `signals[i]` to `record.leads[i]`, where there is one.
    fn append<T: Sample>(
        &self,
        signals: &[Option<usize>],
        frames: Option<usize>,
        record: &mut Record<T>,
    ) -> Result<()> {
        let mut first = 0;
        for specs in self.header.signals.chunk_by(|a, b| a.file == b.file) {
            let mut channels = Vec::new();
            for (lead, signal) in record.leads.iter_mut().zip(signals) {
                if let Some(signal) = signal
                    && (first..first + specs.len()).contains(signal)
                {
                    let position = signal - first;
                    channels.push(Channel::new(position, &specs[position], &mut lead.samples));
                }
            }
            first += specs.len();
            if !channels.is_empty() && specs[0].format != Format::Null && specs[0].file != "~" {
                let path = self.beside(&specs[0].file);
                record.files.push(signal_file::read(&path, specs, frames, channels, &mut record.warnings)?);
            }
        }
        Ok(())
    }
}

impl WfdbRecord {
    pub fn open(path: &Path) -> Result<Self> {
        let top = HeaderFile::read(path)?;
        let signals = match top.header.segments.iter().find(|segment| segment.name != "~") {
            Some(first) => top.segment(&first.name)?.header.signals,
            None => top.header.signals.clone(),
        };
        Ok(Self { top, signals })
    }

    pub fn frame_rate(&self) -> Hertz {
        self.top.header.frame_rate
    }

    pub fn stated_len(&self, lead: &LeadInfo) -> Option<usize> {
        self.top.header.frames?.checked_mul(self.signals.get(lead.index)?.samples_per_frame)
    }

    pub fn leads(&self) -> Vec<LeadInfo> {
        let info = |(index, spec): (usize, &SignalSpec)| LeadInfo {
            index,
            name: spec.name.clone(),
            unit: spec.unit.clone(),
            fs: Hertz(self.frame_rate().0 * spec.samples_per_frame as f64),
        };
        self.signals.iter().enumerate().map(info).collect()
    }

    pub fn read<T: Sample>(&self, leads: Vec<LeadInfo>) -> Result<Record<T>> {
        let indices: Vec<usize> = leads.iter().map(|lead| lead.index).collect();
        let leads = leads.into_iter().map(|info| Lead { info, samples: Vec::new() }).collect();
        let mut record = Record { leads, files: vec![self.top.input.clone()], warnings: Vec::new() };
        let mut implied = vec![0; indices.len()];
        let header = &self.top.header;
        if header.segments.is_empty() {
            self.top.append(&indices.iter().copied().map(Some).collect::<Vec<_>>(), header.frames, &mut record)?;
            self.pad(&mut record, header.frames.unwrap_or(0), &mut implied)?;
            return Ok(record);
        }

        // A first segment of no length only lists the signals; the others then hold any of them, in any order.
        let variable_layout = header.segments[0].frames == 0;
        let mut frames: usize = 0;
        for segment in &header.segments {
            if segment.name != "~" {
                let file = self.top.segment(&segment.name)?;
                let signals = indices.iter().map(|&index| self.find(index, &file, variable_layout));
                let signals: Vec<Option<usize>> = signals.collect::<Result<_>>()?;
                if segment.frames > 0 {
                    file.append(&signals, Some(segment.frames), &mut record)?;
                }
                record.files.push(file.input);
            }
            frames = frames.saturating_add(segment.frames);
            self.pad(&mut record, frames, &mut implied)?;
        }
        Ok(record)
    }

    /// Where the record's signal `index` is in a segment.
    fn find(&self, index: usize, segment: &HeaderFile, by_name: bool) -> Result<Option<usize>> {
        let (wanted, signals) = (&self.signals[index], &segment.header.signals);
        let namesakes_before = self.signals[..index].iter().filter(|spec| spec.name == wanted.name).count();
        let found = if by_name {
            (0..signals.len()).filter(|&i| signals[i].name == wanted.name).nth(namesakes_before)
        } else {
            (index < signals.len()).then_some(index)
        };
        if found.is_some_and(|found| signals[found].samples_per_frame != wanted.samples_per_frame) {
            let problem = format!("`{}` has a different rate here than in the rest of the record", wanted.name);
            return Err(Error::new(&segment.input.path, problem));
        }
        Ok(found)
    }

    /// Fills each lead up to `frames` with gaps, counting them in `implied`.
    fn pad<T: Sample>(&self, record: &mut Record<T>, frames: usize, implied: &mut [usize]) -> Result<()> {
        for (lead, implied) in record.leads.iter_mut().zip(implied) {
            let len = frames.saturating_mul(self.signals[lead.info.index].samples_per_frame).max(lead.samples.len());
            *implied = implied.saturating_add(len - lead.samples.len());
            limits::check(&self.top.input.path, "samples of gaps", *implied, limits::IMPLIED_GAP_SAMPLES)?;
            lead.samples.resize(len, T::MISSING);
        }
        Ok(())
    }
}
