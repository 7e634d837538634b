//! `read`, `score` and `add_noise`.

use std::path::PathBuf;

use numpy::PyArray1;
use pyo3::prelude::*;
use qrsbench_library::noise::{NoiseRequest, Schedule, given_levels};
use qrsbench_library::record::RecordRequest;
use qrsbench_library::score::ScoreRequest;
use qrsbench_library::values::rate;
use qrsbench_records::{Lead, LeadChoice};
use qrsbench_score::Reference;

use crate::arrays::{Indices, LeadArray, MarkArray, indices};
use crate::calls::{Messages, failure, parsed, without_gil};

type Word<'py> = Option<Bound<'py, PyAny>>;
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

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct ReadArguments<'py> {
    path: PathBuf,
    lead: Option<String>,
    fs: Option<f64>,
    reference: Option<String>,
    data: Option<PathBuf>,
    decimal: Word<'py>,
    first_value: Word<'py>,
    blank_rows: Word<'py>,
    index_base: Word<'py>,
}

/// Reads the chosen lead, or else every ECG at the default lead's rate.
#[pyfunction]
pub fn read<'py>(messages: Messages<'py>, arguments: ReadArguments<'py>) -> PyResult<Recording<'py>> {
    let (py, marks_file) = (messages.py(), arguments.reference);
    let request = RecordRequest {
        record: arguments.path,
        lead: arguments.lead.as_deref().map_or(LeadChoice::Default, LeadChoice::from),
        data: arguments.data,
        fs: arguments.fs,
        decimal: parsed("decimal", arguments.decimal)?,
        first_value: parsed("first_value", arguments.first_value)?,
        blank_rows: parsed("blank_rows", arguments.blank_rows)?,
        index_base: parsed("index_base", arguments.index_base)?,
    };
    let (name, main, leads, reference) = without_gil(&messages, |observer| {
        let opened = request.open(observer)?;
        let leads = opened.leads_of_one_rate(matches!(request.lead, LeadChoice::Default | LeadChoice::All))?;
        let main = &opened.leads[0];
        Ok((opened.name(), main.index, opened.read::<f32>(&leads)?, opened.reference(marks_file.as_deref(), main)?))
    })?;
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
        name,
        main_lead: leads.iter().position(|lead| lead.info.index == main).unwrap_or(0),
        fs: leads[0].info.fs.0,
        leads: leads.iter().map(|lead| lead.info.name.clone()).collect(),
        units: leads.iter().map(|lead| lead.info.unit.clone()).collect(),
        samples: leads.into_iter().map(|lead| PyArray1::from_vec(py, lead.samples)).collect(),
        marks: reference.map(annotations),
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

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct ScoreArguments<'py> {
    window_ms: f64,
    start_s: f64,
    end_s: Option<f64>,
    species: Word<'py>,
}

/// `len` is the length of the record, if it is known.
#[pyfunction]
pub fn score<'py>(
    messages: Messages<'py>,
    reference: MarkArray<'py>,
    found: MarkArray<'py>,
    fs: f64,
    len: Option<usize>,
    arguments: ScoreArguments<'py>,
) -> PyResult<Score<'py>> {
    let (py, fs) = (messages.py(), rate(fs).map_err(failure)?);
    let complete = Reference::complete(reference.to_marks("reference").map_err(failure)?, fs);
    let reference = Reference { marked_span_only: reference.marked_span_only, ..complete };
    let found = found.to_marks("found").map_err(failure)?;
    let ScoreArguments { window_ms, start_s, end_s, species } = arguments;
    let request = ScoreRequest { window_ms, start_s, end_s, species: parsed("species", species)?.unwrap_or_default() };
    let len = len.unwrap_or(usize::MAX);
    let comparison =
        without_gil(&messages, |observer| request.compare(reference, found, "the detections", len, observer))?;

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

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct NoiseArguments<'py> {
    kind: String,
    snr_db: Option<f64>,
    power_snr_db: Option<f64>,
    mv: Option<f64>,
    relative: Option<f64>,
    frequency_hz: Option<f64>,
    schedule: Word<'py>,
    seed: Word<'py>,
    data: Option<PathBuf>,
}

/// `name` is that of the record, which takes part in the seed.
#[pyfunction]
pub fn add_noise<'py>(
    messages: Messages<'py>,
    leads: Vec<LeadArray<'py>>,
    fs: f64,
    name: &str,
    marks: Option<MarkArray<'py>>,
    arguments: NoiseArguments<'py>,
) -> PyResult<Vec<Samples<'py>>> {
    let fs = rate(fs).map_err(failure)?;
    let marks = marks.map(|marks| marks.to_marks("beats")).transpose().map_err(failure)?;
    let mut copies = Vec::new();
    for lead in &leads {
        copies.push(Lead { info: lead.info(fs), samples: lead.samples.as_slice()?.to_vec() });
    }
    let NoiseArguments { kind, snr_db, power_snr_db, mv, relative, frequency_hz, schedule, seed, data } = arguments;
    let schedule = parsed("schedule", schedule)?.unwrap_or(Schedule::Continuous);
    let seed = parsed::<usize>("seed", seed)?.unwrap_or(1) as u64;
    let levels = given_levels([snr_db, power_snr_db, mv, relative]);
    let request = NoiseRequest { kind, levels, frequency_hz, schedule, seed, data };
    without_gil(&messages, |_| {
        let noise = request.load()?;
        copies.iter_mut().try_for_each(|lead| noise.add_to(lead, name, marks.as_ref()))
    })?;
    Ok(copies.into_iter().map(|lead| PyArray1::from_vec(messages.py(), lead.samples)).collect())
}
