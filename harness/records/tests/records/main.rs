//! The readers and the downloader, through the crate's public face.

mod arrays;
mod damage;
mod devices;
mod edf;
mod fetch;
mod labelled;
mod marks;
mod packed;
mod rates;
mod text;
mod wav;
mod wfdb;

use std::io::Write;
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
    for (name, content) in files {
        qrsbench_records::files::write(&folder.path().join(name), content).unwrap();
    }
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

/// The message that the file at `path` is refused with.
fn refusal(path: &Path) -> String {
    read_all(path, &TextOptions::default()).expect_err("the file was read").to_string()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
