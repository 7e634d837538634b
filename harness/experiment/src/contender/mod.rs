//! One way to run a detector, whether it is Rust, Python or any other program.

mod answer;
mod processes;
mod program;
mod worker;

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Arc, Once};
use std::time::Instant;

use anyhow::{Result, bail};
pub use processes::stop_all;
use qrsbench_api::{Detector, Point, Signal, Trace, TrainingData, Waves};
use qrsbench_records::files::sha256;

use self::program::Program;
use crate::config::{DetectorConfig, ProgramConfig, Route};
use crate::{Registry, Spec};

/// What a detector found in one signal.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Detections {
    /// Strictly increasing, and inside the signal.
    pub beats: Vec<usize>,
    /// `None` if it marks no waves, or was not asked to.
    pub waves: Option<Vec<Waves>>,
    /// The detector's time alone.
    pub seconds: f64,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Beats,
    /// Waves too, if the detector marks them.
    Waves,
}

pub struct Contender {
    pub spec: Spec,
    engine: Engine,
}

enum Engine {
    Rust(Box<dyn Detector>),
    Program(Arc<Program>),
}

/// Builds contenders. The points of one grid share their worker processes.
pub struct Builder<'a> {
    registry: &'a Registry,
    folder: &'a Path,
    programs: Vec<(ProgramConfig, Arc<Program>)>,
}

impl<'a> Builder<'a> {
    /// `folder` is what the detectors' paths are relative to.
    pub fn new(registry: &'a Registry, folder: &'a Path) -> Self {
        Self { registry, folder, programs: Vec::new() }
    }

    pub fn build(&mut self, config: &DetectorConfig) -> Result<Contender> {
        let engine = match &config.route {
            Route::Registry => Engine::Rust(self.registry.build(&config.spec, self.folder)?),
            Route::Program(wanted) => Engine::Program(match self.programs.iter().find(|known| known.0 == *wanted) {
                Some(known) => known.1.clone(),
                None => {
                    let program = Arc::new(Program::new(wanted, self.folder)?);
                    self.programs.push((wanted.clone(), program.clone()));
                    program
                }
            }),
            Route::Annotations { .. } => {
                bail!("`{}` is a set of stored marks, and cannot be run on a signal", config.spec)
            }
        };
        Ok(Contender { spec: config.spec.clone(), engine })
    }
}

impl Contender {
    pub fn combines_leads(&self) -> bool {
        matches!(&self.engine, Engine::Rust(detector) if detector.combines_leads())
    }

    pub fn trained_on(&self) -> Vec<TrainingData> {
        match &self.engine {
            Engine::Rust(detector) => detector.trained_on(),
            Engine::Program(_) => Vec::new(),
        }
    }

    /// Changes whenever the detector might answer differently, this program's own build aside.
    pub(crate) fn fingerprint(&self) -> String {
        let state = match &self.engine {
            Engine::Rust(detector) => sha256(&detector.external_state()),
            Engine::Program(program) => program.fingerprint(),
        };
        sha256(format!("{:?} {state}", self.spec).as_bytes())
    }

    /// Runs the detector. A crash or a nonsensical answer is an `Err` that says why.
    pub fn run(&self, leads: &[Signal<'_>], wanted: Wanted, trace: &mut Trace) -> Result<Detections, String> {
        let Some(&first) = leads.first() else { return Ok(Detections::default()) };
        let found = match &self.engine {
            Engine::Rust(detector) => catching_panics(|| run_rust(detector.as_ref(), leads, wanted, trace))?,
            Engine::Program(program) => program.run(first, &self.spec.settings)?,
        };
        answer::tidy(found, first.len())
    }
}

fn run_rust(
    detector: &dyn Detector,
    leads: &[Signal<'_>],
    wanted: Wanted,
    trace: &mut Trace,
) -> Result<Detections, String> {
    let started = Instant::now();
    let found = match (detector.as_delineator(), leads) {
        (Some(delineator), &[lead]) if wanted == Wanted::Waves => {
            delineator.delineate(lead, trace).map(Detections::of_waves)
        }
        (_, &[lead]) => detector.detect(lead, trace).map(Detections::of_beats),
        _ => detector.detect_leads(leads, trace).map(Detections::of_beats),
    };
    Ok(Detections { seconds: started.elapsed().as_secs_f64(), ..found.map_err(|error| error.0)? })
}

impl Detections {
    fn of_beats(beats: Vec<qrsbench_api::Beat>) -> Self {
        Self { beats: beats.into_iter().map(|beat| beat.sample).collect(), ..Self::default() }
    }

    pub(crate) fn of_waves(waves: Vec<Waves>) -> Self {
        Self {
            beats: waves.iter().filter_map(|waves| waves[Point::R]).collect(),
            waves: Some(waves),
            ..Self::default()
        }
    }

    /// A row a beat, with only R marked if there are no waves.
    pub fn rows(&self) -> Vec<Waves> {
        self.waves.clone().unwrap_or_else(|| self.beats.iter().copied().map(Waves::at).collect())
    }
}

/// A setting as a user's program gets it: a number, a truth value or a list if it reads as one, else text.
pub(crate) fn typed(text: &str) -> serde_json::Value {
    let lower = text.to_ascii_lowercase();
    let spelled = if lower == "true" || lower == "false" { &lower } else { text };
    serde_json::from_str(spelled).unwrap_or_else(|_| match text.parse::<f64>() {
        Ok(number) if number.is_finite() && text.contains('.') => number.into(),
        _ => text.into(),
    })
}

/// Turns a panic in `work` into an error, without the usual print-out.
pub(crate) fn catching_panics<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    thread_local!(static CAUGHT: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !CAUGHT.get() {
                usual(panic);
            }
        }));
    });
    let before = CAUGHT.replace(true);
    let result = catch_unwind(AssertUnwindSafe(work));
    CAUGHT.set(before);
    result.unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(format!("panicked: {}", message.unwrap_or("no message")))
    })
}
