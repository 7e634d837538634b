//! One running process, and waiting for it under a time limit.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, SyncSender, channel, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;

use super::error::{DetectorError, WorkerError, WorkerFault};
use super::processes;
use crate::panics::lock;

/// Importing a large library can take longer than any one signal does.
pub const MIN_START_TIMEOUT: Duration = Duration::from_secs(60);
const MAX_REPLY_BYTES: u64 = 64 << 20;
/// Printing is harmless up to this much for one signal.
const MAX_STDERR_BYTES: usize = 256 << 20;
const STDERR_TAIL_BYTES: usize = 600;
const POLL: Duration = Duration::from_millis(20);
/// The pause between two looks at a file or a process.
const SHORT_POLL: Duration = Duration::from_millis(2);
/// A last line may still be on its way when the worker has ended.
const MAX_POLLS_AFTER_EXIT: usize = 2;
/// How much of an invalid reply a message shows.
const QUOTED_BYTES: usize = 60;

#[derive(Default)]
struct Stderr {
    tail: Vec<u8>,
    total: usize,
}

/// What a process writes to its standard output.
pub enum Output {
    /// The lines of the worker protocol.
    Replies,
    /// Only messages, as on its standard error.
    Messages,
    /// Whatever it is, it goes into this file.
    File(File),
}

pub struct Worker {
    child: Child,
    requests: Option<Sender<Vec<u8>>>,
    lines: Receiver<Vec<u8>>,
    stderr: Arc<Mutex<Stderr>>,
    stderr_reader: JoinHandle<()>,
}

impl Worker {
    /// Each pipe gets a thread, as any of them can block for ever.
    pub fn start(command: &mut Command, input: Option<File>, output: Output) -> Result<Self, DetectorError> {
        let has_replies = matches!(output, Output::Replies);
        command.stdin(if has_replies { Stdio::piped() } else { input.map_or(Stdio::null(), Stdio::from) });
        command.stdout(if let Output::File(file) = output { file.into() } else { Stdio::piped() });
        let mut child = processes::spawn(command.stderr(Stdio::piped())).map_err(|error| {
            let fault = WorkerFault::CannotRun {
                program: command.get_program().display().to_string(),
                cause: error.to_string(),
            };
            DetectorError::NotStarted(WorkerError { fault, stderr: String::new() })
        })?;

        let (requests, to_write) = channel::<Vec<u8>>();
        if let Some(mut input) = child.stdin.take() {
            std::thread::spawn(move || to_write.iter().try_for_each(|request| input.write_all(&request)));
        }
        let ((line_sender, lines), stderr) = (sync_channel(1), Arc::new(Mutex::new(Stderr::default())));
        if let (Some(output), messages) = (child.stdout.take(), stderr.clone()) {
            std::thread::spawn(move || {
                if has_replies { forward_lines(output, &line_sender) } else { keep_tail(output, &messages) }
            });
        }
        let (errors, messages) = (child.stderr.take(), stderr.clone());
        let stderr_reader =
            std::thread::spawn(move || errors.into_iter().for_each(|errors| keep_tail(errors, &messages)));
        Ok(Self { child, requests: Some(requests), lines, stderr, stderr_reader })
    }

    /// How it has ended, if it has.
    pub fn ending(&mut self) -> Option<ExitStatus> {
        self.child.try_wait().ok().flatten()
    }

    /// Waits until `is_done`, which is told how the process has ended, if it has. After an error the worker is dead.
    pub fn wait(&mut self, timeout: Duration, is_done: impl Fn(Option<ExitStatus>) -> bool) -> Result<(), WorkerError> {
        let deadline = Instant::now() + timeout;
        loop {
            let ending = self.ending();
            if is_done(ending) {
                lock(&self.stderr).total = 0;
                return Ok(());
            }
            if let Some(fault) = ending.map(WorkerFault::Ended).or_else(|| self.overrun(deadline, timeout)) {
                return Err(self.fail(fault));
            }
            std::thread::sleep(SHORT_POLL);
        }
    }

