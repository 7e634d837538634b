//! Where the databases are, and where they come from.

use std::path::PathBuf;

use anyhow::Result;
use qrsbench_records::fetch::{Client, PHYSIONET};

#[derive(clap::Args)]
pub struct DataArgs {
    /// The data folder, which holds one folder for each database [default: qrsbench in your cache folder]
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
