//! Showing how a run or a download is going: a bar on a terminal, and a line now and then in a pipe or a log.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar};
use qrsbench_experiment::Observer;
use qrsbench_library::fetch::Watcher;

use crate::console::{self, Console};

const BAR_STEPS: u64 = 1 << 40;
/// What was inferred about each file is of interest for the first few only.
const MAX_NOTES: usize = 12;
/// The pause between two lines is a tenth of the time so far, but at least this, so that a long run's log stays short.
const SHORTEST_PAUSE_S: u64 = 5;

pub struct Progress {
    bar: ProgressBar,
    notes: AtomicUsize,
    next_line_s: AtomicU64,
}

impl Progress {
    pub fn start() -> Self {
        let bar = console::progress(BAR_STEPS, "{percent}% {elapsed}, {eta} left");
        Self { bar, notes: AtomicUsize::new(0), next_line_s: AtomicU64::new(SHORTEST_PAUSE_S) }
    }

    pub fn finish(self) {
        self.bar.finish_and_clear();
    }

    /// Of the threads that ask at about the same time, only one gets the line.
    fn line_after(&self, elapsed: Duration) -> Option<String> {
        let now_s = elapsed.as_secs();
        let postpone = |due_s| (now_s >= due_s).then_some(now_s + SHORTEST_PAUSE_S.max(now_s / 10));
        self.next_line_s.fetch_update(Ordering::Relaxed, Ordering::Relaxed, postpone).ok()?;
        Some(format!(
            "{} % done after {}",
            100 * self.bar.position().min(BAR_STEPS) / BAR_STEPS,
            HumanDuration(elapsed)
        ))
    }
}

impl Watcher for Console {
    fn say(&self, line: &str) {
        console::say(line);
    }

    fn stage(&self) -> Box<dyn Observer> {
        Box::new(Progress::start())
    }
}

impl Observer for Progress {
    fn advance(&self, share: f64) {
        // The whole of a download may be an estimate.
        self.bar.inc((share.min(1.0) * BAR_STEPS as f64) as u64);
        if self.bar.is_hidden()
            && let Some(line) = self.line_after(self.bar.elapsed())
        {
            console::say(&line);
        }
    }

    fn warn(&self, message: &str) {
        self.bar.suspend(|| console::warn(message));
    }

    fn note(&self, message: &str) {
        match self.notes.fetch_add(1, Ordering::Relaxed) {
            0..MAX_NOTES => self.bar.suspend(|| console::note(message)),
            MAX_NOTES => self.bar.suspend(|| {
                console::note("further notes are not shown; `qrsbench detect FILE` shows all notes for one file")
            }),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_come_ever_more_seldom() {
        let progress = Progress::start();
        progress.bar.inc(BAR_STEPS / 4);
        let line = |seconds| progress.line_after(Duration::from_secs(seconds));
        assert_eq!(
            [4, 5, 9, 10, 600, 659, 660].map(|at| line(at).is_some()),
            [false, true, false, true, true, false, true]
        );
        assert_eq!(line(7200).unwrap(), "25 % done after 2 hours");
    }
}
