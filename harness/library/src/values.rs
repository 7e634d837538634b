//! Checking the single values of a request.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use qrsbench_api::front::option;
use qrsbench_api::{Hertz, ParamValue};

/// Parses the value of the option `key` as configs do.
pub fn parse<T: ParamValue>(key: &str, text: &str) -> Result<T> {
    T::parse(text).ok_or_else(|| anyhow!("invalid value '{text}' for {}: expected {}", option(key), T::allowed()))
}

/// The value of the option `key`, if it is within `range`.
pub fn within(key: &str, value: f64, range: RangeInclusive<f64>) -> Result<f64> {
    let (option, low, high) = (option(key), range.start(), range.end());
    ensure!(range.contains(&value), "invalid value '{value}' for {option}: expected a number from {low} to {high}");
    Ok(value)
}

pub fn rate(fs: f64) -> Result<Hertz> {
    within("fs", fs, 1.0..=1e6).map(Hertz)
}

/// The folder that holds one folder for each database.
pub fn data_folder(given: Option<&Path>) -> PathBuf {
    let from_shell = || std::env::var_os("QRSBENCH_DATA").filter(|path| !path.is_empty()).map(PathBuf::from);
    given
        .map(Path::to_owned)
        .or_else(from_shell)
        .unwrap_or_else(|| dirs::cache_dir().unwrap_or_default().join("qrsbench"))
}
