//! `score`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use qrsbench_library::score::ScoreRequest;
use qrsbench_report::content::Cell;
use qrsbench_report::formats::csv_line;
use qrsbench_score::Counts;

use crate::args::{RecordArgs, SpeciesArgs};
use crate::{Ending, console};

#[derive(clap::Args)]
#[command(
    after_help = "Scores are in per cent. A ratio whose denominator is zero is left empty. se is the sensitivity, and ppv is the positive predictivity (+P). The ANSI/AAMI EC57 standard uses --start 300."
)]
pub struct Args {
    /// The marks to score: WFDB annotations, CSV with a column `sample` or `time_s`, .mat, .npy, or - for standard input
    #[arg(long, value_name = "FILE")]
    test: PathBuf,
    /// The reference marks: a file, or the ending of a file beside the record [default: atr]
    #[arg(long, value_name = "FILE")]
    reference: Option<String>,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    record: RecordArgs,
}

#[derive(clap::Args)]
pub struct Rules {
    /// Leave out what comes before this time
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0)]
    start: f64,
    /// Leave out what comes after this time
    #[arg(long, value_name = "SECONDS")]
    end: Option<f64>,
    /// How far a mark may be from its beat; for an animal, it is divided by the factor of --species
    #[arg(long, value_name = "MS", default_value_t = 150.0)]
    window: f64,
    #[command(flatten)]
    species: SpeciesArgs,
}

pub fn run(args: &Args) -> Result<Ending> {
    let Rules { start, end, window, ref species } = args.rules;
    let request = ScoreRequest { start_s: start, end_s: end, window_ms: window, species: species.get() };
    let opened = args.record.open()?;
    let lead = &opened.leads[0];
    let missing =
        || format!("{}.atr is missing; name the reference marks with --reference", opened.source.stem().display());
    let reference = opened.reference(args.reference.as_deref(), lead)?.with_context(missing)?;
    let test = opened.marks_in(&args.test, lead)?;
    // The header's length will do, so that a record can be scored without its signal.
    let len = match opened.source.stated_len(lead) {
        Some(len) => len,
        None => opened.read::<f32>(std::slice::from_ref(lead))?[0].samples.len(),
    };
    let score = request.compare(reference, test, &args.test.display().to_string(), len, &console::Console)?.score;
    let Counts { tp, fp, fn_ } = score.counts;
    let ratios = [Counts::se, Counts::ppv, Counts::f1, Counts::error_rate].map(|ratio| ratio(&score.counts));
    let figures =
        ratios.into_iter().chain([score.timing.mean(), score.timing.sd()]).chain(score.classes.map(|class| class.se()));
    let cells: Vec<Cell> =
        [tp, fp, fn_].map(Cell::count).into_iter().chain(figures.map(|value| Cell::number(value, 4))).collect();
    console::print(&format!(
        "tp,fp,fn,se,ppv,f1,error_rate,bias_ms,jitter_ms,se_n,se_s,se_v,se_f,se_q\n{}",
        csv_line(&cells)?
    ))?;
    Ok(Ending::Done)
}
