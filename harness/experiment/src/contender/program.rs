//! A detector that is another program: finding it, keeping its workers, and speaking the protocol.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use qrsbench_api::Signal;
use qrsbench_records::files::{InputFile, sha256};
use serde::Deserialize;

use super::answer::Reply;
use super::worker::Worker;
use super::{Detections, typed};
use crate::config::ProgramConfig;
use crate::lock;

const PROTOCOL: u32 = 1;
const BRIDGE: &str = include_str!("bridge.py");
/// Importing a large library can take longer than any one signal does.
const LEAST_START_TIMEOUT: Duration = Duration::from_secs(60);

/// A worker's first line.
#[derive(Deserialize, Clone)]
struct Greeting {
    protocol: u32,
    /// Changes whenever the worker's answers might.
    #[serde(default)]
    version: String,
    /// Why it cannot work.
    error: Option<String>,
}

pub struct Program {
    executable: PathBuf,
    arguments: Vec<String>,
    folder: PathBuf,
    timeout: Duration,
    /// The checksums of the files that it is made of.
    sources: String,
    idle: Mutex<Vec<Worker>>,
    /// How the first start went. A program that cannot start is not tried again for every job.
    first_start: OnceLock<Result<Greeting, String>>,
}

impl Program {
    pub fn new(config: &ProgramConfig, folder: &Path) -> Result<Self> {
        let folder = std::path::absolute(folder.join("."))?;
        let mut arguments = config.command.clone();
        if let Some(target) = &config.python {
            let (module, _) = target
                .rsplit_once(':')
                .with_context(|| format!("`{target}` names no function; write file.py:function"))?;
            let script = folder.join(module);
            ensure!(
                !module.ends_with(".py") || script.is_file(),
                "{}: no such file; check the detector's path",
                script.display()
            );
            if arguments.is_empty() {
                arguments.push(default_python()?);
            }
            arguments.extend(["-c", BRIDGE, target].map(str::to_owned));
        }
        ensure!(!arguments.is_empty(), "the command is empty; name a program");
        let name = arguments.remove(0);
        let executable = locate(&name, &folder)
            .ok_or_else(|| anyhow!("cannot find the program `{name}`; install it, or give its path"))?;

        let named = arguments.iter().filter(|argument| *argument != BRIDGE).map(|argument| folder.join(argument));
        let mut sources = format!("{arguments:?}");
        for path in
            named.filter(|path| path.is_file()).chain([executable.clone()]).chain(config.depends_on.iter().cloned())
        {
            sources += &InputFile::hash(&path)?.sha256;
        }
        Ok(Self {
            executable,
            arguments,
            folder,
            timeout: config.timeout,
            sources,
            idle: Mutex::default(),
            first_start: OnceLock::new(),
        })
    }

    pub fn fingerprint(&self) -> String {
        let version = self.first_start().as_ref().map(|greeting| &greeting.version);
        sha256(format!("{} {version:?}", self.sources).as_bytes())
    }

    pub fn run(&self, signal: Signal<'_>, settings: &[(String, String)]) -> Result<Detections, String> {
        let first = self.first_start().as_ref().map_err(String::clone)?;
        let idle = lock(&self.idle).pop();
        let mut worker = match idle {
            Some(worker) => worker,
            None => match self.start()? {
                (worker, greeting) if greeting.version == first.version => worker,
                _ => return Err("its code changed during the run; run again".to_owned()),
            },
        };
        let params: serde_json::Map<_, _> = settings.iter().map(|(key, value)| (key.clone(), typed(value))).collect();
        let header = serde_json::json!({ "fs": signal.fs.0, "samples": signal.len(), "params": params });
        let mut request = format!("{header}\n").into_bytes();
        request.extend(signal.samples.iter().flat_map(|sample| sample.to_le_bytes()));

        let started = Instant::now();
        worker.send(request);
        let reply: Reply = worker.receive(self.timeout)?;
        let round_trip = started.elapsed().as_secs_f64();
        lock(&self.idle).push(worker);
        match &reply.error {
            Some(error) => Err(error.chars().take(1000).collect()),
            None => reply.into_detections(round_trip),
        }
    }

    fn first_start(&self) -> &Result<Greeting, String> {
        self.first_start.get_or_init(|| {
            let (worker, greeting) = self.start()?;
            lock(&self.idle).push(worker);
            Ok(greeting)
        })
    }

    fn start(&self) -> Result<(Worker, Greeting), String> {
        let mut command = Command::new(&self.executable);
        command.args(&self.arguments).current_dir(&self.folder);
        let failed = |cause: String| format!("did not start: {cause}");
        let mut worker =
            Worker::start(&mut command).map_err(|error| failed(format!("{}: {error}", self.executable.display())))?;
        let greeting: Greeting = worker.receive(self.timeout.max(LEAST_START_TIMEOUT)).map_err(|cause| {
            failed(format!("{cause} (a `command` first writes {{\"protocol\": 1}}; a plain function needs `python`)"))
        })?;
        match &greeting.error {
            Some(error) => Err(failed(worker.fail(error))),
            None if greeting.protocol != PROTOCOL => {
                Err(failed(format!("it speaks protocol {}, and this qrsbench speaks {PROTOCOL}", greeting.protocol)))
            }
            None => Ok((worker, greeting)),
        }
    }
}

fn default_python() -> Result<String> {
    match std::env::var("QRSBENCH_PYTHON") {
        // Set in a shell, so relative to where the user is and not to the config.
        Ok(path) if path.contains(std::path::is_separator) => Ok(std::path::absolute(path)?.display().to_string()),
        Ok(name) if !name.is_empty() => Ok(name),
        _ => Ok(if cfg!(windows) { "python" } else { "python3" }.to_owned()),
    }
}

/// A path is taken from `folder`, a bare name from PATH. Links are kept: a virtual environment's Python is one.
fn locate(name: &str, folder: &Path) -> Option<PathBuf> {
    let on_path = std::env::var_os("PATH").filter(|_| !name.contains(std::path::is_separator)).unwrap_or_default();
    let folders = std::env::split_paths(&on_path).filter(|folder| folder.is_absolute()).chain([folder.to_owned()]);
    let spellings =
        |folder: PathBuf| ["", std::env::consts::EXE_SUFFIX].map(|suffix| folder.join(format!("{name}{suffix}")));
    folders.flat_map(spellings).find(|path| path.is_file())
}
