//! Data goes to stdout; everything else to stderr.

use std::io::{BufWriter, StdoutLock, Write};

use indicatif::{ProgressBar, ProgressStyle};
use qrsbench_experiment::Observer;
use qrsbench_report::printable;

/// Prints the warnings and notes of the library.
pub struct Console;

impl Observer for Console {
    fn warn(&self, message: &str) {
        warn(message);
    }

    fn note(&self, message: &str) {
        note(message);
    }
}

pub fn stdout() -> BufWriter<StdoutLock<'static>> {
    BufWriter::new(std::io::stdout().lock())
}

/// Unlike `print!`, this does not panic when the reader has gone.
pub fn print(text: &str) -> std::io::Result<()> {
    let mut out = stdout();
    out.write_all(text.as_bytes()).and_then(|()| out.flush())
}

/// Writes to stderr. Messages quote users' files, which must not be able to drive the terminal.
pub fn say(message: &str) {
    let lines: Vec<String> = message.lines().map(printable).collect();
    let _ = writeln!(std::io::stderr(), "{}", lines.join("\n"));
}

pub fn warn(message: &str) {
    say(&format!("warning: {message}"));
}

pub fn note(message: &str) {
    say(&format!("note: {message}"));
}

/// A bar that is drawn only on a terminal. `tail` is the part of its template after the bar.
pub fn progress(len: u64, tail: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(&format!("{{wide_bar}} {tail}")).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(len).with_style(style).with_finish(indicatif::ProgressFinish::AndClear)
}
