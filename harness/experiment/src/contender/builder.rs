//! Making a config's detector ready to run.

use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};
use qrsbench_records::files::sha256;

use super::command::CommandLine;
use super::file_program::FileProgram;
use super::foreign::Foreign;
use super::function::HostFunction;
use super::matlab::Matlab;
use super::program::Program;
use super::{Code, Contender};
use crate::config::{DetectorSetup, Process, Reach};
use crate::peers::Package;
use crate::registry::Registry;
use crate::wiring::Wiring;

/// Builds contenders. The points of one grid share their worker processes, and so do the peers of one package.
pub struct Builder<'a> {
    registry: &'a Registry,
    folder: &'a Path,
    /// A panic cannot leave this list half changed.
    programs: AssertUnwindSafe<Vec<(ProgramKey, Arc<dyn Foreign>)>>,
}

type ProgramKey = (Reach, Process, Wiring, Option<&'static Package>);

impl<'a> Builder<'a> {
    /// `folder` is what the detectors' paths are relative to.
    pub fn new(registry: &'a Registry, folder: &'a Path) -> Self {
        Self { registry, folder, programs: AssertUnwindSafe::default() }
    }

    /// Builds the detector, or starts its program. One that cannot start is an error.
    pub fn start(&mut self, setup: &DetectorSetup) -> Result<Contender> {
        let (spec, peer, wiring) = (setup.spec.clone(), setup.peer(self.registry), setup.wiring);
        let mut warnings = Vec::new();
        let (state, code) =
            if setup.reach == Reach::Name && peer.is_none() && self.registry.function(&spec.name).is_none() {
                let detector = self.registry.build(&spec, self.folder)?;
                warnings = (self.registry.find(&spec.name)?.idle_settings)(&spec.settings);
                (sha256(&detector.external_state()), Code::Rust(detector))
            } else {
                let request = peer.map_or(Ok(spec.clone()), |peer| peer.request(&spec))?;
                let foreign = self.foreign(setup, peer.map(|peer| peer.package), &mut warnings)?;
                (format!("{} {wiring:?}", foreign.fingerprint(&request)?), Code::Foreign(foreign, request))
            };
        let warnings = warnings.iter().map(|warning| format!("In {}: {warning}", spec.name)).collect();
        Ok(Contender {
            fingerprint: sha256(format!("{spec:?} {state}").as_bytes()),
            spec,
            warnings,
            wiring,
            code,
            peer,
        })
    }

    fn foreign(
        &mut self,
        setup: &DetectorSetup,
        package: Option<&'static Package>,
        warnings: &mut Vec<String>,
    ) -> Result<Arc<dyn Foreign>> {
        if let Some(function) = self.registry.function(&setup.spec.name) {
            return Ok(Arc::new(HostFunction(function.clone())));
        }
        let (process, folder) = (&setup.process, self.folder);
        let key = (setup.reach.clone(), process.clone(), setup.wiring, package);
        if let Some((_, program)) = self.programs.iter().find(|(known, _)| *known == key) {
            return Ok(program.clone());
        }
        let mut command = |words: &[String]| {
            CommandLine::new(words.to_vec(), process, folder).inspect(|command| warnings.extend(command.outdated()))
        };
        let program: Arc<dyn Foreign> = match (&setup.reach, package) {
            (_, Some(package)) => Arc::new(Program::start_peer(package, process, folder)?),
            (Reach::Python(target), _) => Arc::new(Program::start_python(target, process, folder)?),
            (Reach::Command(words), _) => Arc::new(Program::start(command(words)?, process)?),
            (Reach::FileProgram(words, format), _) => {
                Arc::new(FileProgram::new(command(words)?, *format, setup.wiring, process)?)
            }
            (Reach::Matlab(function), _) => Arc::new(Matlab::start(function, process, folder)?),
            _ => bail!("`{}` is a set of stored marks, and cannot be run on a signal", setup.spec),
        };
        self.programs.push((key, program.clone()));
        Ok(program)
    }
}
