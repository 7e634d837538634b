//! The commands as functions, for the Python package. They are no part of the released API, and may change.
//!
//! A function takes the `flags` of its command, so that both have the same defaults, checks and messages.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use qrsbench_api::{Hertz, Signal, Trace};
use qrsbench_experiment::contender::{Contender, Detections, Wanted};
use qrsbench_experiment::stored::merge;
use qrsbench_experiment::{Config, Observer, Registry, RunStats, Spec, Species};
use qrsbench_records::{Lead, LeadChoice, LeadInfo, Marks};
use qrsbench_report::Rendered;
use qrsbench_score::{Comparison, Reference};

use crate::args::{DataArgs, OwnDetectorArgs, RecordArgs, number, value};
use crate::commands::{noise, report as report_command, run as run_command, score as score_command};
pub use crate::console::{Message, collect};
use crate::examine::Examination;
use crate::shipped;

fn parse<T: clap::Args>(flags: &[OsString]) -> Result<T> {
    let matches = T::augment_args(clap::Command::new("qrsbench").no_binary_name(true)).try_get_matches_from(flags);
    matches.and_then(|matches| T::from_arg_matches(&matches)).map_err(|error| {
        // What follows the first paragraph is about the command line.
        let text = error.to_string();
        let problem = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        anyhow!(problem.split_whitespace().collect::<Vec<_>>().join(" "))
    })
}

/// A sampling rate within the range of `--fs`.
pub fn rate(fs: f64) -> Result<Hertz> {
    number::<1, 1_000_000>(&fs.to_string()).map(Hertz).map_err(|why| anyhow!("--fs is {fs}; {why}"))
}

/// The detector that `--detector` would give.
pub fn detector(spec: Spec, registry: &Registry) -> Result<Contender> {
    OwnDetectorArgs::default().build_spec(spec, registry)
}

/// As `detect --quick` or `delineate --quick`. The first of the `signals` is the lead called `name`.
pub fn examine(
    contender: &Contender,
    name: &str,
    signals: &[Signal<'_>],
    wanted: Wanted,
    species: Option<&str>,
    assessed: bool,
) -> Result<Detections> {
    ensure!(!signals.is_empty(), "the signal has no leads");
    ensure!(
        signals.len() == 1 || contender.combines_leads(),
        "{} takes one lead at a time, and the signal has {}; choose one with --lead",
        contender.spec,
        signals.len()
    );
    let species = match species {
        Some(text) => value(text).map_err(|why| anyhow!("--species is `{text}`; {why}"))?,
        None => Species::HUMAN,
    };
    let examination = Examination { contender, wanted, species, judges_signal: false };
    let found = examination.run_on(name, signals, assessed, &mut Trace::off())?;
    examination.check(&found, name)?;
    Ok(found)
}

/// A record in memory.
pub struct Recording {
    /// Its file's name, with no ending.
    pub name: String,
    /// They have one rate.
    pub leads: Vec<Lead>,
    /// The place in `leads` of the one that a command would take.
    pub main_lead: usize,
    /// The marks of that lead.
    pub reference: Option<Reference>,
}

/// Reads the record that `flags` name: the lead that they choose, or else every ECG at the default lead's rate.
pub fn read(flags: &[OsString], reference: Option<&str>) -> Result<Recording> {
    let args: RecordArgs = parse(flags)?;
    let opened = args.open()?;
    let main = &opened.leads[0];
    let mut indices = vec![main.index];
    if matches!(args.choice(), LeadChoice::Default | LeadChoice::All) {
        indices.extend(opened.source.select(&LeadChoice::All)?);
    }
    let is_wanted = |lead: &&LeadInfo| indices.contains(&lead.index) && lead.fs == main.fs;
    let leads: Vec<LeadInfo> = opened.source.leads().iter().filter(is_wanted).cloned().collect();
    Ok(Recording {
        name: opened.name(),
        main_lead: leads.iter().position(|lead| lead.index == main.index).unwrap_or(0),
        leads: opened.read(&leads)?,
        reference: opened.reference(reference, main)?,
    })
}

/// As `score`, for a record of `len` samples.
pub fn score(reference: Reference, test: Marks, len: usize, flags: &[OsString]) -> Result<Comparison> {
    let protocol = parse::<score_command::Rules>(flags)?.protocol()?;
    Ok(score_command::compare(reference, test, "the detections", len, &protocol))
}

#[derive(clap::Args)]
struct NoiseFlags {
    #[command(flatten)]
    recipe: noise::Recipe,
    #[command(flatten)]
    data: DataArgs,
}

/// As `noise`, for the `leads` of the record called `name`.
pub fn add_noise(leads: &mut [Lead], name: &str, marks: Option<&Marks>, flags: &[OsString]) -> Result<()> {
    let NoiseFlags { recipe, data } = parse(flags)?;
    let noise = recipe.load(&data.folder())?;
    leads.iter_mut().try_for_each(|lead| noise.add_to(lead, name, marks))
}

/// As `run`. With `text`, that is the config, and the path in `flags` only names it. `call` is the code that repeats
/// the run, if no command can.
pub fn run(
    flags: &[OsString],
    text: Option<&str>,
    call: Option<String>,
    registry: &Registry,
    observer: &dyn Observer,
) -> Result<(PathBuf, RunStats, Rendered)> {
    let args: run_command::Args = parse(flags)?;
    let config = match text {
        // That a config is built in is no news to a caller who has named it.
        None => collect(|| shipped::load(&args.config, registry)).0?,
        Some(text) => {
            let read = |path: &Path| if path == args.config { Ok(text.into()) } else { Ok(shipped::read(path)?.bytes) };
            Config::load_with(&args.config, registry, &read)?
        }
    };
    run_command::execute(config, &args, call, registry, observer)
}

/// As `report FOLDER --out OUT`.
pub fn report(folder: PathBuf, out: &Path) -> Result<Rendered> {
    report_command::render(&merge(&[folder], out)?, 0)
}
