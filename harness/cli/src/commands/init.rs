//! `init`.

use std::path::PathBuf;

use anyhow::Result;
use qrsbench_experiment::shell_words;
use qrsbench_library::starter::{self, Language};

use crate::args::value;
use crate::{Ending, console};

#[derive(clap::Args)]
#[command(after_help = "It writes study.yaml and a small detector to change. No file is overwritten.")]
pub struct Args {
    /// Where to write the study. The folder is made if it does not exist
    folder: PathBuf,
    /// The language of the detector: python, matlab, c or r
    #[arg(long, default_value = "python", value_parser = |text: &str| value::<Language>(&text.to_lowercase()))]
    language: Language,
}

pub fn run(args: &Args) -> Result<Ending> {
    let paths = starter::write(&args.folder, args.language, &console::Console)?;
    let names: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
    let command = shell_words(["qrsbench", "run", &names[0]]);
    console::say(&format!("wrote {}. Run the study with:\n  {command}", names.join(" and ")));
    Ok(Ending::Done)
}
