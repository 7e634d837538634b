//! The kinds of noise that a config can add.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use qrsbench_api::{Hertz, ParamValue, suggestion};
use qrsbench_noise::{Kind, Recording, Schedule};
use qrsbench_records::files::{InputFile, with_suffix};
use qrsbench_records::text::TextOptions;

use crate::error::ErrorKind;
use crate::shell::fetch_command;
use crate::yaml::{Fields, Node};

pub(super) const KINDS: [&str; 9] = ["white", "drift", "mains", "muscle", "bw", "em", "ma", "record", "mix"];
pub(super) const KIND_KEYS: [&str; 6] = ["kind", "frequency_hz", "harmonics", "path", "fs", "parts"];

/// A kind of noise whose recordings have not been read yet.
#[derive(Debug, Clone, PartialEq)]
pub enum NoiseKind {
    /// Gaussian noise with a flat spectrum.
    White,
    /// A sine of this frequency, or several in the breathing band.
    Drift(Option<Hertz>),
    /// Hum from the mains.
    Mains {
        /// That of the fundamental.
        frequency: Hertz,
        /// How many harmonics it has, with the fundamental.
        harmonics: usize,
    },
    /// Generated muscle noise.
    Muscle,
    /// `bw`, `em` or `ma` of the Noise Stress Test Database.
    Nstdb(String),
    /// A user's own recording of noise.
    Record {
        /// Where it is.
        path: PathBuf,
        /// Its rate, if the file has none.
        fs: Option<Hertz>,
    },
    /// A sum of kinds, each with its relative RMS.
    Mix(Vec<(NoiseKind, f64)>),
}

impl NoiseKind {
    /// A kind that needs nothing but its name, and perhaps a frequency.
    pub fn named(name: &str, frequency: Option<Hertz>) -> Result<Self> {
        Ok(match name {
            "white" => Self::White,
            "drift" => Self::Drift(frequency),
            "mains" => Self::Mains { frequency: frequency.unwrap_or(Hertz(50.0)), harmonics: 3 },
            "muscle" => Self::Muscle,
            "bw" | "em" | "ma" => Self::Nstdb(name.to_owned()),
            _ => bail!("unknown noise kind `{name}`; {}", suggestion(name, KINDS)),
        })
    }

    pub(super) fn parse(fields: &Fields<'_>, folder: &Path) -> Result<Self> {
        let node = fields.require("kind")?;
        let frequency = || fields.optional("frequency_hz", |node| node.number(0.001..=1000.0));
        let part = |node: &Node| {
            let fields = node.fields(&[&KIND_KEYS[..], &["weight"]].concat())?;
            let weight = fields.optional("weight", |node| node.number(0.001..=1000.0))?.unwrap_or(1.0);
            let kind = Self::parse(&fields, folder)?;
            fields.refuse_unused(&format!("on `{}` noise", kind.name()))?;
            Ok((kind, weight))
        };
        let mut kind = match node.text()? {
            "record" => Self::Record {
                path: fields.require("path")?.path_from(folder)?,
                fs: fields.optional("fs", |node| node.number(1.0..=1e6))?,
            },
            "mix" => Self::Mix(fields.require("parts")?.each(part)?),
            name @ ("drift" | "mains") => Self::named(name, frequency()?)?,
            name => Self::named(name, None).map_err(|error| node.error(error))?,
        };
        if let Self::Mains { harmonics, .. } = &mut kind {
            *harmonics = fields.optional("harmonics", |node| node.number(1.0..=20.0))?.unwrap_or(*harmonics);
        }
        Ok(kind)
    }

    /// This kind on `schedule`, in words.
    pub fn describe(&self, schedule: Schedule) -> String {
        match schedule {
            Schedule::Continuous => self.to_string(),
            schedule => format!("{self}, {} schedule", schedule.show()),
        }
    }

