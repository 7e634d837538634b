//! A study to start from.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use qrsbench_records::files;

const CONFIG: &str = include_str!(concat!(env!("QRSBENCH_STARTER"), "/python.yaml"));
const DETECTOR: &str = include_str!(concat!(env!("QRSBENCH_STARTER"), "/detector.py"));

/// Writes the study into `folder`, and returns the paths of its config and its detector.
pub fn write(folder: &Path) -> Result<(PathBuf, PathBuf)> {
    ensure!(!folder.is_file(), "{} is a file; name a folder", folder.display());
    let (config, detector) = (folder.join("study.yaml"), folder.join("detector.py"));
    for path in [&config, &detector] {
        ensure!(!path.exists(), "{} exists already, so nothing is written; name another folder", path.display());
    }
    files::write(&detector, DETECTOR)?;
    files::write(&config, CONFIG.replace("name: own-python", "name: study"))?;
    Ok((config, detector))
}
