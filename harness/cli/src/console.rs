//! Data goes to stdout; everything else to stderr.

use std::cell::RefCell;
use std::io::{BufWriter, StdoutLock, Write};

use indicatif::{ProgressBar, ProgressStyle};
use qrsbench_report::output::printable;

thread_local! {
    /// While this is `Some`, warnings and notes go here and are not printed.
    static COLLECTED: RefCell<Option<Vec<Message>>> = const { RefCell::new(None) };
}

/// What a command tells its user beside the result.
pub enum Message {
    /// Something may be wrong.
    Warning(String),
    /// Something was inferred.
    Note(String),
}

/// Does `work`, and returns its warnings and notes instead of printing them.
pub fn collect<T>(work: impl FnOnce() -> T) -> (T, Vec<Message>) {
    let outer = COLLECTED.replace(Some(Vec::new()));
    let result = work();
    (result, COLLECTED.replace(outer).unwrap_or_default())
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
    tell(Message::Warning(message.to_owned()));
}

pub fn note(message: &str) {
    tell(Message::Note(message.to_owned()));
}

fn tell(message: Message) {
    COLLECTED.with_borrow_mut(|collected| match (collected, message) {
        (Some(collected), message) => collected.push(message),
        (None, Message::Warning(text)) => say(&format!("warning: {text}")),
        (None, Message::Note(text)) => say(&format!("note: {text}")),
    });
}

/// A bar that is drawn only on a terminal. `tail` is the part of its template after the bar.
pub fn progress(len: u64, tail: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(&format!("{{wide_bar}} {tail}")).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(len).with_style(style).with_finish(indicatif::ProgressFinish::AndClear)
}
