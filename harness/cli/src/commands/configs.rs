use std::path::PathBuf;

use anyhow::Result;
use qrsbench_library::shipped;
use qrsbench_records::files;

use crate::{Ending, console};

#[derive(clap::Args)]
pub struct Args {
    /// Print the config of this name, such as mitdb or thesis/bardak
    name: Option<PathBuf>,
    /// Write all the configs into this folder; existing files are not overwritten
    #[arg(long, value_name = "DIR", conflicts_with = "name")]
    out: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Ending> {
    if let Some(name) = &args.name {
        console::print(&String::from_utf8_lossy(
            shipped::find(name).ok_or_else(|| shipped::unknown(name))?.contents(),
        ))?;
    } else if let Some(out) = &args.out {
        let (kept, new): (Vec<_>, Vec<_>) = shipped::all().into_iter().partition(|file| out.join(file.path()).exists());
        new.iter().try_for_each(|file| files::write(&out.join(file.path()), file.contents()))?;
        console::say(&format!(
            "wrote {} files into {}, and kept {} that were already there",
            new.len(),
            out.display(),
            kept.len()
        ));
    } else {
        for file in shipped::all().into_iter().filter(|file| files::extension(file.path()) == "yaml") {
            let first_line = file.contents_utf8().and_then(|text| text.lines().next()).unwrap_or_default();
            console::print(&format!(
                "configs/{:26} {}\n",
                file.path().display(),
                first_line.trim_start_matches(['#', ' '])
            ))?;
        }
    }
    Ok(Ending::Done)
}
