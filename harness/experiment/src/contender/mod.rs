//! One way to run a detector, whether it is Rust, Python, MATLAB or any other program.

mod answer;
mod builder;
mod command;
mod error;
mod file_program;
mod foreign;
mod function;
mod locate;
pub(crate) mod marks_file;
mod matlab;
mod named_files;
mod processes;
mod program;
mod protocol;
mod signal_file;
mod stages;
mod worker;

use std::sync::Arc;
use std::time::Instant;

pub(crate) use answer::Returned;
pub use builder::Builder;
pub use error::DetectorError;
pub(crate) use error::NOT_RUN;
pub use processes::stop_all;
use qrsbench_api::{Detector, Hertz, Signal, Trace, TrainingData};
#[doc(hidden)]
pub use {processes::kill_running, program::BRIDGE};

use self::foreign::{Call, Foreign};
use crate::dependencies::Dependencies;
pub use crate::detections::{Detections, Wanted};
use crate::panics;
use crate::peers::Peer;
use crate::spec::Spec;
use crate::species::Species;
use crate::wiring::Wiring;

/// A detector with its settings, ready to run.
pub struct Contender {
    /// Its name and its settings.
    pub spec: Spec,
    /// What the user should know about its settings.
    pub warnings: Vec<String>,
    wiring: Wiring,
    code: Code,
    peer: Option<&'static Peer>,
    /// It changes whenever the detector might answer differently, apart from this program's own build.
    pub(crate) fingerprint: String,
}

enum Code {
    Rust(Box<dyn Detector>),
    /// With the settings that each request carries.
    Foreign(Arc<dyn Foreign>, Spec),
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
    /// What one unit of the signal is in mV.
    pub mv_per_unit: f64,
}

impl Question {
    /// A question about a signal in mV, which is not `assessed`.
    pub fn new(wanted: Wanted, species: Species) -> Self {
        Self { wanted, species, assessed: false, mv_per_unit: 1.0 }
    }
}

impl Contender {
    /// Whether it makes one list of beats from several leads.
    pub fn combines_leads(&self) -> bool {
        match &self.code {
            Code::Rust(detector) => detector.combines_leads(),
            Code::Foreign(foreign, _) => foreign.combines_leads(),
        }
    }

    /// The data that the detector itself says it has learned from.
    pub fn trained_on(&self) -> Vec<TrainingData> {
        if let Code::Rust(detector) = &self.code { detector.trained_on() } else { Vec::new() }
    }

    fn foreign(&self) -> Option<&dyn Foreign> {
        if let Code::Foreign(foreign, _) = &self.code { Some(foreign.as_ref()) } else { None }
    }

    /// Whether a user has connected it, so that the connection may be wrong.
    pub(crate) fn is_users_own(&self) -> bool {
        self.foreign().is_some() && self.peer.is_none()
    }

    /// Whether it may read files that nothing has told of.
    pub(crate) fn is_opaque(&self) -> bool {
        self.foreign().is_some_and(Foreign::is_opaque)
    }

    /// The files and packages that its program has used so far.
    pub(crate) fn dependencies(&self) -> Option<Arc<Dependencies>> {
        self.foreign()?.dependencies()
    }

    /// What its answers depend on besides its fingerprint. `tool_build` is the checksum of this program.
    pub(crate) fn surroundings(&self, tool_build: &str) -> String {
        // Peers take long to run. They use no code of this build, and no file of the study that a setting does
        // not name, so they are not run again when a user rebuilds a detector or moves the study.
        if self.peer.is_some() {
            return env!("CARGO_PKG_VERSION").to_owned();
        }
        // A copy of a study in another folder reads other files.
        format!("{tool_build} {:?}", self.foreign().and_then(Foreign::folder))
    }

    /// Why it is not run on a signal of this rate, if it is not.
    pub(crate) fn refusal(&self, fs: Hertz) -> Option<String> {
        self.peer?.refusal(&self.spec, self.wiring.rate(fs))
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
            Code::Foreign(..) => {
                let returned = self.ask(leads, &self.wiring, question.mv_per_unit, trace.is_on())?;
                returned.stages.iter().for_each(|stage| stage.record(leads[0], self.wiring.rate(leads[0].fs), trace));
                returned.read(&self.wiring, leads[0].fs, leads[0].len())?
            }
        };
        Ok(answer::tidy(found, leads[0].len())?)
    }

    /// What a detector that is not written in Rust returns if it is connected by `wiring`.
    pub(crate) fn ask(
        &self,
        leads: &[Signal<'_>],
        wiring: &Wiring,
        mv_per_unit: f64,
        with_stages: bool,
    ) -> Result<Returned, DetectorError> {
        let Code::Foreign(foreign, spec) = &self.code else { return Ok(Returned::default()) };
        let prepared: Vec<Option<Vec<f32>>> = leads.iter().map(|&lead| wiring.prepare(lead, mv_per_unit)).collect();
        let signals = leads.iter().zip(&prepared);
        let signals: Vec<Signal<'_>> = signals
            .map(|(lead, own)| Signal::new(own.as_deref().unwrap_or(lead.samples), wiring.rate(lead.fs)))
            .collect();
        foreign.call(Call { leads: &signals, spec, output: wiring.output, gain: wiring.gain, with_stages })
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
    let waves = match (delineator, leads) {
        (Some(delineator), &[lead]) => Some(delineator.delineate(lead, trace)?),
        (Some(delineator), _) => delineator.delineate_leads(leads, trace).transpose()?,
        (None, _) => None,
    };
    // Each stage is recorded once.
    let trace = if waves.is_some() { &mut Trace::off() } else { trace };
    let assessment = if question.assessed { detector.assessment(leads, trace).transpose()? } else { None };
    let found = match (assessment, waves, leads) {
        (Some(assessment), waves, _) => Detections { waves, ..Detections::of_assessment(assessment) },
        (None, Some(waves), _) => Detections::of_waves(waves),
        (None, None, &[lead]) => Detections::of_beats(detector.detect(lead, trace)?),
        (None, None, _) => Detections::of_beats(detector.detect_leads(leads, trace)?),
    };
    Ok(Detections { seconds: started.elapsed().as_secs_f64(), ..found })
}
