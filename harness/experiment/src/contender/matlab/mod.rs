//! A detector that is a function for MATLAB or Octave.

mod arguments;
mod session;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use anyhow::{Context, Result, anyhow, ensure};
use qrsbench_records::files::extension;

use self::session::{Response, Session};
use super::answer::{Reply, Returned};
use super::command::CommandLine;
use super::error::DetectorError;
use super::foreign::{Call, Foreign};
use super::{locate, named_files};
use crate::config::{MatlabFunction, Process};
use crate::dependencies::{Dependencies, Used};
use crate::error::ErrorKind;
use crate::panics::lock;
use crate::spec::Spec;

/// The first of these that is installed is used.
const INTERPRETERS: [&str; 3] = ["matlab", "octave-cli", "octave"];

pub struct Matlab {
    interpreter: CommandLine,
    file: PathBuf,
    function: MatlabFunction,
    sources: String,
    idle: Mutex<Vec<Session>>,
    /// What it has used, and the folders that have been searched for that.
    used: Mutex<(Arc<Dependencies>, HashSet<PathBuf>)>,
}

impl Matlab {
    /// Starts the first interpreter at once, so that a function that cannot be called is one error.
    pub fn start(function: &MatlabFunction, process: &Process, folder: &Path) -> Result<Self> {
        let file = std::path::absolute(folder.join(&function.file))?;
        let missing = format!("{}: no such .m file; check the detector's path", file.display());
        ensure!(file.is_file() && extension(&file) == "m", ErrorKind::Missing.error(missing));
        let mut words = process.interpreter.clone();
        if words.is_empty() {
            let installed = INTERPRETERS.into_iter().find(|name| locate::program(name, folder).is_some());
            let advice = "neither MATLAB nor Octave was found; install one, or give its path as `interpreter`";
            words.push(installed.context(advice)?.to_owned());
        }
        let interpreter = CommandLine::new(words, process, folder)?;
        let scripts = named_files::scripts_state(file.parent().unwrap_or(folder), "m");
        let sources = format!("{} {scripts} {function:?}", interpreter.sources(&process.depends_on)?);

        let (session, response) = Session::start(&interpreter, &file)?;
        let (function, idle) = (function.clone(), Mutex::new(vec![session]));
        let matlab = Self { interpreter, file, function, sources, idle, used: Mutex::default() };
        matlab
            .note(response)
            .map_err(|why| anyhow!("{} cannot be called as a function: {why}", matlab.function.file))?;
        Ok(matlab)
    }

    /// Notes the files that a call can have used, and returns its answer.
    fn note(&self, Response { software, folders, answer }: Response) -> Result<String, String> {
        let (dependencies, searched) = &mut *lock(&self.used);
        let mut used = Used { software: [software].into(), ..Used::default() };
        for folder in folders.into_iter().filter(|folder| searched.insert(folder.clone())) {
            // The folders `private`, `+package` and `@class` are reached from the one above them.
            for file in named_files::files_in(&folder, 2) {
                let ending = extension(&file);
                if ending == "m" {
                    used.files.push(file.display().to_string());
                } else if ["p", "mat", "oct"].contains(&ending.as_str()) || ending.starts_with("mex") {
                    used.libraries.push(file.display().to_string());
                }
            }
        }
        Arc::make_mut(dependencies).add(&used, &self.interpreter.folder);
        answer
    }

    fn take_session(&self) -> Result<Session, DetectorError> {
        let idle = lock(&self.idle).pop();
        match idle.and_then(|mut session| session.is_alive().then_some(session)) {
            Some(session) => Ok(session),
            None => Ok(Session::start(&self.interpreter, &self.file)?.0),
        }
    }
}

impl Foreign for Matlab {
    fn call(&self, Call { leads, spec, output, with_stages, .. }: Call<'_>) -> Result<Returned, DetectorError> {
        let mut session = self.take_session()?;
        let arguments = arguments::cell_array(self.function.args.as_deref(), spec, leads[0].fs);
        let started = Instant::now();
        let request = format!("{}\n{with_stages}\n{arguments}\n", output.unwrap_or(1));
        let response = session.call(leads[0].samples, &request, self.interpreter.timeout)?;
        let round_trip = started.elapsed().as_secs_f64();
        let answer = self.note(response);
        lock(&self.idle).push(session);

        let reply = answer.and_then(|json| serde_json::from_str::<Reply>(&json).map_err(|error| error.to_string()));
        Ok(Returned { index_base: 1, ..reply.map_err(DetectorError::Reported)?.into_result(round_trip)? })
    }

    fn fingerprint(&self, spec: &Spec) -> Result<String> {
        self.function.args.iter().try_for_each(|args| arguments::check(args, spec))?;
        Ok(format!("{} {:?}", self.sources, named_files::states(spec, &self.interpreter.folder)))
    }

    fn folder(&self) -> Option<&Path> {
        Some(&self.interpreter.folder)
    }

    fn dependencies(&self) -> Option<Arc<Dependencies>> {
        Some(lock(&self.used).0.clone())
    }
}
