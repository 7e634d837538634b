//! `inspect`.

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use qrsbench_api::Trace;
use qrsbench_experiment::Registry;
use qrsbench_experiment::contender::Wanted;
use qrsbench_library::examine::Examination;
use qrsbench_library::replay::{JobChoice, OpenedRun};
use qrsbench_records::{Lead, LeadInfo, files};
use qrsbench_report::content::Cell;
use qrsbench_report::formats::csv_line;
use qrsbench_report::slug;
use qrsbench_report::viewer::{Page, Shown};
use qrsbench_score::Protocol;

use super::detect::BEAT_DETECTOR;
use crate::args::{OwnDetectorArgs, RecordArgs, SPEC_HELP, SpeciesArgs, number};
use crate::console::Console;
use crate::{Ending, console};

/// A page of more samples than this is slow to open: 92 minutes at 360 Hz.
const MOST_SAMPLES: usize = 2_000_000;

#[derive(clap::Args)]
#[command(
    after_help = "The detector always runs on the whole record, even if --from and --to show only a part of it. You therefore see the same marks that `run` scores."
)]
pub struct Args {
    #[arg(long, short, value_name = "SPEC", help = format!("{SPEC_HELP}. Give it several times to compare \
        [default: robust, or all those of --run]"))]
    detector: Vec<String>,
    /// The HTML page to write [default: RECORD-DETECTOR.html]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Show the record from this time on
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, value_parser = number::<0, 10_000_000>)]
    from: f64,
    /// Show it up to this time [default: its end, or as much as a page holds]
    #[arg(long, value_name = "SECONDS", value_parser = number::<0, 10_000_000>)]
    to: Option<f64>,
    /// The reference marks: a file, or the ending of a file beside the record [default: atr, if it is there]
    #[arg(long, value_name = "FILE")]
    reference: Option<String>,
    #[command(flatten)]
    species: SpeciesArgs,
    #[command(flatten)]
    record: RecordArgs,
    #[command(flatten)]
    own: OwnDetectorArgs,
    #[command(flatten)]
    job: JobArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "A job of a run")]
struct JobArgs {
    /// Show the signal and the marks that this run has scored, and print their counts. RECORD is then a name in its tables
    #[arg(long, value_name = "DIR", conflicts_with_all = ["reference", "species", "config", "fs"])]
    run: Option<PathBuf>,
    /// The dataset, if several have a record of this name
    #[arg(long, value_name = "LABEL", requires = "run")]
    dataset: Option<String>,
    /// The noise, as the run's tables call it [default: the clean signal]
    #[arg(long, value_name = "NAME", requires = "run")]
    noise: Option<String>,
    /// Its level
    #[arg(long, value_name = "N", requires = "run", allow_negative_numbers = true)]
    level: Option<f64>,
    /// Its seed [default: the first]
    #[arg(long, value_name = "N", requires = "run")]
    seed: Option<u64>,
}

pub fn run(args: &Args, registry: &Registry) -> Result<Ending> {
    match &args.job.run {
        Some(folder) => show_jobs(args, folder, registry)?,
        None => show_record(args, registry)?,
    }
    Ok(Ending::Done)
}

fn show_record(args: &Args, registry: &Registry) -> Result<()> {
    let specs = if args.detector.is_empty() { &[BEAT_DETECTOR.to_owned()] } else { &args.detector[..] };
    let (contenders, opened) = (args.own.request().build_all(specs, registry, &Console)?, args.record.open()?);
    let record = opened.source.stem().file_name().unwrap_or_default().to_string_lossy().into_owned();
    let out = page_path(args, &record, &contenders[0].spec.to_string())?;

    let leads = opened.read::<f32>(&LeadInfo::combinable(&opened.leads))?;
    let (span, mut trace) = shown_part(args, &leads[0])?;
    let reference = opened.reference(args.reference.as_deref(), &leads[0].info)?;
    let species = args.species.get();
    let protocol = species.protocol(&Protocol::default());
    let mut detectors = Vec::new();
    for contender in &contenders {
        let is_first = detectors.is_empty();
        let examination =
            Examination { contender, wanted: Wanted::Waves, species, judges_signal: is_first, observer: &Console };
        let found =
            if is_first { examination.run(&leads, &mut trace)? } else { examination.run(&leads, &mut Trace::off())? };
        let mistakes = reference.as_ref().map(|reference| reference.score_beats(&found.beats, &protocol).1);
        detectors.push(Shown { name: contender.spec.to_string(), found, mistakes: mistakes.unwrap_or_default() });
    }
    let (lead, reference, window_ms) =
        (&leads[0], reference.as_ref().map(|reference| &reference.marks), protocol.window_ms);
    let page =
        Page { record: &record, lead, given: lead, span, trace: &trace, reference, window_ms, detectors: &detectors };
    files::write(&out, page.html()?)?;
    Ok(console::print(&format!("{}\n", out.display()))?)
}

