//! What every detector that is not written in Rust can do, however it is run.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use qrsbench_api::Signal;

use super::answer::Returned;
use super::error::DetectorError;
use crate::dependencies::Dependencies;
use crate::spec::Spec;

/// One signal for a detector, with the detector's settings.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub leads: &'a [Signal<'a>],
    pub spec: &'a Spec,
    /// Which of several return values holds the beats, counted from 1.
    pub output: Option<usize>,
    /// How many counts a mV has, if the signal is in counts.
    pub gain: Option<f64>,
    /// Whether its stages are wanted too.
    pub with_stages: bool,
}

pub trait Foreign: Send + Sync {
    fn call(&self, call: Call<'_>) -> Result<Returned, DetectorError>;

    /// It changes whenever the code might answer differently. Settings that the code cannot be given are an error.
    fn fingerprint(&self, spec: &Spec) -> Result<String>;

    /// The folder that its relative paths start from.
    fn folder(&self) -> Option<&Path> {
        None
    }

    fn combines_leads(&self) -> bool {
        false
    }

    /// The files and packages that it has used so far.
    fn dependencies(&self) -> Option<Arc<Dependencies>> {
        None
    }

    /// Whether it may read files that nothing has told of.
    fn is_opaque(&self) -> bool {
        false
    }
}
