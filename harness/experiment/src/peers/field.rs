//! The counts of the published field, so that a detector can be ranked in it with no peer installed.
//!
//! `scripts/field_counts.py` writes `field.csv` from a run of `configs/field.yaml`. Its first row has the SPECs, and its
//! second their versions. Each further row has a record's key, and `TP FP FN` for each detector that ran on it.

use std::collections::HashMap;
use std::sync::LazyLock;

use qrsbench_records::files::sha256;
use qrsbench_score::{Counts, Protocol, Reference};

/// The word that stands for the whole field in a list of detectors.
pub const FIELD: &str = "field";

/// Each row by its first cell.
static ROWS: LazyLock<HashMap<&str, Vec<&str>>> = LazyLock::new(|| {
    let rows = include_str!("field.csv").lines().filter_map(|line| line.split_once(','));
    rows.map(|(key, cells)| (key, cells.split(',').collect())).collect()
});

pub fn specs() -> &'static [&'static str] {
    &ROWS["key"]
}

fn cell(row: &str, spec: &str) -> Option<&'static str> {
    ROWS.get(row)?.get(specs().iter().position(|known| *known == spec)?).copied().filter(|cell| !cell.is_empty())
}

/// The name and the version of the software that a detector's counts were made with.
pub fn software(spec: &str) -> Option<(&'static str, &'static str)> {
    cell("version", spec)?.split_once(' ')
}

/// It names the samples, and after a dash what they were scored against.
pub fn key(samples_checksum: &str, reference: &Reference) -> String {
    let marks = reference.marks.marks.iter().flat_map(|mark| [mark.sample as u64, mark.symbol.into()]);
    let bytes: Vec<u8> = marks.chain([reference.marked_span_only.into()]).flat_map(u64::to_le_bytes).collect();
    format!("{:.12}-{:.8}", sha256(format!("{samples_checksum} {}", reference.fs.0).as_bytes()), sha256(&bytes))
}

/// The stored counts, or why they do not hold for this job.
pub fn counts(key: Option<&str>, protocol: &Protocol, spec: &str) -> Result<Counts, &'static str> {
    if *protocol != (Protocol { name: protocol.name.clone(), ..Protocol::default() }) {
        return Err("the field was scored only by the default rules, and as human hearts");
    }
    let key = key.ok_or("the field has no counts without a signal and its reference beats")?;
    if !ROWS.contains_key(key) {
        let has_samples = ROWS.keys().any(|known| known.split('-').next() == key.split('-').next());
        return Err(if has_samples {
            "the field was scored against other reference marks"
        } else {
            "the field was not run on these samples; `qrsbench configs field` shows its datasets, leads and lengths"
        });
    }
    let numbers = cell(key, spec).ok_or("it does not support this record's sampling rate")?.split(' ');
    match numbers.filter_map(|number| number.parse().ok()).collect::<Vec<u64>>()[..] {
        [tp, fp, fn_] => Ok(Counts { tp, fp, fn_ }),
        _ => Err("its stored counts are damaged"),
    }
}
