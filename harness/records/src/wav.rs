//! WAV files, as sound cards and some teaching kits record an ECG. Each channel is a lead.

use std::path::Path;

use hound::{SampleFormat, WavReader};
use qrsbench_api::Hertz;

use crate::table::{Column, Firmness, StatedRate, Table};
use crate::{Error, Result, limits};

pub(crate) fn read_table(path: &Path, bytes: &[u8]) -> Result<Table> {
    let unreadable = |why: &dyn std::fmt::Display| {
        let advice = "save it again with whole numbers of 8 to 32 bits, or with floats of 32 bits";
        Error::new(path, format!("is a WAV file that cannot be read ({why}); {advice}"))
    };
    let reader = WavReader::new(bytes).map_err(|error| unreadable(&error))?;
    let (spec, stated_frames) = (reader.spec(), reader.duration() as usize);
    let channels = usize::from(spec.channels);
    if spec.sample_rate == 0 || stated_frames == 0 {
        return Err(unreadable(&"its header gives no rate or no samples"));
    }
    limits::check(path, "channels", channels, limits::LEADS)?;
    limits::check(path, "samples in a lead", stated_frames.min(bytes.len() / channels), limits::LEAD_SAMPLES)?;
    let samples: Box<dyn Iterator<Item = hound::Result<f64>>> = match spec.sample_format {
        SampleFormat::Float => Box::new(reader.into_samples::<f32>().map(|sample| sample.map(f64::from))),
        SampleFormat::Int => Box::new(reader.into_samples::<i32>().map(|sample| sample.map(f64::from))),
    };

    let mut columns = vec![Column::default(); channels];
    for (channel, sample) in (0..channels).cycle().zip(samples) {
        match sample {
            Ok(value) => columns[channel].values.push(value),
            // Bytes in memory fail to be read only at their end.
            Err(hound::Error::IoError(_)) => break,
            Err(error) => return Err(unreadable(&error)),
        }
    }
    let fs = Hertz(f64::from(spec.sample_rate));
    let rate = StatedRate { fs, source: "the WAV header".to_owned(), firmness: Firmness::Gapless };
    let mut table = Table { rate: Some(rate), ..Table::of_columns(columns) };
    if table.rows < stated_frames {
        table.notes.push(format!("it is cut short, so only {} of its {stated_frames} samples are read", table.rows));
    }
    Ok(table)
}
