use qrsbench_api::{Hertz, Signal};

use crate::files::InputFile;

/// The type that physical values are read as: `f32` to detect, `f64` to export without rounding.
pub trait Sample: Copy + Send + 'static {
    const MISSING: Self;
    fn from_f64(value: f64) -> Self;
}

impl Sample for f32 {
    const MISSING: Self = f32::NAN;

    #[inline]
    fn from_f64(value: f64) -> Self {
        value as f32
    }
}

impl Sample for f64 {
    const MISSING: Self = f64::NAN;

    #[inline]
    fn from_f64(value: f64) -> Self {
        value
    }
}

/// What is known of a lead before its samples are read.
#[derive(Debug, Clone, PartialEq)]
pub struct LeadInfo {
    /// Its place in the record, from 0.
    pub index: usize,
    pub name: String,
    /// Empty if unknown.
    pub unit: String,
    pub fs: Hertz,
}

impl LeadInfo {
    /// Those of `leads` that a detector can take together: the ones at the first's rate, leaving out pressures and
    /// the like if any is a voltage.
    pub fn combinable(leads: &[Self]) -> Vec<Self> {
        let any_voltage = leads.iter().any(|lead| lead.millivolts_per_unit().is_some());
        let ecgs = || leads.iter().filter(|lead| !any_voltage || lead.millivolts_per_unit().is_some());
        ecgs().filter(|lead| ecgs().next().is_some_and(|first| first.fs == lead.fs)).cloned().collect()
    }

    /// `None` if the unit is not a voltage.
    pub fn millivolts_per_unit(&self) -> Option<f64> {
        millivolts_per(&self.unit)
    }
}

pub(crate) fn millivolts_per(unit: &str) -> Option<f64> {
    match unit.to_lowercase().as_str() {
        "v" | "volt" | "volts" => Some(1e3),
        "mv" | "millivolt" | "millivolts" => Some(1.0),
        "uv" | "µv" | "μv" | "microvolt" | "microvolts" => Some(1e-3),
        "nv" => Some(1e-6),
        _ => None,
    }
}

/// One lead in physical units, with NaN for invalid samples.
#[derive(Debug, Clone)]
pub struct Lead<T = f32> {
    pub info: LeadInfo,
    pub samples: Vec<T>,
}

impl Lead {
    pub fn signal(&self) -> Signal<'_> {
        Signal::new(&self.samples, self.info.fs)
    }

    /// A checksum of the samples. It guards against accidents, not forgery, and is much faster than SHA-256.
    pub fn checksum(&self) -> String {
        format!("{:032x}", xxhash_rust::xxh3::xxh3_128(bytemuck::cast_slice(&self.samples)))
    }
}

/// The leads that were asked for, in that order.
#[derive(Debug, Clone)]
pub struct Record<T = f32> {
    pub leads: Vec<Lead<T>>,
    pub files: Vec<InputFile>,
    /// Faults that did not stop the reading, such as a wrong checksum.
    pub warnings: Vec<String>,
}
