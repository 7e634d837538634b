//! Decoding one signal file, a block at a time.

use std::io::Read;
use std::path::Path;

use super::{Format, SignalSpec, flac};
use crate::files::{HashingReader, InputFile};
use crate::{Error, Result, Sample, limits};

/// About this many samples are unpacked at once.
const BLOCK_SAMPLES: usize = 16_384;

/// Turns one signal's stored values into physical ones, at the end of `out`.
pub(super) struct Channel<'a, T> {
    /// The signal's place among those of its file.
    pub position: usize,
    spec: &'a SignalSpec,
    out: &'a mut Vec<T>,
    start: usize,
    previous: i32,
    sum: i32,
}

impl<'a, T: Sample> Channel<'a, T> {
    pub fn new(position: usize, spec: &'a SignalSpec, out: &'a mut Vec<T>) -> Self {
        Self { position, spec, start: out.len(), out, previous: spec.initial_value, sum: 0 }
    }

    pub fn push(&mut self, stored: &mut [i32]) {
        if self.spec.format == Format::Differences {
            for value in stored.iter_mut() {
                self.previous = self.previous.wrapping_add(*value);
                *value = self.previous;
            }
        }
        self.sum = stored.iter().fold(self.sum, |sum, &value| sum.wrapping_add(value));
        let (invalid, baseline, gain) = (self.spec.format.invalid(), self.spec.baseline as f64, self.spec.gain);
        self.out.extend(stored.iter().map(|&value| {
            let physical = T::from_f64((f64::from(value) - baseline) / gain);
            if value == invalid { T::MISSING } else { physical }
        }));
    }

    pub fn frames_read(&self) -> usize {
        (self.out.len() - self.start) / self.spec.samples_per_frame
    }

    /// Removes the skew, and says so if the checksum is wrong.
    fn finish(self, path: &Path, length_stated: bool) -> Option<String> {
        let samples = &mut self.out[self.start..];
        let skew = self.spec.skew.saturating_mul(self.spec.samples_per_frame).min(samples.len());
        if skew > 0 {
            samples[..skew].fill(T::MISSING);
            samples.rotate_left(skew);
        }
        let stated = self.spec.checksum.filter(|&stated| length_stated && stated as i16 != self.sum as i16)?;
        Some(format!(
            "{}: the checksum of `{}` is {}, but its header says {stated}; the file may be damaged",
            path.display(),
            self.spec.name,
            self.sum as i16
        ))
    }
}

/// Reads `frames` frames, or all there are, of the file that holds `specs`.
pub(super) fn read<T: Sample>(
    path: &Path,
    specs: &[SignalSpec],
    frames: Option<usize>,
    mut channels: Vec<Channel<'_, T>>,
    warnings: &mut Vec<String>,
) -> Result<InputFile> {
    let format = specs[0].format;
    if specs.iter().any(|spec| spec.format != format) {
        return Err(Error::new(path, "its header gives it more than one format; correct the header"));
    }
    let mut file = HashingReader::open(path)?;
    match format {
        Format::Flac { .. } => flac::read(path, &mut file, specs, frames, &mut channels)?,
        _ => read_packed(path, &mut file, specs, frames, &mut channels)?,
    }
    warnings.extend(channels.into_iter().filter_map(|channel| channel.finish(path, frames.is_some())));
    file.finish()
}

pub(super) fn truncated(path: &Path, found: usize, stated: usize) -> Error {
    Error::new(
        path,
        format!("is truncated: it holds {found} of the {stated} frames that its header states; get the file again"),
    )
}

fn read_packed<T: Sample>(
    path: &Path,
    file: &mut HashingReader<'_>,
    specs: &[SignalSpec],
    frames: Option<usize>,
    channels: &mut [Channel<'_, T>],
) -> Result<()> {
    let format = specs[0].format;
    let frame_len: usize = specs.iter().map(|spec| spec.samples_per_frame).sum();
    let stored = (format.samples_in(file.len.saturating_sub(specs[0].byte_offset)) / frame_len as u64) as usize;
    let frames = frames.unwrap_or(stored);
    if frames > stored {
        return Err(truncated(path, stored, frames));
    }
    for channel in channels.iter_mut() {
        let samples = frames * channel.spec.samples_per_frame;
        limits::check(path, "samples in a lead", channel.out.len() + samples, limits::LEAD_SAMPLES)?;
        channel.out.reserve(samples);
    }
    file.skip(specs[0].byte_offset)?;

    // Six frames are a whole number of groups in every format.
    let block_frames = (BLOCK_SAMPLES / frame_len).next_multiple_of(6).max(6);
    let (mut bytes, mut unpacked, mut own) = (Vec::new(), Vec::new(), Vec::new());
    for first in (0..frames).step_by(block_frames) {
        let count = block_frames.min(frames - first) * frame_len;
        unpacked.resize(count.next_multiple_of(6), 0);
        bytes.resize(format.bytes_for(unpacked.len() as u64) as usize, 0);
        file.read_exact(&mut bytes[..format.bytes_for(count as u64) as usize]).map_err(Error::reading(path))?;
        format.unpack(&bytes, &mut unpacked);
        for channel in channels.iter_mut() {
            let offset: usize = specs[..channel.position].iter().map(|spec| spec.samples_per_frame).sum();
            let frames = unpacked[..count].chunks_exact(frame_len);
            own.clear();
            match channel.spec.samples_per_frame {
                1 => own.extend(frames.map(|frame| frame[offset])),
                several => frames.for_each(|frame| own.extend_from_slice(&frame[offset..offset + several])),
            }
            channel.push(&mut own);
        }
    }
    Ok(())
}
