//! `detect` and `delineate`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use qrsbench_api::{Hertz, Intervals, Point, Trace};
use qrsbench_experiment::Registry;
use qrsbench_experiment::contender::{Detections, Wanted};
use qrsbench_records::wfdb::AnnotationFile;
use qrsbench_records::{LeadChoice, LeadInfo, files};

use crate::args::{self, OwnDetectorArgs, RecordArgs, SPEC_HELP};
use crate::{Ending, console};

#[derive(clap::Args)]
#[command(
    after_help = "With --lead all, a detector that combines leads gives one list. Any other runs on each lead in turn, and a column `lead` is added."
)]
pub struct Args {
    #[arg(long, short, value_name = "SPEC", help = SPEC_HELP)]
    detector: String,
    /// Also write the marks as a WFDB annotation file, such as 100.qrs
    #[arg(long, value_name = "FILE")]
    annotations: Option<PathBuf>,
    #[command(flatten)]
    record: RecordArgs,
    #[command(flatten)]
    own: OwnDetectorArgs,
}

pub fn beats(args: &Args, registry: &Registry) -> Result<Ending> {
    write(args, registry, Wanted::Beats, "sample,time_s", |found, fs| {
        found.beats.iter().map(|&sample| format!("{sample},{:.6}", fs.seconds(sample))).collect()
    })
}

pub fn waves(args: &Args, registry: &Registry) -> Result<Ending> {
    let columns = format!("{},t_shape,{}", Point::ALL.map(Point::name).join(","), Intervals::NAMES.join(","));
    write(args, registry, Wanted::Waves, &columns, |found, fs| {
        let beats = found.waves.as_deref().unwrap_or_default();
        let rows = beats.iter().zip(Intervals::of(beats, fs)).map(|(waves, intervals)| {
            let points = Point::ALL.map(|point| waves[point].map(|sample| sample.to_string()).unwrap_or_default());
            let intervals = intervals.values().map(|ms| ms.map(|ms| format!("{:.1}", ms.0)).unwrap_or_default());
            format!("{},{},{}", points.join(","), waves.t_shape.map_or("", |shape| shape.name()), intervals.join(","))
        });
        rows.collect()
    })
}

fn write(
    args: &Args,
    registry: &Registry,
    wanted: Wanted,
    columns: &str,
    rows: fn(&Detections, Hertz) -> Vec<String>,
) -> Result<Ending> {
    let (contender, opened) = (args.own.build(&args.detector, registry)?, args.record.open()?);
    let by_lead = args.record.choice() == LeadChoice::All && !contender.combines_leads();
    let inputs = if by_lead {
        opened.leads.chunks(1).map(<[_]>::to_vec).collect()
    } else {
        vec![LeadInfo::combinable(&opened.leads)]
    };
    if let Some(path) = &args.annotations {
        ensure!(inputs.len() == 1, "--annotations holds one list of marks; choose one --lead");
        let is_input = ["atr", "hea", "dat", "edf"].contains(&files::extension(path).as_str())
            || files::is_same(path, &args.record.record);
        ensure!(
            !(is_input && path.exists()),
            "{} looks like part of a recording, and is not overwritten; choose another name",
            path.display()
        );
    }

    let mut out = console::stdout();
    for (index, leads) in inputs.iter().enumerate() {
        let found = args::detect(&contender, &opened.read(leads)?, wanted, &mut Trace::off())?;
        ensure!(
            wanted == Wanted::Beats || found.waves.is_some(),
            "{} finds beats but marks no waves; use `detect`, or wavelet or laguna-thakor",
            contender.spec
        );
        if let Some(path) = &args.annotations {
            files::write(path, AnnotationFile::of_waves(&found.rows(), leads[0].fs).to_bytes())?;
        }
        if found.beats.is_empty() {
            console::warn(&format!("no beats found in lead `{}`; check the lead and the rate", leads[0].name));
        }
        if index == 0 {
            writeln!(out, "{columns}{}", if by_lead { ",lead" } else { "" })?;
        }
        let lead = if by_lead { format!(",{}", leads[0].index) } else { String::new() };
        rows(&found, leads[0].fs).iter().try_for_each(|row| writeln!(out, "{row}{lead}"))?;
    }
    out.flush()?;
    Ok(Ending::Done)
}
