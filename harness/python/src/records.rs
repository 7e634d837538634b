//! `read`, `score` and `add_noise`.

use std::ffi::OsString;

use numpy::PyArray1;
use pyo3::prelude::*;
use qrsbench_cli::embedded;
use qrsbench_records::Lead;
use qrsbench_score::Reference;

use crate::arrays::{Indices, LeadArray, MarkArray, indices};
use crate::calls::{Messages, failure, without_gil};

type Samples<'py> = Bound<'py, PyArray1<f32>>;

#[derive(IntoPyObject)]
pub struct Recording<'py> {
    name: String,
    fs: f64,
    leads: Vec<String>,
    units: Vec<String>,
    samples: Vec<Samples<'py>>,
    main_lead: usize,
    marks: Option<Annotations<'py>>,
}

#[derive(IntoPyObject)]
struct Annotations<'py> {
    samples: Indices<'py>,
    symbols: String,
    is_beat: Bound<'py, PyArray1<bool>>,
    marked_span_only: bool,
}

#[pyfunction]
pub fn read<'py>(messages: Messages<'py>, flags: Vec<OsString>, reference: Option<&str>) -> PyResult<Recording<'py>> {
    let (py, record) = (messages.py(), without_gil(&messages, || embedded::read(&flags, reference))?);
    let annotations = |reference: Reference| {
        let marks = reference.marks.marks;
        Annotations {
            samples: indices(py, marks.iter().map(|mark| mark.sample)),
            symbols: marks.iter().map(|mark| mark.symbol).collect(),
            is_beat: PyArray1::from_iter(py, marks.iter().map(|mark| mark.is_beat())),
            marked_span_only: reference.marked_span_only,
        }
    };
    Ok(Recording {
        name: record.name,
        fs: record.leads[0].info.fs.0,
        leads: record.leads.iter().map(|lead| lead.info.name.clone()).collect(),
        units: record.leads.iter().map(|lead| lead.info.unit.clone()).collect(),
        samples: record.leads.into_iter().map(|lead| PyArray1::from_vec(py, lead.samples)).collect(),
        main_lead: record.main_lead,
        marks: record.reference.map(annotations),
    })
}

#[pyfunction]
pub fn is_ecg_label(label: &str) -> bool {
    qrsbench_records::is_ecg_label(label)
}

/// The fields of `qrsbench.Score`.
#[derive(IntoPyObject)]
pub struct Score<'py> {
    tp: u64,
    fp: u64,
    #[pyo3(item("fn"))]
    fn_: u64,
    se: f64,
    ppv: f64,
    f1: f64,
    error_rate: f64,
    bias_ms: f64,
    jitter_ms: f64,
    false_beats: Indices<'py>,
    missed_beats: Indices<'py>,
}

/// `len` is the length of the record, if it is known.
#[pyfunction]
pub fn score<'py>(
    messages: Messages<'py>,
    reference: MarkArray<'py>,
    found: MarkArray<'py>,
    fs: f64,
    len: Option<usize>,
    flags: Vec<OsString>,
) -> PyResult<Score<'py>> {
    let (py, fs) = (messages.py(), embedded::rate(fs).map_err(failure)?);
    let complete = Reference::complete(reference.to_marks("reference").map_err(failure)?, fs);
    let reference = Reference { marked_span_only: reference.marked_span_only, ..complete };
    let found = found.to_marks("found").map_err(failure)?;
    let comparison = without_gil(&messages, || embedded::score(reference, found, len.unwrap_or(usize::MAX), &flags))?;

    let (counts, timing) = (comparison.score.counts, comparison.score.timing);
    let or_nan = |figure: Option<f64>| figure.unwrap_or(f64::NAN);
    Ok(Score {
        tp: counts.tp,
        fp: counts.fp,
        fn_: counts.fn_,
        se: or_nan(counts.se()),
        ppv: or_nan(counts.ppv()),
        f1: or_nan(counts.f1()),
        error_rate: or_nan(counts.error_rate()),
        bias_ms: or_nan(timing.mean()),
        jitter_ms: or_nan(timing.sd()),
        false_beats: indices(py, comparison.mistakes.false_beats),
        missed_beats: indices(py, comparison.mistakes.missed_beats),
    })
}

/// `name` is that of the record, which takes part in the seed.
#[pyfunction]
pub fn add_noise<'py>(
    messages: Messages<'py>,
    leads: Vec<LeadArray<'py>>,
    fs: f64,
    name: &str,
    marks: Option<MarkArray<'py>>,
    flags: Vec<OsString>,
) -> PyResult<Vec<Samples<'py>>> {
    let fs = embedded::rate(fs).map_err(failure)?;
    let marks = marks.map(|marks| marks.to_marks("beats")).transpose().map_err(failure)?;
    let mut copies = Vec::new();
    for lead in &leads {
        copies.push(Lead { info: lead.info(fs), samples: lead.samples.as_slice()?.to_vec() });
    }
    without_gil(&messages, || embedded::add_noise(&mut copies, name, marks.as_ref(), &flags))?;
    Ok(copies.into_iter().map(|lead| PyArray1::from_vec(messages.py(), lead.samples)).collect())
}
