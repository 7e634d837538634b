//! Leads and marks as NumPy arrays.

use anyhow::{Result, ensure};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use qrsbench_api::Hertz;
use qrsbench_records::{LeadInfo, Mark, Marks};

/// One lead, whose samples stay in Python's memory.
#[derive(FromPyObject)]
pub struct LeadArray<'py> {
    index: usize,
    name: String,
    unit: String,
    pub samples: PyReadonlyArray1<'py, f32>,
}

impl LeadArray<'_> {
    pub fn info(&self, fs: Hertz) -> LeadInfo {
        LeadInfo { index: self.index, name: self.name.clone(), unit: self.unit.clone(), fs }
    }
}

/// Annotations in any order. Without symbols, all are beats.
#[derive(FromPyObject)]
pub struct MarkArray<'py> {
    samples: PyReadonlyArray1<'py, f64>,
    symbols: Option<String>,
    pub marked_span_only: bool,
}

impl MarkArray<'_> {
    /// `name` is the argument that they were given as.
    pub fn to_marks(&self, name: &str) -> Result<Marks> {
        let mut symbols = self.symbols.iter().flat_map(|symbols| symbols.chars());
        let mut marks = Vec::new();
        for &sample in self.samples.as_slice()? {
            let is_index = sample >= 0.0 && sample.fract() == 0.0 && sample <= u32::MAX.into();
            ensure!(is_index, "`{name}` holds {sample}, which is not a sample index; give whole samples, not seconds");
            marks.push(Mark { sample: sample as usize, symbol: symbols.next().unwrap_or('N') });
        }
        marks.sort_by_key(|mark| mark.sample);
        Ok(Marks { marks, ..Marks::default() })
    }
}

pub type Indices<'py> = Bound<'py, PyArray1<i64>>;

/// They are signed, so that the difference of two cannot wrap round.
pub fn indices(py: Python<'_>, samples: impl IntoIterator<Item = usize>) -> Indices<'_> {
    PyArray1::from_iter(py, samples.into_iter().map(|sample| sample as i64))
}
