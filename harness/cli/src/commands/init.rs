//! `init`.

use std::path::PathBuf;

use anyhow::Result;
use qrsbench_experiment::shell_words;

use crate::{Ending, console};

#[derive(clap::Args)]
#[command(after_help = "It writes study.yaml and detector.py. No file is overwritten.")]
pub struct Args {
    /// Where to write the study. The folder is made if it does not exist
    folder: PathBuf,
}

pub fn run(args: &Args) -> Result<Ending> {
    let (config, detector) = qrsbench_library::starter::write(&args.folder)?;
    let (config, detector) = (config.display().to_string(), detector.display());
    let command = shell_words(["qrsbench", "run", &config]);
    console::say(&format!("wrote {config} and {detector}. Run the study with:\n  {command}"));
    Ok(Ending::Done)
}
