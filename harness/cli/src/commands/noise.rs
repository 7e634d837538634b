use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use qrsbench_api::{Hertz, ParamValue};
use qrsbench_experiment::config::NoiseKind;
use qrsbench_experiment::find_marks;
use qrsbench_noise::{Kind, Level, Schedule, SignalSize};
use qrsbench_records::files::{self, extension, with_suffix};
use qrsbench_records::wfdb::{Annotation, AnnotationFile, Header, write_record};
use qrsbench_records::{Lead, LeadChoice, LeadInfo, Marks};

use crate::args::{Opened, RecordArgs, number, value};
use crate::{Ending, console};

const MADE_BY: &str = "Made by qrsbench noise";

#[derive(clap::Args)]
#[command(
    after_help = "Every lead gets noise unless --lead names one. The reference marks are copied to the new record."
)]
pub struct Args {
    #[command(flatten)]
    recipe: Recipe,
    /// The WFDB record to write
    #[arg(long, value_name = "RECORD")]
    out: PathBuf,
    #[command(flatten)]
    record: RecordArgs,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("level").required(true))]
pub struct Recipe {
    /// The kind of noise: white, drift, mains, muscle, bw, em, ma, or the path of a recorded noise; join several with +
    #[arg(long)]
    kind: String,
    /// The signal-to-noise ratio, as WFDB's nst defines it; a lower number means more noise
    #[arg(long, value_name = "DB", group = "level", allow_negative_numbers = true, value_parser = number::<-60, 120>)]
    snr: Option<f64>,
    /// Instead of --snr, the noise's size in mV: the amplitude of a sine or of hum, and the root mean square of other noise
    #[arg(long, group = "level", value_parser = number::<0, 1000>)]
    mv: Option<f64>,
    /// Instead of --snr, that size as a share of the ECG's peak
    #[arg(long, value_name = "SHARE", group = "level", value_parser = number::<0, 1000>)]
    relative: Option<f64>,
    /// The frequency of drift [default: several, in the breathing band] or of mains [default: 50]
    #[arg(long, value_name = "HZ", value_parser = number::<0, 1000>)]
    frequency: Option<f64>,
    /// When there is noise: continuous, or nst (five clean minutes, and then two noisy and two clean minutes in turn)
    #[arg(long, default_value = "continuous", value_parser = value::<Schedule>)]
    schedule: Schedule,
    /// The seed of the random numbers; the same seed gives the same noise here as in a config
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

/// A recipe with its recordings read.
pub struct LoadedRecipe<'a> {
    recipe: &'a Recipe,
    noise: Kind,
    description: String,
    level: Level,
}

impl Recipe {
    pub fn load(&self, data: &Path) -> Result<LoadedRecipe<'_>> {
        let level = self.snr.map(Level::SnrDb).or(self.mv.map(Level::Millivolts));
        let level = level.or(self.relative.map(Level::Relative)).context("give a level")?;
        let kind = kind(self)?;
        let (noise, description) = (kind.load(data, &mut Vec::new())?, kind.describe(self.schedule));
        Ok(LoadedRecipe { recipe: self, noise, description, level })
    }
}

impl LoadedRecipe<'_> {
    /// `lead` is one of the record called `name`. Its size is measured at `marks`, if it has any.
    pub fn add_to(&self, lead: &mut Lead, name: &str, marks: Option<&Marks>) -> Result<()> {
        let (info, len, schedule) = (&lead.info, lead.samples.len(), self.recipe.schedule);
        ensure!(
            schedule.reaches(len, info.fs),
            "the record ends before the {} schedule's first noise, at 5 minutes; leave out --schedule",
            schedule.show()
        );
        let seed = qrsbench_noise::lead_seed(self.recipe.seed, name, info.index, &self.description);
        let noise = self.noise.generate(len, info.fs, info.index, schedule, seed);
        let mut noisy = Vec::new();
        let added = noise.add_to(&lead.samples, &SignalSize::of(lead, marks), self.level, schedule, &mut noisy);
        added.with_context(|| format!("lead `{}`", info.name))?;
        lead.samples = noisy;
        Ok(())
    }
}

pub fn run(args: &Args) -> Result<Ending> {
    let noise = args.recipe.load(&args.record.data.folder())?;
    let out = if ["hea", "dat"].contains(&extension(&args.out).as_str()) {
        args.out.with_extension("")
    } else {
        args.out.clone()
    };
    let is_ours = Header::read(&with_suffix(&out, "hea"))
        .is_ok_and(|header| header.comments.iter().any(|comment| comment.starts_with(MADE_BY)));
    let opened = args.record.open_leads(&args.record.lead.as_deref().map_or(LeadChoice::All, LeadChoice::from))?;
    let is_taken = ["hea", "dat", "atr"].iter().any(|ending| with_suffix(&out, ending).exists());
    let is_input = files::is_same(&with_suffix(&out, "hea"), &with_suffix(opened.source.stem(), "hea"));
    ensure!(
        !is_input && (is_ours || !is_taken),
        "{} is already a record, and is not overwritten; give --out another name",
        out.display()
    );

    let name = opened.name();
    let mut leads = opened.read::<f32>(&opened.leads)?;
    for lead in &mut leads {
        let marks = opened.reference(None, &lead.info)?.map(|reference| reference.marks);
        noise.add_to(lead, &name, marks.as_ref())?;
    }
    let (LoadedRecipe { description, level, .. }, seed) = (noise, args.recipe.seed);
    let comment = format!("{MADE_BY} from {name}: {description}, {} = {}, seed {seed}", level.unit(), level.value());
    write_record(&out, &leads, &[comment])?;
    copy_marks(&opened, &opened.leads[0], &out)?;
    console::say(&format!("wrote {}", with_suffix(&out, "hea").display()));
    Ok(Ending::Done)
}

fn kind(args: &Recipe) -> Result<NoiseKind> {
    let is_record = |path: &Path| path.is_file() || with_suffix(path, "hea").is_file();
    let part = |name: &str| match NoiseKind::named(name, args.frequency.map(Hertz)) {
        Err(_) if is_record(Path::new(name)) => Ok(NoiseKind::Record { path: name.into(), fs: None }),
        named => named,
    };
    if !args.kind.contains('+') || is_record(Path::new(&args.kind)) {
        return part(&args.kind);
    }
    Ok(NoiseKind::Mix(args.kind.split('+').map(|name| Ok((part(name)?, 1.0))).collect::<Result<_>>()?))
}

fn copy_marks(opened: &Opened, lead: &LeadInfo, out: &Path) -> Result<()> {
    let target = with_suffix(out, "atr");
    let own = find_marks(opened.source.stem(), None)
        .filter(|path| extension(path) == "atr" && opened.source.annotation_rate(lead) == lead.fs);
    if let Some(path) = own {
        files::write(&target, files::read(&path, qrsbench_records::limits::ANNOTATION_BYTES)?)?;
    } else if let Some(reference) = opened.reference(None, lead)? {
        let annotations = reference.marks.marks.iter().map(|mark| Annotation::new(mark.sample, mark.symbol)).collect();
        files::write(
            &target,
            AnnotationFile { annotations, resolution: Some(lead.fs), preamble: Vec::new() }.to_bytes(),
        )?;
    } else if target.exists() {
        // Left from another record that was written under this name.
        std::fs::remove_file(&target).with_context(|| format!("{}: cannot be removed", target.display()))?;
    }
    Ok(())
}
