//! Running an experiment in the background, while the calling thread serves it.
//!
//! The user's functions are called on the calling thread, one at a time. So they need not be safe for threads, Ctrl-C
//! reaches them, and none is timed while it waits for the GIL.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use qrsbench_experiment::contender::kill_running;
use qrsbench_experiment::{Experiment, Observer, host};
use qrsbench_library::run::RunRequest;
use qrsbench_library::shipped;

use crate::calls::{failure, parsed};

/// How often progress is shown and Ctrl-C is looked for.
const POLL: Duration = Duration::from_millis(50);
const WHOLE_RUN: f64 = (1u64 << 40) as f64;

enum Event {
    /// Its kind and its text.
    Message(&'static str, String),
    Call {
        name: String,
        request: Vec<u8>,
        reply: Sender<String>,
    },
    Finished,
}

struct Function {
    name: String,
    combines_leads: bool,
    events: Sender<Event>,
}

impl host::Function for Function {
    fn combines_leads(&self) -> bool {
        self.combines_leads
    }

    fn reply(&self, request: Vec<u8>) -> String {
        let (reply, answer) = channel();
        // If nobody serves the run any more, `reply` is dropped with the event.
        let _ = self.events.send(Event::Call { name: self.name.clone(), request, reply });
        answer.recv().unwrap_or_else(|_| r#"{"error": "the run was interrupted"}"#.to_owned())
    }
}

struct Relay {
    events: Sender<Event>,
    /// In parts of [`WHOLE_RUN`].
    done: AtomicU64,
    is_cancelled: AtomicBool,
}

impl Observer for Relay {
    fn advance(&self, share: f64) {
        self.done.fetch_add((share * WHOLE_RUN) as u64, Ordering::Relaxed);
    }

    fn warn(&self, message: &str) {
        let _ = self.events.send(Event::Message("warning", message.to_owned()));
    }

    fn note(&self, message: &str) {
        let _ = self.events.send(Event::Message("note", message.to_owned()));
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}

#[derive(IntoPyObject)]
pub struct Finished {
    folder: PathBuf,
    jobs: usize,
    failed: usize,
    failures: Vec<String>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct RunArguments<'py> {
    /// The config's path. With `json`, it only names the config.
    config: PathBuf,
    json: Option<String>,
    call: Option<String>,
    data: Option<PathBuf>,
    out: Option<PathBuf>,
    jobs: Option<f64>,
    species: Option<Bound<'py, PyAny>>,
    force: bool,
}

/// `functions` has each one's name, and whether it combines leads. `listener` calls them, and hears of the run.
#[pyfunction]
pub fn run(
    arguments: RunArguments<'_>,
    functions: Vec<(String, bool)>,
    listener: Bound<'_, PyAny>,
) -> PyResult<Finished> {
    let py = listener.py();
    let RunArguments { config, json, call, data, out, jobs, species, force } = arguments;
    let request =
        RunRequest { config, data, out, jobs, species: parsed("species", species)?, force, shard: None, call };
    let (events, received) = channel();
    let mut registry = qrsbench_library::builtin();
    for (name, combines_leads) in functions {
        let function = Function { name: name.clone(), combines_leads, events: events.clone() };
        registry = registry.with_function(&name, Arc::new(function)).map_err(failure)?;
    }
    let relay = Relay { events, done: AtomicU64::new(0), is_cancelled: AtomicBool::new(false) };

    let result = std::thread::scope(|scope| {
        let running = scope.spawn(|| {
            let config = match &json {
                Some(json) => {
                    Experiment::from_json(&request.config, json, &registry, &|path| Ok(shipped::read(path)?.bytes))
                }
                // That a config is built in is no news to a caller who has named it.
                None => shipped::load(&request.config, &registry, &()),
            };
            let ending = config.and_then(|config| request.run(config, &registry, &relay));
            let _ = relay.events.send(Event::Finished);
            ending
        });
        if let Err(error) = serve(&listener, &relay, received, || running.is_finished()) {
            relay.is_cancelled.store(true, Ordering::Relaxed);
            // The run must let go of its folder before the next one can start.
            while !running.is_finished() {
                kill_running();
                py.detach(|| std::thread::sleep(POLL));
            }
            return Err(error);
        }
        Ok(running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })?;

    let qrsbench_library::run::Finished { folder, rendered, .. } = result.map_err(failure)?;
    Ok(Finished { folder, jobs: rendered.jobs, failed: rendered.failed, failures: rendered.failures })
}

/// Serves the run until it has ended, or until Python raises an exception such as `KeyboardInterrupt`.
fn serve(
    listener: &Bound<'_, PyAny>,
    relay: &Relay,
    events: Receiver<Event>,
    has_ended: impl Fn() -> bool,
) -> PyResult<()> {
    // Only what can be shared between threads may be used without the GIL.
    let (py, events) = (listener.py(), Mutex::new(events));
    loop {
        let had_ended = has_ended();
        match py.detach(|| events.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(POLL)) {
            Ok(Event::Message(kind, text)) => drop(listener.call_method1("tell", (kind, text))?),
            Ok(Event::Call { name, request, reply }) => {
                let line = listener.call_method1("reply", (name, PyBytes::new(py, &request)))?;
                let _ = reply.send(line.extract()?);
            }
            // A run that panics says nothing.
            Err(RecvTimeoutError::Timeout) if !had_ended => {}
            Ok(Event::Finished) | Err(_) => return Ok(()),
        }
        py.check_signals()?;
        listener.call_method1("advance", (relay.done.load(Ordering::Relaxed) as f64 / WHOLE_RUN,))?;
    }
}
