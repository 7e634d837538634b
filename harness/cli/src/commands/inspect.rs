//! `inspect`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use qrsbench_api::Trace;
use qrsbench_experiment::Registry;
use qrsbench_experiment::contender::Wanted;
use qrsbench_library::examine::Examination;
use qrsbench_records::{LeadInfo, files};
use qrsbench_report::slug;
use qrsbench_report::viewer::Inspection;
use qrsbench_score::Protocol;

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
    #[arg(long, short, value_name = "SPEC", help = SPEC_HELP, default_value = "robust")]
    detector: String,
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
}

pub fn run(args: &Args, registry: &Registry) -> Result<Ending> {
    let (contender, opened) =
        (args.own.request().build(args.detector.parse()?, registry, &Console)?, args.record.open()?);
    let record = opened.source.stem().file_name().unwrap_or_default().to_string_lossy().into_owned();
    let out =
        args.out.clone().unwrap_or_else(|| format!("{}.html", slug(&format!("{record} {}", contender.spec))).into());
    ensure!(
        !out.exists() || files::extension(&out).starts_with("htm"),
        "{} exists and is not an HTML page, so it is not overwritten; give --out a name ending in .html",
        out.display()
    );

    let leads = opened.read::<f32>(&LeadInfo::combinable(&opened.leads))?;
    let (lead, fs) = (&leads[0], leads[0].info.fs);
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
    let mut trace = Trace::within(fs.seconds(span.start)..fs.seconds(span.end));
    let species = args.species.get();
    let examination =
        Examination { contender: &contender, wanted: Wanted::Waves, species, judges_signal: true, observer: &Console };
    let found = examination.run(&leads, &mut trace)?;
    let reference = opened.reference(args.reference.as_deref(), &lead.info)?;
    let protocol = species.protocol(&Protocol::default());
    let mistakes = reference.as_ref().map(|reference| reference.score_beats(&found.beats, &protocol).1);

    let reference = reference.as_ref().map(|reference| &reference.marks).zip(mistakes.as_ref());
    let inspection = Inspection {
        record: &record,
        detector: &contender.spec.to_string(),
        lead,
        span,
        trace: &trace,
        found: &found.rows(),
        reference,
    };
    files::write(&out, inspection.page_with_doubts(&found)?)?;
    console::print(&format!("{}\n", out.display()))?;
    Ok(Ending::Done)
}