    fn overrun(&self, deadline: Instant, timeout: Duration) -> Option<WorkerFault> {
        if lock(&self.stderr).total > MAX_STDERR_BYTES {
            return Some(WorkerFault::LongStderr { megabytes: MAX_STDERR_BYTES >> 20 });
        }
        (Instant::now() > deadline).then_some(WorkerFault::TimedOut { seconds: timeout.as_secs_f64() })
    }

    pub fn send(&self, request: Vec<u8>) {
        *lock(&self.stderr) = Stderr::default();
        if let Some(requests) = &self.requests {
            // If the worker has gone, waiting for its reply will say how.
            let _ = requests.send(request);
        }
    }

    /// The next line, parsed. After an error the worker is dead.
    pub fn receive<T: DeserializeOwned>(&mut self, timeout: Duration) -> Result<T, WorkerError> {
        self.next_line(timeout).and_then(|line| parse(&line)).map_err(|fault| self.fail(fault))
    }

    fn next_line(&mut self, timeout: Duration) -> Result<Vec<u8>, WorkerFault> {
        let deadline = Instant::now() + timeout;
        let mut polls_since_exit = 0;
        loop {
            match self.lines.recv_timeout(POLL) {
                Ok(line) => return Ok(line),
                Err(RecvTimeoutError::Disconnected) => std::thread::sleep(POLL),
                Err(RecvTimeoutError::Timeout) => {}
            }
            // A child of the worker may hold the pipe open, so the end of the output is no sure sign.
            if let Some(status) = self.ending() {
                polls_since_exit += 1;
                if polls_since_exit > MAX_POLLS_AFTER_EXIT {
                    return Err(WorkerFault::Ended(status));
                }
            } else if let Some(fault) = self.overrun(deadline, timeout) {
                return Err(fault);
            }
        }
    }

    /// Kills the worker, and adds the end of its stderr to `fault`.
    pub fn fail(&mut self, fault: WorkerFault) -> WorkerError {
        processes::kill(&mut self.child);
        wait_until(|| self.stderr_reader.is_finished());
        let stderr = String::from_utf8_lossy(&lock(&self.stderr).tail).split_whitespace().collect::<Vec<_>>().join(" ");
        WorkerError { fault, stderr }
    }
}

fn forward_lines(output: impl Read, lines: &SyncSender<Vec<u8>>) {
    let mut output = BufReader::new(output);
    loop {
        let mut line = Vec::new();
        let count = (&mut output).take(MAX_REPLY_BYTES).read_until(b'\n', &mut line).unwrap_or(0);
        if count == 0 || lines.send(line).is_err() {
            break;
        }
    }
}

fn keep_tail(mut errors: impl Read, stderr: &Mutex<Stderr>) {
    let mut buffer = vec![0; 64 << 10];
    while let Ok(count @ 1..) = errors.read(&mut buffer) {
        let Stderr { tail, total } = &mut *lock(stderr);
        *total += count;
        tail.extend(&buffer[count.saturating_sub(STDERR_TAIL_BYTES)..count]);
        tail.drain(..tail.len().saturating_sub(STDERR_TAIL_BYTES));
    }
}

fn parse<T: DeserializeOwned>(line: &[u8]) -> Result<T, WorkerFault> {
    if line.len() as u64 == MAX_REPLY_BYTES {
        return Err(WorkerFault::LongLine { megabytes: MAX_REPLY_BYTES >> 20 });
    }
    serde_json::from_slice(line).map_err(|error| {
        let start = String::from_utf8_lossy(&line[..line.len().min(QUOTED_BYTES)]).trim().to_owned();
        WorkerFault::InvalidReply { start, cause: error.to_string() }
    })
}

/// Closing its input asks a worker to end; it gets a moment to do so.
impl Drop for Worker {
    fn drop(&mut self) {
        self.requests = None;
        wait_until(|| !matches!(self.child.try_wait(), Ok(None)));
        processes::kill(&mut self.child);
    }
}

fn wait_until(mut done: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_millis(300);
    while !done() && Instant::now() < deadline {
        std::thread::sleep(SHORT_POLL);
    }
}
