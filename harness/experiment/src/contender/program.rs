//! A detector that is another program: keeping its workers, and speaking the protocol.

use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use anyhow::{Context, Result, anyhow, ensure};
use serde::Deserialize;

use super::answer::{Reply, Returned};
use super::command::CommandLine;
use super::error::{DetectorError, WorkerFault};
use super::foreign::{Call, Foreign};
use super::worker::{MIN_START_TIMEOUT, Output, Worker};
use super::{locate, named_files, protocol};
use crate::config::Process;
use crate::dependencies::{Dependencies, Used, content_state};
use crate::error::ErrorKind;
use crate::panics::lock;
use crate::peers::{PACKAGES, Package};
use crate::shell::shell_words;
use crate::spec::Spec;

const PROTOCOL: u32 = 1;
/// The Python source that serves a function over the worker protocol.
pub const BRIDGE: &str = include_str!("bridge.py");

/// A worker's first line.
#[derive(Deserialize)]
struct Greeting {
    protocol: u32,
    /// It changes whenever the worker's answers might.
    #[serde(default)]
    version: String,
    #[serde(default)]
    combines_leads: bool,
    #[serde(default)]
    used: Used,
    /// Why it cannot work.
    error: Option<String>,
}

pub struct Program {
    command: CommandLine,
    /// The arguments, and the checksums of the files that the command and the config name.
    sources: String,
    first_greeting: Greeting,
    is_opaque: bool,
    idle: Mutex<Vec<Worker>>,
    dependencies: Mutex<Arc<Dependencies>>,
}

fn start_worker(line: &CommandLine) -> Result<(Worker, Greeting), DetectorError> {
    let mut worker = Worker::start(&mut line.command(&line.arguments), None, Output::Replies)?;
    let greeting: Greeting = worker.receive(line.timeout.max(MIN_START_TIMEOUT)).map_err(DetectorError::NoGreeting)?;
    if let Some(error) = greeting.error {
        return Err(DetectorError::NotStarted(worker.fail(WorkerFault::Unable(error))));
    }
    if greeting.protocol != PROTOCOL {
        let fault = WorkerFault::OtherProtocol { theirs: greeting.protocol, ours: PROTOCOL };
        return Err(DetectorError::NotStarted(worker.fail(fault)));
    }
    Ok((worker, greeting))
}

fn interpreter(process: &Process) -> Result<Vec<String>> {
    if process.interpreter.is_empty() { Ok(vec![locate::default_python()?]) } else { Ok(process.interpreter.clone()) }
}

fn bridge_command(process: &Process, arguments: &[&str]) -> Result<Vec<String>> {
    let mut words = interpreter(process)?;
    words.extend(["-c", BRIDGE].iter().chain(arguments).map(|&word| word.to_owned()));
    Ok(words)
}

fn installing_advice(package: &Package, interpreter: &[String]) -> String {
    let command = |requirements: &[&str]| {
        let python = interpreter.iter().map(String::as_str);
        shell_words(python.chain(["-m", "pip", "install"]).chain(requirements.iter().copied()))
    };
    let all: Vec<&str> = PACKAGES.iter().flat_map(|package| package.requirements).copied().collect();
    format!(
        "It needs the Python package {}. Install that with:\n  {}\nOr install the packages of all peers with:\n  {}",
        package.title,
        command(package.requirements),
        command(&all)
    )
}

impl Program {
    /// Starts the first worker at once, so that a program that cannot start is one error and not one for each job.
    pub fn start(command: CommandLine, process: &Process) -> Result<Self> {
        let sources = command.sources(&process.depends_on)?;
        Self::launch(command, sources)
    }

    pub fn start_python(target: &str, process: &Process, folder: &Path) -> Result<Self> {
        let (module, _) =
            target.rsplit_once(':').with_context(|| format!("`{target}` names no function; write file.py:function"))?;
        let script = std::path::absolute(folder.join(module))?;
        let missing = format!("{}: no such file; check the detector's path", script.display());
        ensure!(!module.ends_with(".py") || script.is_file(), ErrorKind::Missing.error(missing));
        Self::start(CommandLine::new(bridge_command(process, &[target])?, process, folder)?, process)
    }

    /// Starts the built-in adapter of a package of peers.
    pub fn start_peer(package: &Package, process: &Process, folder: &Path) -> Result<Self> {
        // The folder of a shipped config need not exist.
        let folder = if folder.is_dir() { folder } else { Path::new(".") };
        let words = bridge_command(process, &[package.adapter, &format!("<peer>:{}", package.name)])?;
        let started = CommandLine::new(words, process, folder).and_then(|command| {
            let further_files = process.depends_on.iter().map(|path| content_state(path));
            Self::launch(command, package.adapter.to_owned() + &further_files.collect::<String>())
        });
        let advice = installing_advice(package, &interpreter(process)?);
        let mut program = started.map_err(|error| anyhow!("{error:#}\n{advice}"))?;
        program.sources += program.first_greeting.used.version_of(package.name).unwrap_or_default();
        Ok(program)
    }

    fn launch(command: CommandLine, sources: String) -> Result<Self> {
        let (worker, first_greeting) = start_worker(&command)?;
        let is_opaque = first_greeting.version.is_empty() && first_greeting.used.is_empty();
        let (idle, dependencies) = (Mutex::new(vec![worker]), Mutex::default());
        let program = Self { command, sources, first_greeting, is_opaque, idle, dependencies };
        program.note(&program.first_greeting.used);
        Ok(program)
    }

    fn take_worker(&self) -> Result<Worker, DetectorError> {
        if let Some(worker) = lock(&self.idle).pop() {
            return Ok(worker);
        }
        let (worker, greeting) = start_worker(&self.command)?;
        if greeting.version != self.first_greeting.version {
            return Err(DetectorError::CodeChanged);
        }
        self.note(&greeting.used);
        Ok(worker)
    }

    fn note(&self, used: &Used) {
        if !used.is_empty() {
            Arc::make_mut(&mut lock(&self.dependencies)).add(used, &self.command.folder);
        }
    }
}

impl Foreign for Program {
    fn call(&self, call: Call<'_>) -> Result<Returned, DetectorError> {
        let mut worker = self.take_worker()?;
        let request = protocol::request(call, self.combines_leads());
        let started = Instant::now();
        worker.send(request);
        let reply: Reply = worker.receive(self.command.timeout)?;
        let round_trip = started.elapsed().as_secs_f64();
        // Before another thread can use this worker, whose next answer may rest on the same files.
        self.note(&reply.used);
        lock(&self.idle).push(worker);
        reply.into_result(round_trip)
    }

    fn fingerprint(&self, spec: &Spec) -> Result<String> {
        let named = named_files::states(spec, &self.command.folder);
        Ok(format!("{} {} {named:?}", self.sources, self.first_greeting.version))
    }

    fn folder(&self) -> Option<&Path> {
        Some(&self.command.folder)
    }

    fn combines_leads(&self) -> bool {
        self.first_greeting.combines_leads
    }

    fn dependencies(&self) -> Option<Arc<Dependencies>> {
        Some(lock(&self.dependencies).clone())
    }

    fn is_opaque(&self) -> bool {
        self.is_opaque
    }
}
