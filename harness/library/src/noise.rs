//! Adding noise to the leads of one record.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use qrsbench_api::front::{by_front, option};
use qrsbench_api::{Hertz, ParamValue};
use qrsbench_experiment::config::NoiseKind;
pub use qrsbench_noise::Schedule;
use qrsbench_noise::{Kind, SignalSize, Strength, Unit};
use qrsbench_records::files::with_suffix;
use qrsbench_records::{Lead, Marks};

use crate::values::{data_folder, within};

pub struct NoiseRequest {
    /// A kind, the path of a recorded noise, or several of those joined by `+`.
    pub kind: String,
    /// Those that the user gave. There must be one.
    pub levels: Vec<Strength>,
    pub frequency_hz: Option<f64>,
    pub schedule: Schedule,
    pub seed: u64,
    pub data: Option<PathBuf>,
}

/// A noise with its recordings read.
pub struct LoadedNoise {
    pub description: String,
    pub level: Strength,
    noise: Kind,
    schedule: Schedule,
    seed: u64,
}

/// The levels that are given, of `snr_db`, `power_snr_db`, `mv` and `relative`.
pub fn given_levels(values: [Option<f64>; 4]) -> Vec<Strength> {
    Unit::OF_NOISE.into_iter().zip(values).filter_map(|(unit, value)| Some(unit.of(value?))).collect()
}

impl NoiseRequest {
    pub fn load(&self) -> Result<LoadedNoise> {
        let [Strength { unit, value, .. }] = self.levels[..] else { bail!("give exactly one level of noise") };
        let key = unit.key();
        let level = unit.of(within(by_front(key.trim_end_matches("_db"), key), value, unit.range())?);
        let (kind, schedule) = (self.parse_kind()?, self.schedule);
        let noise = kind.load(&data_folder(self.data.as_deref()), &mut Vec::new())?;
        Ok(LoadedNoise { description: kind.describe(schedule), level, noise, schedule, seed: self.seed })
    }

    fn parse_kind(&self) -> Result<NoiseKind> {
        let frequency =
            self.frequency_hz.map(|hz| within(by_front("frequency", "frequency_hz"), hz, 0.0..=1000.0)).transpose()?;
        let is_record = |path: &Path| path.is_file() || with_suffix(path, "hea").is_file();
        let part = |name: &str| match NoiseKind::named(name, frequency.map(Hertz)) {
            Err(_) if is_record(Path::new(name)) => Ok(NoiseKind::Record { path: name.into(), fs: None }),
            named => named,
        };
        if !self.kind.contains('+') || is_record(Path::new(&self.kind)) {
            return part(&self.kind);
        }
        Ok(NoiseKind::Mix(self.kind.split('+').map(|name| Ok((part(name)?, 1.0))).collect::<Result<_>>()?))
    }
}

impl LoadedNoise {
    /// `lead` is one of the record called `name`. Its size is measured at `marks`, if it has any.
    pub fn add_to(&self, lead: &mut Lead, name: &str, marks: Option<&Marks>) -> Result<()> {
        let (info, len, schedule) = (&lead.info, lead.samples.len(), self.schedule);
        ensure!(
            schedule.reaches(len, info.fs),
            "the record ends before the {} schedule's first noise, at 5 minutes; leave out {}",
            schedule.show(),
            option("schedule")
        );
        let seed = qrsbench_noise::lead_seed(self.seed, name, info.index, &self.description);
        let noise = self.noise.generate(len, info.fs, info.index, schedule, seed);
        let mut noisy = Vec::new();
        let added = noise.add_to(&lead.samples, &SignalSize::of(lead, marks), self.level, schedule, &mut noisy);
        added.with_context(|| format!("lead `{}`", info.name))?;
        lead.samples = noisy;
        Ok(())
    }
}
