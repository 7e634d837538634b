//! Writing a signal for a program that reads a file.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use qrsbench_api::Signal;
use qrsbench_records::{Lead, LeadInfo, Result, files, wfdb};

use crate::config::InputFormat;

/// Writes `signal` as `stem` with the format's ending, and returns that path. With a `gain`, it is in counts.
pub fn write(stem: &Path, signal: Signal<'_>, format: InputFormat, gain: Option<f64>) -> Result<PathBuf> {
    let (ending, content) = match format {
        InputFormat::Text => ("txt", as_lines(signal, false)),
        InputFormat::Csv => ("csv", as_lines(signal, true)),
        InputFormat::Mat => ("mat", as_matlab(signal)),
        InputFormat::Wfdb => {
            let info = LeadInfo { index: 0, name: "ECG".to_owned(), unit: "mV".to_owned(), fs: signal.fs };
            let samples =
                signal.samples.iter().map(|&sample| (f64::from(sample) / gain.unwrap_or(1.0)) as f32).collect();
            wfdb::write_record_at_gain(stem, &[Lead { info, samples }], &[], gain)?;
            return Ok(files::with_suffix(stem, "hea"));
        }
    };
    let path = files::with_suffix(stem, ending);
    files::write(&path, content)?;
    Ok(path)
}

fn as_lines(signal: Signal<'_>, with_time: bool) -> Vec<u8> {
    let mut text = String::from(if with_time { "time_s,ecg\n" } else { "" });
    for (index, sample) in signal.samples.iter().enumerate() {
        if with_time {
            let _ = write!(text, "{:.6},", signal.fs.seconds(index));
        }
        let _ = writeln!(text, "{sample}");
    }
    text.into_bytes()
}

/// Version 4 of the format, which MATLAB, Octave, SciPy and R all read.
fn as_matlab(signal: Signal<'_>) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (name, values) in
        [("val\0", signal.samples.iter().map(|&sample| sample.into()).collect()), ("fs\0", vec![signal.fs.0])]
    {
        // The type, the rows, the columns, whether it is complex, and the length of the name.
        bytes.extend([0, 1, values.len(), 0, name.len()].iter().flat_map(|&field| (field as u32).to_le_bytes()));
        bytes.extend(name.bytes().chain(values.iter().flat_map(|value| value.to_le_bytes())));
    }
    bytes
}
