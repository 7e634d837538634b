//! `init`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use qrsbench_experiment::shell_words;
use qrsbench_records::files;

use crate::{Ending, console};

const CONFIG: &str = include_str!(concat!(env!("QRSBENCH_STARTER"), "/python.yaml"));
const DETECTOR: &str = include_str!(concat!(env!("QRSBENCH_STARTER"), "/detector.py"));

#[derive(clap::Args)]
#[command(after_help = "It writes study.yaml and detector.py. No file is overwritten.")]
pub struct Args {
    /// Where to write the study. The folder is made if it does not exist
    folder: PathBuf,
}

pub fn run(args: &Args) -> Result<Ending> {
    ensure!(!args.folder.is_file(), "{} is a file; name a folder", args.folder.display());
    let (config, detector) = (args.folder.join("study.yaml"), args.folder.join("detector.py"));
    for path in [&config, &detector] {
        ensure!(!path.exists(), "{} exists already, so nothing is written; name another folder", path.display());
    }
    files::write(&detector, DETECTOR)?;
    files::write(&config, CONFIG.replace("name: own-python", "name: study"))?;

    let (config, detector) = (config.display().to_string(), detector.display());
    let command = shell_words(["qrsbench", "run", &config]);
    console::say(&format!("wrote {config} and {detector}. Run the study with:\n  {command}"));
    Ok(Ending::Done)
}
