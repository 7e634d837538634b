use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use qrsbench_experiment::stored::{Description, RunFolder, merge_runs};
use qrsbench_library::run::render;
use qrsbench_records::files::is_same;
use qrsbench_report::Rendered;

use crate::{Ending, console};

#[derive(clap::Args)]
pub struct Args {
    /// A run's folder, or the folders of all its shards (see `run --shard`)
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// The folder to write into; you need it to merge shards [default: the run's own folder]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write only a small copy for publishing, into this new folder: Markdown, summaries and SVG, with no ECG samples
    #[arg(long, value_name = "DIR", conflicts_with = "out")]
    export: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Ending> {
    let folder = match (&args.folders[..], &args.out, &args.export) {
        ([run], _, Some(export)) => return conclude(&qrsbench_report::export(run, export)?, &export.join("report.md")),
        ([run], out, None) if out.as_ref().is_none_or(|out| is_same(run, out)) => {
            Description::read(run).and_then(|_| RunFolder::claim(run))?
        }
        (folders, Some(out), None) => merge_runs(folders, out, &console::Console)?,
        _ => bail!("to merge several folders, name a folder for the result with --out DIR"),
    };
    conclude(&render(&folder, 0)?, &folder.path().join("report.html"))
}

/// Prints the leaderboard, the first failures and where the report is.
pub fn conclude(rendered: &Rendered, report: &Path) -> Result<Ending> {
    console::print(&format!("{}\nReport: {}\n", rendered.headline, report.display()))?;
    if rendered.failed == 0 {
        return Ok(Ending::Done);
    }
    console::warn(&format!(
        "{} of {} jobs failed; results.csv says why for each:\n  {}",
        rendered.failed,
        rendered.jobs,
        rendered.failures.join("\n  ")
    ));
    Ok(Ending::SomeFailed)
}