    /// What it is, for a reader who does not know qrsbench.
    pub(crate) fn in_words(&self) -> String {
        match self {
            Self::White => "Gaussian white noise".to_owned(),
            Self::Drift(None) => "a generated drift of the baseline in the band of breathing".to_owned(),
            Self::Drift(Some(frequency)) => format!("a sine of {} Hz", frequency.0),
            Self::Mains { frequency, harmonics } => format!("hum of {} Hz with {harmonics} harmonics", frequency.0),
            Self::Muscle => "generated muscle noise".to_owned(),
            Self::Nstdb(name) if name == "bw" => "recorded baseline wander (bw)".to_owned(),
            Self::Nstdb(name) if name == "em" => "recorded noise of electrode motion (em)".to_owned(),
            Self::Nstdb(name) => format!("recorded muscle noise ({name})"),
            Self::Record { .. } => format!("the noise of the {self}"),
            Self::Mix(parts) => {
                let part = |(kind, weight): &(Self, f64)| format!("{} with the weight {weight}", kind.in_words());
                format!("a sum of {}", parts.iter().map(part).collect::<Vec<_>>().join(" and "))
            }
        }
    }

    /// What a config calls this kind.
    pub fn name(&self) -> &str {
        match self {
            Self::White => "white",
            Self::Drift(_) => "drift",
            Self::Mains { .. } => "mains",
            Self::Muscle => "muscle",
            Self::Nstdb(name) => name,
            Self::Record { .. } => "record",
            Self::Mix(_) => "mix",
        }
    }

    /// The names of the plain kinds that it consists of.
    pub(crate) fn part_names(&self) -> Vec<&str> {
        match self {
            Self::Mix(parts) => parts.iter().flat_map(|part| part.0.part_names()).collect(),
            _ => vec![self.name()],
        }
    }

    /// The records of nstdb that it plays.
    pub fn nstdb_records(&self) -> Vec<String> {
        match self {
            Self::Nstdb(name) => vec![name.clone()],
            Self::Mix(parts) => parts.iter().flat_map(|part| part.0.nstdb_records()).collect(),
            _ => Vec::new(),
        }
    }

    /// Reads its recordings, from `data` or their own path, and notes their files in `inputs`.
    pub fn load(&self, data: &Path, inputs: &mut Vec<InputFile>) -> Result<Kind> {
        let mut recorded = |path: &Path, fs| -> Result<Kind> {
            let recording = Recording::read(path, &TextOptions { fs, ..TextOptions::default() })?;
            inputs.extend(recording.files.iter().cloned());
            Ok(Kind::Recorded(Arc::new(recording)))
        };
        Ok(match self {
            Self::White => Kind::White,
            Self::Drift(frequency) => Kind::Drift(*frequency),
            &Self::Mains { frequency, harmonics } => Kind::Mains { frequency, harmonics },
            Self::Muscle => Kind::Muscle,
            Self::Nstdb(name) => {
                let path = qrsbench_records::catalogue::folder(data, "nstdb").join(name);
                let command = fetch_command("nstdb", std::slice::from_ref(name), Some(data));
                let missing = format!("the noise record {} is missing; get it with: {command}", path.display());
                ensure!(with_suffix(&path, "dat").is_file(), ErrorKind::Missing.error(missing));
                recorded(&path, None)?
            }
            Self::Record { path, fs } => recorded(path, *fs)?,
            Self::Mix(parts) => Kind::Mix(
                parts.iter().map(|(part, weight)| Ok((part.load(data, inputs)?, *weight))).collect::<Result<_>>()?,
            ),
        })
    }
}

/// Seeds are derived from this text, so changing it changes everybody's noise.
impl fmt::Display for NoiseKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Drift(Some(frequency)) => write!(f, "drift at {} Hz", frequency.0),
            Self::Mains { frequency, harmonics } => write!(f, "mains at {} Hz with {harmonics} harmonics", frequency.0),
            Self::Record { path, .. } => write!(f, "record {}", path.file_name().unwrap_or_default().display()),
            Self::Mix(parts) => {
                let parts: Vec<String> = parts.iter().map(|(kind, weight)| format!("{weight} {kind}")).collect();
                write!(f, "mix of {}", parts.join(" + "))
            }
            _ => f.write_str(self.name()),
        }
    }
}
