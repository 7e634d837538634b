//! Arguments that several commands take.

mod detector;
mod record;

use std::path::PathBuf;

use anyhow::Result;
pub use detector::{DetectorFailed, OwnDetectorArgs, SPEC_HELP, detect};
use qrsbench_api::ParamValue;
use qrsbench_records::fetch::{Client, PHYSIONET};
pub use record::{Opened, RecordArgs};

/// Parses a value as configs do.
pub fn value<T: ParamValue>(text: &str) -> Result<T, String> {
    T::parse(text).ok_or_else(|| format!("expected {}", T::allowed()))
}

/// Parses a number from `LOW` to `HIGH`.
pub fn number<const LOW: i64, const HIGH: i64>(text: &str) -> Result<f64, String> {
    let number = text.parse().ok().filter(|number| (LOW as f64..=HIGH as f64).contains(number));
    number.ok_or_else(|| format!("expected a number from {LOW} to {HIGH}"))
}

#[derive(clap::Args)]
pub struct DataArgs {
    /// The folder that holds one folder a database [default: your cache folder]
    #[arg(long, env = "QRSBENCH_DATA", value_name = "DIR", hide_env_values = true)]
    data: Option<PathBuf>,
}

impl DataArgs {
    pub fn folder(&self) -> PathBuf {
        self.data.clone().unwrap_or_else(|| dirs::cache_dir().unwrap_or_default().join("qrsbench"))
    }
}

#[derive(clap::Args)]
pub struct MirrorArgs {
    /// Where to download from: an address that holds NAME/VERSION/ folders
    #[arg(long, env = "QRSBENCH_MIRROR", value_name = "URL", default_value = PHYSIONET, hide_env_values = true)]
    mirror: String,
}

impl MirrorArgs {
    pub fn client(&self) -> Result<Client> {
        Ok(Client::new(&self.mirror)?)
    }
}
