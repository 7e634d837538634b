//! One running process, and lines exchanged with it under a time limit.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::processes;
use crate::lock;

const MOST_REPLY_BYTES: u64 = 64 << 20;
/// Printing is harmless up to this much for one signal.
const MOST_STDERR_BYTES: usize = 256 << 20;
const STDERR_TAIL_BYTES: usize = 600;
const POLL: Duration = Duration::from_millis(20);

#[derive(Default)]
struct Stderr {
    tail: Vec<u8>,
    total: usize,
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
    pub fn start(command: &mut Command) -> std::io::Result<Self> {
        let mut child = processes::spawn(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()))?;
        let (Some(mut input), Some(output), Some(mut errors)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            return Err(std::io::Error::other("its pipes could not be opened"));
        };
        let (requests, to_write) = channel::<Vec<u8>>();
        std::thread::spawn(move || to_write.iter().try_for_each(|request| input.write_all(&request)));

        let (read, lines) = sync_channel(1);
        std::thread::spawn(move || {
            let mut output = BufReader::new(output);
            loop {
                let mut line = Vec::new();
                let count = (&mut output).take(MOST_REPLY_BYTES).read_until(b'\n', &mut line).unwrap_or(0);
                if count == 0 || read.send(line).is_err() {
                    break;
                }
            }
        });

        let stderr = Arc::new(Mutex::new(Stderr::default()));
        let kept = stderr.clone();
        let stderr_reader = std::thread::spawn(move || {
            let mut buffer = vec![0; 64 << 10];
            while let Ok(count @ 1..) = errors.read(&mut buffer) {
                let Stderr { tail, total } = &mut *lock(&kept);
                *total += count;
                tail.extend(&buffer[count.saturating_sub(STDERR_TAIL_BYTES)..count]);
                tail.drain(..tail.len().saturating_sub(STDERR_TAIL_BYTES));
            }
        });
        Ok(Self { child, requests: Some(requests), lines, stderr, stderr_reader })
    }

    pub fn send(&self, request: Vec<u8>) {
        *lock(&self.stderr) = Stderr::default();
        // If the worker has gone, waiting for its reply will say how.
        let _ = self.requests.as_ref().map(|requests| requests.send(request));
    }

    /// The next line, parsed. After an error the worker is dead, and the message ends with its stderr.
    pub fn receive<T: serde::de::DeserializeOwned>(&mut self, timeout: Duration) -> Result<T, String> {
        let deadline = Instant::now() + timeout;
        let mut exited_polls = 0;
        let cause = loop {
            match self.lines.recv_timeout(POLL) {
                Ok(line) if line.len() as u64 == MOST_REPLY_BYTES => {
                    break format!("flooded its stdout with a line of over {} MB", MOST_REPLY_BYTES >> 20);
                }
                Ok(line) => match serde_json::from_slice(&line) {
                    Ok(reply) => return Ok(reply),
                    Err(error) => {
                        let start = String::from_utf8_lossy(&line[..line.len().min(60)]).trim().to_owned();
                        break format!(
                            "wrote `{start}` to stdout, which is not a valid reply ({error}); print to stderr instead"
                        );
                    }
                },
                Err(RecvTimeoutError::Disconnected) => std::thread::sleep(POLL),
                Err(RecvTimeoutError::Timeout) => {}
            }
            // A child of the worker may hold the pipe open, so the end of the output is no sure sign.
            if let Ok(Some(status)) = self.child.try_wait() {
                exited_polls += 1;
                if exited_polls > 2 {
                    break format!("crashed or ended early ({status})");
                }
            } else if lock(&self.stderr).total > MOST_STDERR_BYTES {
                break format!("flooded its output with over {} MB", MOST_STDERR_BYTES >> 20);
            } else if Instant::now() > deadline {
                break format!("timed out after {} s; raise `timeout_s` if it needs longer", timeout.as_secs_f64());
            }
        };
        Err(self.fail(&cause))
    }

    /// Kills the worker, and returns `cause` with the end of its stderr.
    pub fn fail(&mut self, cause: &str) -> String {
        processes::kill(&mut self.child);
        wait_until(|| self.stderr_reader.is_finished());
        let tail = String::from_utf8_lossy(&lock(&self.stderr).tail).split_whitespace().collect::<Vec<_>>().join(" ");
        if tail.is_empty() { cause.to_owned() } else { format!("{cause}; its stderr ends: {tail}") }
    }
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
        std::thread::sleep(Duration::from_millis(2));
    }
}
