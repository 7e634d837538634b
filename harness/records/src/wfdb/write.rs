//! Writing a record.

use std::fmt::Write;
use std::path::Path;

use crate::files::{self, AtomicFile, with_suffix};
use crate::{Error, Lead, Result};

/// Writes `stem.hea` and `stem.dat` in format 16. Each lead gets the largest round gain at which it does not clip.
/// Every lead's rate must be a multiple of the slowest's.
pub fn write_record(stem: &Path, leads: &[Lead], comments: &[String]) -> Result<()> {
    write_record_at_gain(stem, leads, comments, None)
}

/// The same with a given `gain` for every lead.
#[doc(hidden)]
pub fn write_record_at_gain(stem: &Path, leads: &[Lead], comments: &[String], gain: Option<f64>) -> Result<()> {
    let name = stem.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c)) {
        return Err(Error::new(stem, "a WFDB record's name holds only letters, digits, _ and -; choose another"));
    }
    let frame_rate = leads.iter().map(|lead| lead.info.fs.0).fold(f64::INFINITY, f64::min);
    let ratios = leads.iter().map(|lead| lead.info.fs.0 / frame_rate);
    if leads.is_empty() || ratios.clone().any(|ratio| (ratio - ratio.round()).abs() > 1e-9) {
        return Err(Error::new(stem, "these leads' rates do not fit in one WFDB record; choose leads of one rate"));
    }
    let per_frame: Vec<usize> = ratios.map(|ratio| ratio.round() as usize).collect();
    let frames = leads.iter().zip(&per_frame).map(|(lead, count)| lead.samples.len() / count).min().unwrap_or(0);
    let gains: Vec<f64> = leads.iter().map(|lead| gain.unwrap_or_else(|| gain_for(&lead.samples))).collect();
    let stored = |lead: usize, sample: f32| match sample.is_finite() {
        true => (f64::from(sample) * gains[lead]).round() as i16,
        false => i16::MIN,
    };

    let mut data = AtomicFile::create(&with_suffix(stem, "dat"))?;
    let mut checksums = vec![0i16; leads.len()];
    for frame in 0..frames {
        for (index, (lead, count)) in leads.iter().zip(&per_frame).enumerate() {
            for &sample in &lead.samples[frame * count..][..*count] {
                checksums[index] = checksums[index].wrapping_add(stored(index, sample));
                data.append(&stored(index, sample).to_le_bytes())?;
            }
        }
    }
    data.commit()?;

    let one_line = |text: &str| text.replace(char::is_control, " ");
    let mut header = format!("{name} {} {frame_rate} {frames}\n", leads.len());
    for (index, lead) in leads.iter().enumerate() {
        let format = if per_frame[index] > 1 { format!("16x{}", per_frame[index]) } else { "16".to_owned() };
        let unit = lead.info.unit.replace(['µ', 'μ'], "u").replace(char::is_whitespace, "_");
        let unit = if unit.is_empty() { "NU" } else { &unit };
        let first = lead.samples.first().map_or(0, |&sample| stored(index, sample));
        let (gain, checksum, label) = (gains[index], checksums[index], one_line(&lead.info.name));
        let _ = writeln!(header, "{name}.dat {format} {gain}(0)/{unit} 16 0 {first} {checksum} 0 {label}");
    }
    header.extend(comments.iter().map(|comment| format!("# {}\n", one_line(comment))));
    files::write(&with_suffix(stem, "hea"), header)
}

/// 1 or 2 times a power of ten, so that samples first stored at the usual gains are kept exactly.
fn gain_for(samples: &[f32]) -> f64 {
    let largest =
        samples.iter().filter(|sample| sample.is_finite()).fold(0.0, |largest, sample| sample.abs().max(largest));
    let most = f64::from(i16::MAX) / f64::from(if largest > 0.0 { largest } else { 1.0 });
    let power = 10f64.powi(most.log10().floor() as i32);
    if 2.0 * power <= most { 2.0 * power } else { power }
}
