use std::path::PathBuf;

use anyhow::{Result, ensure};
use qrsbench_library::shipped;
use qrsbench_records::files;
use qrsbench_train::TrainConfig;

use crate::args::DataArgs;
use crate::{Ending, console};

/// The loss is reported this many times in a run.
const REPORTS: usize = 20;

#[derive(clap::Args)]
#[command(after_help = "Use the result as neural[weights=FILE] or robust[weights=FILE].")]
pub struct Args {
    /// A training config, or the name of a built-in one
    #[arg(default_value = "configs/train/neural.yaml")]
    config: PathBuf,
    #[command(flatten)]
    data: DataArgs,
    /// The weights file to write [default: the config's name, ending in .weights]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Ending> {
    let shipped::ConfigFile { path, bytes, .. } = shipped::read(&args.config)?;
    let config = TrainConfig::parse(&path, &bytes)?;
    let out = args
        .out
        .clone()
        .unwrap_or_else(|| files::with_suffix(path.file_stem().unwrap_or_default().as_ref(), "weights"));
    ensure!(!out.exists(), "{} exists, and is not overwritten; remove it or give --out another name", out.display());
    // Opened first, so that a long training cannot end on a folder that is not writable.
    let mut file = files::AtomicFile::create(&out)?;

    let (bar, every) =
        (console::progress(config.steps as u64, "{pos}/{len}, {eta} left"), config.steps.div_ceil(REPORTS));
    let mut sum = 0.0;
    let network = qrsbench_train::train(&config, &args.data.folder(), &mut |step, loss| {
        bar.inc(1);
        sum += loss;
        if step % every == 0 {
            bar.suspend(|| {
                console::say(&format!("step {step}: mean loss {:.5}", std::mem::take(&mut sum) / every as f64))
            });
        }
    })?;
    file.append(&network.to_bytes())?;
    file.commit()?;
    console::print(&format!("{}\n", out.display()))?;
    Ok(Ending::Done)
}
