//! `manifest.json`: what was run, by what, and on which files.

use std::collections::BTreeMap;
use std::path::Path;
use std::str::FromStr;

use anyhow::{Context, Error, Result, ensure};
use serde::{Deserialize, Serialize};

use super::study::DescribedStudy;
use super::upgrade::upgrade;
use crate::error::ErrorKind;

/// The version of the run folder's format that this build writes.
pub const FORMAT_VERSION: u32 = 1;
pub(crate) const FORMAT: &str = "qrsbench-run";
pub(super) const MANIFEST: &str = "manifest.json";

/// The description of a run.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Description {
    /// Always `qrsbench-run`.
    pub format: String,
    /// The [`FORMAT_VERSION`] of the build that wrote it.
    pub format_version: u32,
    /// The version of qrsbench that wrote it.
    pub tool_version: String,
    /// The commit that it was built from, if that is known.
    #[serde(default)]
    pub tool_revision: Option<String>,
    /// The SHA-256 of the program that ran the detectors.
    pub tool_build: String,
    /// False until every job has been stored.
    pub complete: bool,
    /// The lines of `jobs.jsonl`.
    pub jobs: usize,
    /// Which part of the whole run this is, if it is only a part.
    pub shard: Option<Shard>,
    /// Repeats the run, from `directory`.
    pub command: String,
    /// The folder that the command was given in.
    pub directory: String,
    /// The data folder, from `directory`. It is `None` in a folder of version 0.1.0.
    #[serde(default)]
    pub data: Option<String>,
    /// The path of the config, as it was given.
    pub config_file: String,
    /// The content of the config.
    pub config_text: String,
    /// What the config came to.
    #[serde(rename = "config")]
    pub study: DescribedStudy,
    /// The SHA-256 of each file that was read.
    pub inputs: BTreeMap<String, String>,
    /// What the run warned of.
    pub warnings: Vec<String>,
    /// The warnings that belong beside the scores.
    #[serde(default)]
    pub cautions: Vec<String>,
}

/// Part `index` of `count`, from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    /// Which part this is, counted from 1.
    pub index: usize,
    /// How many parts there are.
    pub count: usize,
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parsed = text
            .split_once('/')
            .and_then(|(index, count)| Some(Self { index: index.parse().ok()?, count: count.parse().ok()? }));
        parsed
            .filter(|shard| (1..=shard.count).contains(&shard.index) && shard.count <= 100_000)
            .context("expected I/N with I from 1 to N, as in 2/8")
    }
}

/// A version with all that tells its builds apart, as in `0.2.0 (revision 1a2b3c4, build 5d6e7f80)`.
#[doc(hidden)]
pub fn full_version(version: &str, revision: Option<&str>, build: &str) -> String {
    let revision = revision.map(|revision| format!("revision {revision}, ")).unwrap_or_default();
    format!("{version} ({revision}build {build:.8})")
}

impl Description {
    /// Reads the description of the run in `folder`.
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(MANIFEST);
        let not_a_run = || {
            ErrorKind::Missing
                .error(format!("{} is not a run's folder: it has no {MANIFEST} of qrsbench", folder.display()))
        };
        let damaged =
            || format!("{}: is damaged; delete it and the files beside it, or choose another folder", path.display());
        let bytes = std::fs::read(&path).map_err(|_| not_a_run())?;
        let mut file: serde_json::Value = serde_json::from_slice(&bytes).with_context(damaged)?;
        ensure!(file["format"] == FORMAT, not_a_run());
        let version = file["format_version"].as_u64().with_context(damaged)?;
        ensure!(
            version <= FORMAT_VERSION.into(),
            "{}: has format version {version}, and this qrsbench reads up to {FORMAT_VERSION}; upgrade qrsbench",
            path.display()
        );
        upgrade(&mut file).with_context(damaged)?;
        let description: Self = serde_json::from_value(file).with_context(damaged)?;
        ensure!(description.study.is_sound(), damaged());
        Ok(description)
    }

    /// The version of the program that ran the detectors, with all that tells its builds apart.
    pub fn full_version(&self) -> String {
        full_version(&self.tool_version, self.tool_revision.as_deref(), &self.tool_build)
    }
}
