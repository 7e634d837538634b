//! Running one detector on arrays.

use std::sync::LazyLock;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use qrsbench_api::{Hertz, Intervals, Point, Signal, Trace};
use qrsbench_experiment::contender::{Contender, Detections, Question, Wanted};
use qrsbench_experiment::{Registry, Spec, Species};
use qrsbench_library::detector::DetectorRequest;
use qrsbench_library::examine::Examination;
use qrsbench_library::values;
use qrsbench_records::LeadInfo;

use crate::arrays::{Indices, LeadArray, indices};
use crate::calls::{Messages, failure, parsed, without_gil};

static BUILT_IN: LazyLock<Registry> = LazyLock::new(qrsbench_library::builtin);

/// The beats, their confidence, and the start and the end of each unreadable stretch in turn.
type Assessed<'py> = (Indices<'py>, Option<Bound<'py, PyArray1<f32>>>, Indices<'py>);

fn spec_with(text: &str, settings: &[(String, String)]) -> anyhow::Result<Spec> {
    let mut spec: Spec = text.parse()?;
    settings.iter().try_for_each(|(key, value)| spec.set(key, value))?;
    Ok(spec)
}

/// Whether the detector is built in and reads no file, so that it can be kept for later calls.
#[pyfunction]
pub fn is_self_contained(spec: &str, settings: Vec<(String, String)>) -> bool {
    let Ok(spec) = spec_with(spec, &settings) else { return false };
    let Some(entry) = BUILT_IN.entries().iter().find(|entry| entry.name == spec.name) else { return false };
    !entry.params.iter().any(|param| param.is_path && spec.get(param.name).is_some())
}

#[pyclass(frozen)]
pub struct Detector(Contender);

#[pymethods]
impl Detector {
    #[new]
    fn new(messages: Messages<'_>, spec: &str, settings: Vec<(String, String)>) -> PyResult<Self> {
        without_gil(&messages, |observer| {
            DetectorRequest::default().build(spec_with(spec, &settings)?, &BUILT_IN, observer)
        })
        .map(Self)
    }

    fn beats<'py>(
        &self,
        messages: Messages<'py>,
        leads: Vec<LeadArray<'py>>,
        fs: f64,
        species: Option<Bound<'_, PyAny>>,
    ) -> PyResult<Indices<'py>> {
        // A detector that can tell unreadable stretches has the evidence at hand, so its warning costs little.
        Ok(indices(messages.py(), self.examine(&messages, &leads, fs, Wanted::Beats, species, true)?.beats))
    }

    fn assessed<'py>(
        &self,
        messages: Messages<'py>,
        leads: Vec<LeadArray<'py>>,
        fs: f64,
        species: Option<Bound<'_, PyAny>>,
    ) -> PyResult<Assessed<'py>> {
        let (py, found) = (messages.py(), self.examine(&messages, &leads, fs, Wanted::Beats, species, true)?);
        let confidence = found.confidence.map(|confidence| PyArray1::from_vec(py, confidence));
        let limits = found.unreadable.into_iter().flatten().flat_map(|stretch| [stretch.start, stretch.end]);
        Ok((indices(py, found.beats), confidence, indices(py, limits)))
    }

    /// The columns of `qrsbench delineate`.
    fn waves<'py>(
        &self,
        messages: Messages<'py>,
        leads: Vec<LeadArray<'py>>,
        fs: f64,
        species: Option<Bound<'_, PyAny>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let (py, rows) = (messages.py(), self.examine(&messages, &leads, fs, Wanted::Waves, species, false)?.rows());
        let columns = PyDict::new(py);
        for point in Point::ALL {
            let samples = rows.iter().map(|waves| waves[point].map_or(f64::NAN, |sample| sample as f64));
            columns.set_item(point.name(), PyArray1::from_iter(py, samples))?;
        }
        let shapes: Vec<&str> = rows.iter().map(|waves| waves.t_shape.map_or("", |shape| shape.name())).collect();
        columns.set_item("t_shape", shapes)?;
        let intervals: Vec<Intervals> = Intervals::of(&rows, Hertz(fs)).collect();
        for (index, name) in Intervals::NAMES.into_iter().enumerate() {
            let values = intervals.iter().map(|beat| beat.values()[index].map_or(f64::NAN, |ms| ms.0));
            columns.set_item(name, PyArray1::from_iter(py, values))?;
        }
        for (name, from, to) in Intervals::DURATIONS {
            let values = rows.iter().map(|waves| waves.duration(from, to, Hertz(fs)).map_or(f64::NAN, |ms| ms.0));
            columns.set_item(name, PyArray1::from_iter(py, values))?;
        }
        Ok(columns)
    }

    /// Runs the detector with no conversions, notes or result. The benchmark compares with this.
    fn run_bare(&self, samples: PyReadonlyArray1<'_, f32>, fs: f64) -> PyResult<()> {
        let signal = Signal::new(samples.as_slice()?, Hertz(fs));
        let found = self.0.detect(&[signal], Question::new(Wanted::Beats, Species::HUMAN), &mut Trace::off());
        found.map(drop).map_err(|error| failure(error.into()))
    }
}

impl Detector {
    fn examine(
        &self,
        messages: &Messages<'_>,
        leads: &[LeadArray<'_>],
        fs: f64,
        wanted: Wanted,
        species: Option<Bound<'_, PyAny>>,
        assessed: bool,
    ) -> PyResult<Detections> {
        let fs = values::rate(fs).map_err(failure)?;
        let all: Vec<LeadInfo> = leads.iter().map(|lead| lead.info(fs)).collect();
        let used = LeadInfo::combinable(&all);
        let mut signals = Vec::new();
        for (lead, _) in leads.iter().zip(&all).filter(|(_, info)| used.contains(info)) {
            signals.push(Signal::new(lead.samples.as_slice()?, fs));
        }
        let first = used.first().ok_or_else(|| failure(anyhow::anyhow!("the signal has no leads")))?;
        let species = parsed("species", species)?.unwrap_or_default();
        without_gil(messages, |observer| {
            let examination = Examination { contender: &self.0, wanted, species, judges_signal: false, observer };
            let found = examination.run_on(first, &signals, assessed, &mut Trace::off())?;
            examination.check(&found, &first.name)?;
            Ok(found)
        })
    }
}
