//! Where the databases are, and where they come from.

use std::path::PathBuf;

#[derive(clap::Args)]
pub struct DataArgs {
    /// The data folder, which holds one folder for each database [default: QRSBENCH_DATA, or qrsbench in your cache folder]
    #[arg(long, value_name = "DIR")]
    pub data: Option<PathBuf>,
}

impl DataArgs {
    pub fn folder(&self) -> PathBuf {
        qrsbench_library::values::data_folder(self.data.as_deref())
    }
}

#[derive(clap::Args)]
pub struct MirrorArgs {
    /// Where to download from: an address that holds NAME/VERSION/ folders [default: QRSBENCH_MIRROR, or PhysioNet]
    #[arg(long, value_name = "URL")]
    pub mirror: Option<String>,
}
