//! The readers and the downloader, through the crate's public face.

mod damage;
mod edf;
mod fetch;
mod text;
mod wfdb;

use std::path::{Path, PathBuf};

use proptest::test_runner::{Config, RngSeed};
use qrsbench_records::text::TextOptions;
use qrsbench_records::{Record, Result, Source};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// A temporary folder holding `files`.
fn folder(files: &[(&str, &[u8])]) -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, content)| std::fs::write(folder.path().join(name), content).unwrap());
    let first = folder.path().join(files[0].0);
    (folder, first)
}

fn read_all(path: &Path, options: &TextOptions) -> Result<Record<f64>> {
    let source = Source::open(path, options)?;
    source.read(&(0..source.leads().len()).collect::<Vec<_>>())
}

/// Each lead's samples, with `None` for gaps so that they can be compared.
fn values(record: &Record<f64>) -> Vec<Vec<Option<f64>>> {
    record.leads.iter().map(|lead| lead.samples.iter().map(|&x| Some(x).filter(|x| !x.is_nan())).collect()).collect()
}
