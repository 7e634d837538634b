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
pub use error::DetectorError;
pub(crate) use error::NOT_RUN;
pub use processes::stop_all;
use qrsbench_api::{Detector, Hertz, Signal, Trace, TrainingData};
use qrsbench_records::files::sha256;
#[doc(hidden)]
pub use {processes::kill_running, program::BRIDGE};

use self::program::Program;
use crate::config::{DetectorSetup, Process, Reach};
use crate::dependencies::Dependencies;
pub use crate::detections::{Detections, Wanted};
use crate::host::Function;
use crate::panics;
use crate::peers::{Package, Peer};
use crate::registry::Registry;
use crate::spec::Spec;
use crate::species::Species;

/// A detector with its settings, ready to run.
pub struct Contender {
    /// Its name and its settings.
    pub spec: Spec,
    /// What the user should know about its settings.
    pub warnings: Vec<String>,
    code: Code,
    peer: Option<&'static Peer>,
    /// It changes whenever the detector might answer differently, apart from this program's own build.
    pub(crate) fingerprint: String,
}

enum Code {
    Rust(Box<dyn Detector>),
    /// With the settings that each request carries.
    Program(Arc<Program>, Spec),
    Function(Arc<dyn Function>),
}

/// What a contender is asked about a signal.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Question {
    /// Beats, or waves too.
    pub wanted: Wanted,
    /// Whose heart it is.
    pub species: Species,
    /// Whether confidence and unreadable stretches are wanted too. They take time.
    pub assessed: bool,
}

impl Question {
    /// A question that is not `assessed`.
    pub fn new(wanted: Wanted, species: Species) -> Self {
        Self { wanted, species, assessed: false }
    }
}

/// Builds contenders. The points of one grid share their worker processes, and so do the peers of one package.
pub struct Builder<'a> {
    registry: &'a Registry,
    folder: &'a Path,
    programs: Vec<(ProgramKey, Arc<Program>)>,
}

type ProgramKey = (Reach, Process, Option<&'static Package>);

impl<'a> Builder<'a> {
    /// `folder` is what the detectors' paths are relative to.
    pub fn new(registry: &'a Registry, folder: &'a Path) -> Self {
        Self { registry, folder, programs: Vec::new() }
    }

    /// Builds the detector, or starts its program. One that cannot start is an error.
    pub fn start(&mut self, setup: &DetectorSetup) -> Result<Contender> {
        let (spec, peer) = (setup.spec.clone(), setup.peer(self.registry));
        let mut warnings = Vec::new();
        let (state, code) = if let Some(function) = self.registry.function(&spec.name) {
            (function::unique_state(), Code::Function(function.clone()))
        } else if setup.reach == Reach::Name && peer.is_none() {
            let detector = self.registry.build(&spec, self.folder)?;
            let idle = (self.registry.find(&spec.name)?.idle_settings)(&spec.settings);
            warnings.extend(idle.iter().map(|warning| format!("In {}: {warning}.", spec.name)));
            (sha256(&detector.external_state()), Code::Rust(detector))
        } else {
            let request = peer.map_or(Ok(spec.clone()), |peer| peer.request(&spec))?;
            let program = self.program(setup, peer.map(|peer| peer.package))?;
            (program.fingerprint(&request), Code::Program(program, request))
        };
        Ok(Contender { fingerprint: sha256(format!("{spec:?} {state}").as_bytes()), spec, warnings, code, peer })
    }

    fn program(&mut self, setup: &DetectorSetup, package: Option<&'static Package>) -> Result<Arc<Program>> {
        let key = (setup.reach.clone(), setup.process.clone(), package);
        if let Some((_, program)) = self.programs.iter().find(|(known, _)| *known == key) {
            return Ok(program.clone());
        }
        let program = Arc::new(match (&setup.reach, package) {
            (_, Some(package)) => Program::start_peer(package, &setup.process, self.folder)?,
            (Reach::Python(target), _) => Program::start_python(target, &setup.process, self.folder)?,
            (Reach::Command(words), _) => Program::start(words.clone(), &setup.process, self.folder)?,
            _ => bail!("`{}` is a set of stored marks, and cannot be run on a signal", setup.spec),
        });
        self.programs.push((key, program.clone()));
        Ok(program)
    }
}

impl Contender {
    /// Whether it makes one list of beats from several leads.
    pub fn combines_leads(&self) -> bool {
        match &self.code {
            Code::Rust(detector) => detector.combines_leads(),
            Code::Program(program, _) => program.combines_leads(),
            Code::Function(function) => function.combines_leads(),
        }
    }

    /// The data that the detector itself says it has learned from.
    pub fn trained_on(&self) -> Vec<TrainingData> {
        match &self.code {
            Code::Rust(detector) => detector.trained_on(),
            Code::Program(..) | Code::Function(_) => Vec::new(),
        }
    }

    /// The files and packages that its program has used so far.
    pub(crate) fn dependencies(&self) -> Option<Arc<Dependencies>> {
        match &self.code {
            Code::Rust(_) | Code::Function(_) => None,
            Code::Program(program, _) => Some(program.dependencies()),
        }
    }

    /// What its answers depend on besides its fingerprint. `tool_build` is the checksum of this program.
    pub(crate) fn surroundings(&self, tool_build: &str) -> String {
        match &self.code {
            Code::Rust(_) | Code::Function(_) => tool_build.to_owned(),
            // Peers take long to run. They use no code of this build, and no file of the study that a setting does
            // not name, so they are not run again when a user rebuilds a detector or moves the study.
            Code::Program(..) if self.peer.is_some() => env!("CARGO_PKG_VERSION").to_owned(),
            // A copy of a study in another folder reads other files.
            Code::Program(program, _) => format!("{tool_build} {:?}", program.folder()),
        }
    }

    /// Why it is not run on a signal of this rate, if it is not.
    pub(crate) fn refusal(&self, fs: Hertz) -> Option<String> {
        self.peer?.refusal(&self.spec, fs)
    }

    /// Runs the detector. A crash or a nonsensical answer is an `Err` that says why.
    pub fn detect(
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
        if let Some(reason) = self.refusal(leads[0].fs) {
            return Err(DetectorError::NotRun(reason));
        }
        let found = match &self.code {
            Code::Rust(detector) => panics::catch(|| run_rust(detector.as_ref(), leads, question, trace))??,
            Code::Program(program, request) => program.run(leads, request)?,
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
