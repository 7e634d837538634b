//! The reference QT intervals of the PhysioNet/Computers in Cardiology Challenge 2006.

use std::collections::HashMap;
use std::path::Path;

use qrsbench_api::Millis;

use crate::files::{self, InputFile};
use crate::{Error, Result, limits, text};

/// The typical QT of each record, from lines of `record QT ...` among any prose.
pub fn read(path: &Path) -> Result<(HashMap<String, Millis>, InputFile)> {
    let bytes = files::read(path, limits::HEADER_BYTES)?;
    let row = |line: &str| {
        let mut fields = line.split([' ', '\t', ',', ';']).filter(|field| !field.is_empty());
        let (record, qt) = (fields.next()?, fields.next()?.parse().ok()?);
        let only_numbers = fields.all(|field| field.parse::<f64>().is_ok());
        (only_numbers && (100.0..1000.0).contains(&qt)).then(|| (record.to_owned(), Millis(qt)))
    };
    let intervals: HashMap<String, Millis> = text::decode(path, &bytes)?.lines().filter_map(row).collect();
    if intervals.is_empty() {
        return Err(Error::new(path, "holds no QT intervals; expected lines of a record's name and its QT in ms"));
    }
    Ok((intervals, InputFile::of(path, &bytes)))
}
