//! One way to run a detector, whether it is Rust, Python or any other program.

mod answer;
mod error;
mod function;
mod locate;
mod named_files;
mod processes;
mod program;
mod protocol;
mod worker;

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Result, bail};
pub(crate) use error::DetectorError;
pub use processes::stop_all;
use qrsbench_api::{Detector, Signal, Trace, TrainingData};
use qrsbench_records::files::sha256;
#[doc(hidden)]
pub use {processes::kill_running, program::BRIDGE};

use self::program::Program;
use crate::config::{DetectorConfig, ProgramConfig, Route};
use crate::dependencies::Dependencies;
pub use crate::detections::{Detections, Wanted};
use crate::host::Function;
use crate::panics;
use crate::registry::Registry;
use crate::spec::Spec;
use crate::species::Species;

/// A detector with its settings, ready to run.
pub struct Contender {
    /// Its name and its settings.
    pub spec: Spec,
    code: Code,
    /// It changes whenever the detector might answer differently, apart from this program's own build.
    pub(crate) fingerprint: String,
}

enum Code {
    Rust(Box<dyn Detector>),
    Program(Arc<Program>),
    Function(Arc<dyn Function>),
}

/// What a contender is asked about a signal.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Question {
    wanted: Wanted,
    species: Species,
    /// Whether confidence and unreadable stretches are wanted too.
    assessed: bool,
}

impl Question {
    pub fn new(wanted: Wanted, species: Species) -> Self {
        Self { wanted, species, assessed: false }
    }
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

    /// Builds the detector, or starts its program. One that cannot start is an error.
    pub fn build(&mut self, config: &DetectorConfig) -> Result<Contender> {
        let spec = config.spec.clone();
        if let Some(function) = self.registry.function(&spec.name) {
            let code = Code::Function(function.clone());
            return Ok(Contender { fingerprint: sha256(function::unique_state().as_bytes()), spec, code });
        }
        let (state, code) = match &config.route {
            Route::Registry => {
                let detector = self.registry.build(&spec, self.folder)?;
                (sha256(&detector.external_state()), Code::Rust(detector))
            }
            Route::Program(wanted) => {
                let program = self.program(wanted)?;
                (program.fingerprint(&spec), Code::Program(program))
            }
            Route::Annotations { .. } => bail!("`{spec}` is a set of stored marks, and cannot be run on a signal"),
        };
        Ok(Contender { fingerprint: sha256(format!("{spec:?} {state}").as_bytes()), spec, code })
    }

    fn program(&mut self, wanted: &ProgramConfig) -> Result<Arc<Program>> {
        if let Some((_, program)) = self.programs.iter().find(|(config, _)| config == wanted) {
            return Ok(program.clone());
        }
        let program = Arc::new(Program::start(wanted, self.folder)?);
        self.programs.push((wanted.clone(), program.clone()));
        Ok(program)
    }
}

impl Contender {
    /// Whether it makes one list of beats from several leads.
    pub fn combines_leads(&self) -> bool {
        match &self.code {
            Code::Rust(detector) => detector.combines_leads(),
            Code::Program(program) => program.combines_leads(),
            Code::Function(function) => function.combines_leads(),
        }
    }

    /// The data that the detector itself says it has learned from.
    pub fn trained_on(&self) -> Vec<TrainingData> {
        match &self.code {
            Code::Rust(detector) => detector.trained_on(),
            Code::Program(_) | Code::Function(_) => Vec::new(),
        }
    }

    /// The files and packages that its program has used so far.
    pub(crate) fn dependencies(&self) -> Option<Arc<Dependencies>> {
        match &self.code {
            Code::Rust(_) | Code::Function(_) => None,
            Code::Program(program) => Some(program.dependencies()),
        }
    }

    /// Where its program runs. A copy of a study in another folder reads other files.
    pub(crate) fn location(&self) -> &Path {
        match &self.code {
            Code::Rust(_) | Code::Function(_) => Path::new(""),
            Code::Program(program) => program.folder(),
        }
    }

    /// Runs the detector. A crash or a nonsensical answer is an `Err` that says why.
    pub fn run(&self, leads: &[Signal<'_>], wanted: Wanted, trace: &mut Trace) -> Result<Detections, String> {
        self.detect(leads, Question::new(wanted, Species::HUMAN), trace).map_err(|error| error.to_string())
    }

    /// As [`Contender::run`], for a heart of any species, and with the confidence and the unreadable stretches of a
    /// detector that can tell them.
    pub fn examine(
        &self,
        leads: &[Signal<'_>],
        wanted: Wanted,
        species: Species,
        trace: &mut Trace,
    ) -> Result<Detections, String> {
        self.detect(leads, Question { wanted, species, assessed: true }, trace).map_err(|error| error.to_string())
    }

    pub(crate) fn detect(
        &self,
        leads: &[Signal<'_>],
        question: Question,
        trace: &mut Trace,
    ) -> Result<Detections, DetectorError> {
        let Some(first) = leads.first() else { return Ok(Detections::default()) };
        let apparent = question.species.apparent_rate(first.fs);
        if apparent == first.fs {
            return self.answer(leads, question, trace);
        }
        let slowed: Vec<Signal<'_>> = leads.iter().map(|lead| Signal::new(lead.samples, apparent)).collect();
        trace.stretch_time(first.fs.0 / apparent.0);
        let found = self.answer(&slowed, question, trace);
        trace.stretch_time(apparent.0 / first.fs.0);
        found.map_err(|cause| DetectorError::Slowed {
            cause: Box::new(cause),
            real_hz: first.fs.0,
            told_hz: apparent.0,
        })
    }

    fn answer(&self, leads: &[Signal<'_>], question: Question, trace: &mut Trace) -> Result<Detections, DetectorError> {
        let found = match &self.code {
            Code::Rust(detector) => panics::catch(|| run_rust(detector.as_ref(), leads, question, trace))??,
            Code::Program(program) => program.run(leads, &self.spec)?,
            Code::Function(function) => function::run(function.as_ref(), leads, &self.spec)?,
        };
        Ok(answer::tidy(found, leads[0].len())?)
    }
}

fn run_rust(
    detector: &dyn Detector,
    leads: &[Signal<'_>],
    question: Question,
    trace: &mut Trace,
) -> Result<Detections, DetectorError> {
    let started = Instant::now();
    let delineator = detector.as_delineator().filter(|_| question.wanted == Wanted::Waves);
    let found = if let (Some(delineator), &[lead]) = (delineator, leads) {
        Detections::of_waves(delineator.delineate(lead, trace)?)
    } else if question.assessed
        && let Some(assessment) = detector.assessment(leads, trace)
    {
        Detections::of_assessment(assessment?)
    } else if let &[lead] = leads {
        Detections::of_beats(detector.detect(lead, trace)?)
    } else {
        Detections::of_beats(detector.detect_leads(leads, trace)?)
    };
    Ok(Detections { seconds: started.elapsed().as_secs_f64(), ..found })
}