fn show_jobs(args: &Args, folder: &Path, registry: &Registry) -> Result<()> {
    let JobArgs { dataset, noise, level, seed, .. } = &args.job;
    let choice = JobChoice {
        record: args.record.record.to_string_lossy().into_owned(),
        detectors: args.detector.clone(),
        dataset: dataset.clone(),
        lead: args.record.lead.clone(),
        noise: noise.clone(),
        level: *level,
        seed: *seed,
    };
    let run = OpenedRun::open(folder)?;
    let replay = run.replay(&choice, args.record.data.data.as_deref(), registry)?;
    let first = &replay.jobs[0];
    let out = page_path(args, &replay.title, &first.spec)?;
    let (span, mut trace) = shown_part(args, &replay.lead)?;
    if let Err(why) = run.trace(&replay, registry, &mut trace) {
        console::warn(&format!("the page has no stages of {}: {why:#}", first.spec));
    }

    let (mut table, mut detectors) = (String::from("detector,tp,fp,fn\n"), Vec::new());
    for job in &replay.jobs {
        job.fault.iter().for_each(|fault| console::warn(&format!("{} has no marks: {fault}", job.spec)));
        let comparison = job.scored.as_ref().map(|(_, comparison)| comparison);
        let counts = comparison.map(|comparison| comparison.score.counts);
        let counts = counts.map(|counts| [counts.tp, counts.fp, counts.fn_].map(Cell::count)).unwrap_or_default();
        table += &csv_line(&[&[Cell::from(&job.spec)], &counts[..]].concat())?;
        let mistakes = comparison.map(|comparison| comparison.mistakes.clone()).unwrap_or_default();
        detectors.push(Shown { name: job.spec.clone(), found: job.found.clone(), mistakes });
    }
    let page = Page {
        record: &replay.title,
        lead: &replay.lead,
        given: &replay.given[0],
        span,
        trace: &trace,
        reference: first.scored.as_ref().map(|(reference, _)| &reference.marks),
        window_ms: replay.window_ms,
        detectors: &detectors,
    };
    files::write(&out, page.html()?)?;
    console::say(&format!("wrote {}", out.display()));
    Ok(console::print(&table)?)
}

fn page_path(args: &Args, record: &str, detector: &str) -> Result<PathBuf> {
    let out = args.out.clone().unwrap_or_else(|| format!("{}.html", slug(&format!("{record} {detector}"))).into());
    ensure!(
        !out.exists() || files::extension(&out).starts_with("htm"),
        "{} exists and is not an HTML page, so it is not overwritten; give --out a name ending in .html",
        out.display()
    );
    Ok(out)
}

/// The samples that the page holds, and a trace that records them.
fn shown_part(args: &Args, lead: &Lead) -> Result<(Range<usize>, Trace)> {
    let fs = lead.info.fs;
    let mut span = fs.sample_at(args.from)..args.to.map_or(usize::MAX, |to| fs.sample_at(to)).min(lead.samples.len());
    ensure!(
        span.len() > 1 || (args.from == 0.0 && args.to.is_none()),
        "there is nothing between --from and --to; the record lasts {:.1} s",
        fs.seconds(lead.samples.len())
    );
    if span.len() > MOST_SAMPLES {
        span.end = span.start + MOST_SAMPLES.min(fs.sample_at(1800.0));
        console::warn(&format!(
            "the signal is too long for one page, so this page shows {} to {:.0} s; \
             choose another part with --from and --to",
            args.from,
            fs.seconds(span.end)
        ));
    }
    Ok((span.clone(), Trace::within(fs.seconds(span.start)..fs.seconds(span.end))))
}
