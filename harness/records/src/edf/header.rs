//! The fixed-width text at the start of an EDF file.

use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::str::FromStr;

use crate::error::excerpt;
use crate::files::inner_extension;
use crate::{Error, Result, Sample, limits};

const BYTES_PER_PART: usize = 256;

pub struct Header {
    pub bytes: u64,
    /// The number of data records, here called blocks, as "record" means a whole recording everywhere else.
    pub blocks: usize,
    /// How many the header states, which is more than `blocks` if the file was cut.
    pub stated_blocks: usize,
    pub block_bytes: usize,
    pub block_seconds: f64,
    /// EDF+D: there may be time between blocks.
    pub discontinuous: bool,
    pub channels: Vec<Channel>,
}

pub struct Channel {
    pub label: String,
    pub unit: String,
    /// Its place in each block.
    pub bytes: Range<usize>,
    /// 2 in EDF, and 3 in BDF.
    sample_bytes: usize,
    scale: f64,
    offset: f64,
}

impl Channel {
    pub fn holds_annotations(&self) -> bool {
        self.label == "EDF Annotations" || self.label == "BDF Annotations"
    }

    pub fn samples_per_block(&self) -> usize {
        self.bytes.len() / self.sample_bytes
    }

    /// Adds the channel's part of `block` to `samples`, in physical units.
    pub fn decode<T: Sample>(&self, block: &[u8], samples: &mut Vec<T>) {
        let bytes = &block[self.bytes.clone()];
        let physical = |stored: i32| T::from_f64(f64::from(stored) * self.scale + self.offset);
        if self.sample_bytes == 2 {
            samples.extend(bytes.as_chunks().0.iter().map(|&pair| physical(i16::from_le_bytes(pair).into())));
        } else {
            samples
                .extend(bytes.as_chunks().0.iter().map(|&[a, b, c]| physical(i32::from_le_bytes([0, a, b, c]) >> 8)));
        }
    }

    pub fn check_calibration(&self, path: &Path) -> Result<()> {
        if !self.scale.is_normal() || !self.offset.is_finite() {
            let problem = format!("channel `{}` has an empty physical or digital range; export it again", self.label);
            return Err(Error::new(path, problem));
        }
        Ok(())
    }
}

impl Header {
    /// Reads the start of a file of `len` bytes.
    pub fn read(path: &Path, mut file: impl Read, len: u64) -> Result<Self> {
        let mut read = |count: usize| {
            let mut bytes = vec![0; count];
            let cut = |_| Error::new(path, "ends inside its header; it is truncated or not an EDF file");
            file.read_exact(&mut bytes).map(|()| bytes).map_err(cut)
        };
        let fixed = read(BYTES_PER_PART)?;
        // Some recorders put a date or a name in the place of the version, which is then no help in telling BDF.
        let has_edf_version = text(&fixed[..8]) == "0";
        let says_bdf = fixed[0] == 0xFF || fixed[192..].starts_with(b"24BIT") || fixed[192..].starts_with(b"BDF");
        let sample_bytes = if !has_edf_version && (says_bdf || inner_extension(path) == "bdf") { 3 } else { 2 };
        let count: usize = match number(path, &fixed[252..256], "number of signals") {
            Err(_) if !has_edf_version && !says_bdf => {
                return Err(Error::new(path, "does not start as an EDF or BDF file does; export it again"));
            }
            count => count?,
        };
        limits::check(path, "signals", count, limits::LEADS)?;
        let channels = parse_channels(path, &read(count * BYTES_PER_PART)?, count, sample_bytes)?;

        let block_seconds: f64 = number(path, &fixed[244..252], "duration of a data record")?;
        if !(1e-6..1e9).contains(&block_seconds) && !channels.iter().all(Channel::holds_annotations) {
            return Err(Error::new(path, format!("its data records last {block_seconds} s, which gives no rate")));
        }
        let bytes = ((count + 1) * BYTES_PER_PART) as u64;
        let block_bytes = channels.last().map_or(0, |channel| channel.bytes.end);
        let data_bytes = len.saturating_sub(bytes);
        let stored = data_bytes.checked_div(block_bytes as u64).unwrap_or(0) as usize;
        let ends_inside_block = data_bytes > (stored * block_bytes) as u64;
        // A recorder that was stopped early leaves -1 here.
        let stated_blocks = usize::try_from(number::<i64>(path, &fixed[236..244], "number of data records")?)
            .unwrap_or(stored + usize::from(ends_inside_block));
        let was_cut_while_written = stored > 0 && (ends_inside_block || 10 * stored >= 9 * stated_blocks);
        if stated_blocks > stored && !was_cut_while_written {
            let problem =
                format!("is truncated: it holds {stored} of its {stated_blocks} data records; get the file again");
            return Err(Error::new(path, problem));
        }
        let blocks = stated_blocks.min(stored);
        let discontinuous = fixed[192..].starts_with(b"EDF+D") || fixed[192..].starts_with(b"BDF+D");
        Ok(Self { bytes, blocks, stated_blocks, block_bytes, block_seconds, discontinuous, channels })
    }
}

/// Each field is stored for all channels before the next field.
fn parse_channels(path: &Path, bytes: &[u8], count: usize, sample_bytes: usize) -> Result<Vec<Channel>> {
    let mut end = 0;
    (0..count)
        .map(|index| {
            let field = |start: usize, width: usize| &bytes[start * count + index * width..][..width];
            // An unused channel may have no calibration; only one that is read must.
            let limit = |start| number(path, field(start, 8), "range").unwrap_or(f64::NAN);
            let [physical_min, physical_max, digital_min, digital_max] = [104, 112, 120, 128].map(limit);
            let scale = (physical_max - physical_min) / (digital_max - digital_min);
            let start = end;
            end += sample_bytes * number::<usize>(path, field(216, 8), "number of samples in a data record")?;
            let (label, unit) = (text(field(0, 16)), text(field(96, 8)));
            Ok(Channel {
                label,
                unit,
                bytes: start..end,
                sample_bytes,
                scale,
                offset: physical_min - digital_min * scale,
            })
        })
        .collect()
}

/// The standard asks for ASCII, but µ turns up in both UTF-8 and Latin-1.
fn text(field: &[u8]) -> String {
    let decoded =
        String::from_utf8(field.to_vec()).unwrap_or_else(|_| field.iter().map(|&byte| char::from(byte)).collect());
    decoded.trim_matches([' ', '\0']).to_owned()
}

fn number<T: FromStr>(path: &Path, field: &[u8], what: &str) -> Result<T> {
    let field = text(field);
    let invalid =
        |_| Error::new(path, format!("`{}` is not a valid {what}; the EDF header is damaged", excerpt(&field)));
    field.replace(',', ".").parse().map_err(invalid)
}
