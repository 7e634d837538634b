use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use qrsbench_experiment::find_marks;
use qrsbench_library::noise::{LoadedNoise, NoiseRequest, Schedule, given_levels};
use qrsbench_library::record::Opened;
use qrsbench_records::files::{self, extension, with_suffix};
use qrsbench_records::wfdb::{Annotation, AnnotationFile, Header, write_record};
use qrsbench_records::{LeadChoice, LeadInfo};

use crate::args::{RecordArgs, value};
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
    #[arg(long, value_name = "DB", group = "level", allow_negative_numbers = true)]
    snr: Option<f64>,
    /// Instead of --snr, the variance of the signal over that of the noise, which is the SNR of most papers
    #[arg(long, value_name = "DB", group = "level", allow_negative_numbers = true)]
    power_snr: Option<f64>,
    /// Instead of --snr, the noise's size in mV: the amplitude of a sine or of hum, and the root mean square of other noise
    #[arg(long, group = "level")]
    mv: Option<f64>,
    /// Instead of --snr, that size as a share of the ECG's peak
    #[arg(long, value_name = "SHARE", group = "level")]
    relative: Option<f64>,
    /// The frequency of drift [default: several, in the breathing band] or of mains [default: 50]
    #[arg(long, value_name = "HZ")]
    frequency: Option<f64>,
    /// When there is noise: continuous, or nst (five clean minutes, and then two noisy and two clean minutes in turn)
    #[arg(long, default_value = "continuous", value_parser = value::<Schedule>)]
    schedule: Schedule,
    /// The seed of the random numbers; the same seed gives the same noise here as in a config
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

pub fn run(args: &Args) -> Result<Ending> {
    let Recipe { snr, power_snr, mv, relative, frequency, schedule, seed, .. } = args.recipe;
    let (kind, data) = (args.recipe.kind.clone(), args.record.data.data.clone());
    let levels = given_levels([snr, power_snr, mv, relative]);
    let noise = NoiseRequest { kind, levels, frequency_hz: frequency, schedule, seed, data }.load()?;
    let out = if ["hea", "dat"].contains(&extension(&args.out).as_str()) {
        args.out.with_extension("")
    } else {
        args.out.clone()
    };
    let is_ours = Header::read(&with_suffix(&out, "hea"))
        .is_ok_and(|header| header.comments.iter().any(|comment| comment.starts_with(MADE_BY)));
    let opened = args.record.open_leads(args.record.lead.as_deref().map_or(LeadChoice::All, LeadChoice::from))?;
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
    let LoadedNoise { description, level, .. } = noise;
    let comment = format!("{MADE_BY} from {name}: {description}, {} = {}, seed {seed}", level.unit.key(), level.value);
    write_record(&out, &leads, &[comment])?;
    copy_marks(&opened, &opened.leads[0], &out)?;
    console::say(&format!("wrote {}", with_suffix(&out, "hea").display()));
    Ok(Ending::Done)
}

fn copy_marks(opened: &Opened<'_>, lead: &LeadInfo, out: &Path) -> Result<()> {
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
