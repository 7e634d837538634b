//! `detect` and `delineate`.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use qrsbench_api::{Hertz, Intervals, Point, Trace};
use qrsbench_experiment::Registry;
use qrsbench_experiment::contender::{Detections, Wanted};
use qrsbench_records::wfdb::AnnotationFile;
use qrsbench_records::{LeadChoice, LeadInfo, files};

use crate::args::{OwnDetectorArgs, RecordArgs, SPEC_HELP, SpeciesArgs};
use crate::examine::Examination;
use crate::{Ending, console};

const BEAT_DETECTOR: &str = "robust";
const DELINEATOR: &str = "wavelet";
/// Files with these endings are parts of recordings.
const RECORDING_ENDINGS: [&str; 4] = ["atr", "hea", "dat", "edf"];

#[derive(clap::Args)]
#[command(
    after_help = "Without --detector, `detect` uses robust and `delineate` uses wavelet. With --lead all, a detector that combines leads gives one list of beats. Any other detector runs on each lead in turn, and a column `lead` is added."
)]
pub struct Args {
    #[arg(long, short, value_name = "SPEC", help = SPEC_HELP)]
    detector: Option<String>,
    /// Also write the marks as a WFDB annotation file, such as 100.qrs
    #[arg(long, value_name = "FILE")]
    annotations: Option<PathBuf>,
    /// Also write the stretches in which no ECG can be read, as CSV
    #[arg(long, value_name = "FILE")]
    unreadable: Option<PathBuf>,
    /// Save time by not looking for unreadable stretches, which takes an extra run of robust
    #[arg(long, conflicts_with = "unreadable")]
    quick: bool,
    #[command(flatten)]
    species: SpeciesArgs,
    #[command(flatten)]
    record: RecordArgs,
    #[command(flatten)]
    own: OwnDetectorArgs,
}

/// What is printed for one signal: a heading, and a row for each beat.
struct Listing {
    columns: String,
    rows: Vec<String>,
}

pub fn beats(args: &Args, registry: &Registry) -> Result<Ending> {
    write(args, args.detector.as_deref().unwrap_or(BEAT_DETECTOR), registry, Wanted::Beats)
}

pub fn waves(args: &Args, registry: &Registry) -> Result<Ending> {
    write(args, args.detector.as_deref().unwrap_or(DELINEATOR), registry, Wanted::Waves)
}

fn list_beats(found: &Detections, fs: Hertz) -> Listing {
    let mut listing = Listing {
        columns: "sample,time_s".to_owned(),
        rows: found.beats.iter().map(|&sample| format!("{sample},{:.6}", fs.seconds(sample))).collect(),
    };
    if let Some(confidence) = &found.confidence {
        listing.columns += ",confidence";
        for (row, confidence) in listing.rows.iter_mut().zip(confidence) {
            *row += &format!(",{confidence:.3}");
        }
    }
    listing
}

fn list_waves(found: &Detections, fs: Hertz) -> Listing {
    let beats = found.waves.as_deref().unwrap_or_default();
    let mut rows = Vec::new();
    for (waves, intervals) in beats.iter().zip(Intervals::of(beats, fs)) {
        let points = Point::ALL.map(|point| waves[point].map(|sample| sample.to_string()).unwrap_or_default());
        let intervals = intervals.values().map(|ms| ms.map(|ms| format!("{:.1}", ms.0)).unwrap_or_default());
        let shape = waves.t_shape.map_or("", |shape| shape.name());
        rows.push(format!("{},{shape},{}", points.join(","), intervals.join(",")));
    }
    let columns = format!("{},t_shape,{}", Point::ALL.map(Point::name).join(","), Intervals::NAMES.join(","));
    Listing { columns, rows }
}

fn write(args: &Args, spec: &str, registry: &Registry, wanted: Wanted) -> Result<Ending> {
    let (contender, opened) = (args.own.build(spec, registry)?, args.record.open()?);
    let by_lead = args.record.choice() == LeadChoice::All && !contender.combines_leads();
    let inputs = if by_lead {
        opened.leads.chunks(1).map(<[_]>::to_vec).collect()
    } else {
        vec![LeadInfo::combinable(&opened.leads)]
    };
    ensure!(
        args.annotations.is_none() || inputs.len() == 1,
        "--annotations can hold the marks of only one lead; choose one with --lead"
    );
    for path in args.annotations.iter().chain(&args.unreadable) {
        refuse_to_overwrite_recording(path, &args.record.record)?;
    }

    let examination =
        Examination { contender: &contender, wanted, species: args.species.get(), judges_signal: !args.quick };
    let mut out = console::stdout();
    let mut unreadable = String::from("start_s,end_s,lead\n");
    for (index, leads) in inputs.iter().enumerate() {
        let (lead, fs) = (&leads[0], leads[0].fs);
        let found = examination.run(&opened.read(leads)?, &mut Trace::off())?;
        examination.check(&found, &lead.name)?;
        if let Some(path) = &args.annotations {
            files::write(path, AnnotationFile::of_waves(&found.rows(), fs).to_bytes())?;
        }
        for span in found.unreadable.iter().flatten() {
            unreadable += &format!("{:.3},{:.3},{}\n", fs.seconds(span.start), fs.seconds(span.end), lead.index);
        }

        let listing = if wanted == Wanted::Beats { list_beats(&found, fs) } else { list_waves(&found, fs) };
        if index == 0 {
            writeln!(out, "{}{}", listing.columns, if by_lead { ",lead" } else { "" })?;
        }
        let lead_cell = if by_lead { format!(",{}", lead.index) } else { String::new() };
        listing.rows.iter().try_for_each(|row| writeln!(out, "{row}{lead_cell}"))?;
    }
    out.flush()?;
    if let Some(path) = &args.unreadable {
        files::write(path, unreadable)?;
    }
    Ok(Ending::Done)
}

fn refuse_to_overwrite_recording(path: &Path, record: &Path) -> Result<()> {
    let is_input = RECORDING_ENDINGS.contains(&files::extension(path).as_str()) || files::is_same(path, record);
    ensure!(
        !(is_input && path.exists()),
        "{} looks like part of a recording, and is not overwritten; choose another name",
        path.display()
    );
    Ok(())
}
