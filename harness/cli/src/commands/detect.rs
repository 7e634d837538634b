//! `detect` and `delineate`.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use qrsbench_api::{Hertz, Intervals, Millis, Point, Trace};
use qrsbench_experiment::Registry;
use qrsbench_experiment::contender::{Detections, Wanted};
use qrsbench_library::examine::Examination;
use qrsbench_records::wfdb::AnnotationFile;
use qrsbench_records::{LeadChoice, LeadInfo, catalogue, files, limits};

use crate::args::{OwnDetectorArgs, RecordArgs, SPEC_HELP, SpeciesArgs};
use crate::console::Console;
use crate::{Ending, console};

pub const BEAT_DETECTOR: &str = "robust";
const DELINEATOR: &str = "wavelet";
const UNREADABLE_COLUMNS: &str = "start_s,end_s,lead\n";

#[derive(clap::Args)]
#[command(
    after_help = "Without --detector, `detect` uses robust and `delineate` uses wavelet. With --lead all, a detector that combines leads gives one list of beats, and robust gives one global set of wave marks. Any other detector runs on each lead in turn, and a column `lead` is added."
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

impl Listing {
    fn add_column(&mut self, name: &str, cells: impl Iterator<Item = String>) {
        self.columns += &format!(",{name}");
        self.rows.iter_mut().zip(cells).for_each(|(row, cell)| *row += &format!(",{cell}"));
    }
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
        listing.add_column("confidence", confidence.iter().map(|confidence| format!("{confidence:.3}")));
    }
    listing
}

fn list_waves(found: &Detections, fs: Hertz) -> Listing {
    let beats = found.waves.as_deref().unwrap_or_default();
    let mut rows = Vec::new();
    for (waves, intervals) in beats.iter().zip(Intervals::of(beats, fs)) {
        let points = Point::ALL.map(|point| waves[point].map(|sample| sample.to_string()).unwrap_or_default());
        let intervals = intervals.values().map(time_cell);
        let shape = waves.t_shape.map_or("", |shape| shape.name());
        rows.push(format!("{},{shape},{}", points.join(","), intervals.join(",")));
    }
    let columns = format!("{},t_shape,{}", Point::ALL.map(Point::name).join(","), Intervals::NAMES.join(","));
    Listing { columns, rows }
}

fn time_cell(time: Option<Millis>) -> String {
    time.map(|time| format!("{:.1}", time.0)).unwrap_or_default()
}

fn write(args: &Args, spec: &str, registry: &Registry, wanted: Wanted) -> Result<Ending> {
    let (contender, opened) = (args.own.request().build(spec.parse()?, registry, &Console)?, args.record.open()?);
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
    refuse_to_overwrite(args.annotations.as_deref(), holds_own_marks)?;
    refuse_to_overwrite(args.unreadable.as_deref(), |_, bytes| bytes.starts_with(UNREADABLE_COLUMNS.as_bytes()))?;

    let examination = Examination {
        contender: &contender,
        wanted,
        species: args.species.get(),
        judges_signal: !args.quick,
        observer: &Console,
    };
    let mut out = console::stdout();
    let mut unreadable = String::from(UNREADABLE_COLUMNS);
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

        let mut listing = if wanted == Wanted::Beats { list_beats(&found, fs) } else { list_waves(&found, fs) };
        if by_lead {
            listing.add_column("lead", std::iter::repeat(lead.index.to_string()));
        }
        if let Some(beats) = found.waves.as_ref().filter(|_| wanted == Wanted::Waves) {
            for (name, from, to) in Intervals::DURATIONS {
                listing.add_column(name, beats.iter().map(|waves| time_cell(waves.duration(from, to, fs))));
            }
        }
        if index == 0 {
            writeln!(out, "{}", listing.columns)?;
        }
        listing.rows.iter().try_for_each(|row| writeln!(out, "{row}"))?;
    }
    out.flush()?;
    if let Some(path) = &args.unreadable {
        files::write(path, unreadable)?;
    }
    Ok(Ending::Done)
}

/// Only what this command has written may be replaced. Anything else may be a recording, or an expert's marks.
fn refuse_to_overwrite(path: Option<&Path>, is_own: impl Fn(&Path, &[u8]) -> bool) -> Result<()> {
    let Some(path) = path.filter(|path| path.is_file()) else { return Ok(()) };
    ensure!(
        files::read(path, limits::ANNOTATION_BYTES).is_ok_and(|bytes| bytes.is_empty() || is_own(path, &bytes)),
        "{} may be part of a recording, and is not overwritten; choose another name, or remove it first",
        path.display()
    );
    Ok(())
}

/// Whether the file is, byte for byte, what this command writes for the marks in it, under no database's ending.
fn holds_own_marks(path: &Path, bytes: &[u8]) -> bool {
    let ending = files::extension(path);
    // Detectors' marks are usually called `.qrs`, although one database has that ending too.
    let is_reference =
        ending != "qrs" && catalogue::all().any(|database| database.extensions.contains(&ending.as_str()));
    !is_reference
        && AnnotationFile::parse(path, bytes).is_ok_and(|file| file.resolution.is_some() && file.to_bytes() == bytes)
}
