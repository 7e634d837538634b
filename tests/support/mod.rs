//! Running the binary in a folder of its own, and reading what it writes.
#![allow(dead_code, unused_imports, reason = "each test crate uses some of this")]

pub mod crowded;
mod data;
pub mod mirror;
pub mod stand_in;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

pub use data::test_data;

pub const DETECTORS: [&str; 6] = ["pan-tompkins", "chen", "laguna-thakor", "wavelet", "neural", "robust"];

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn python() -> Command {
    Command::new(std::env::var_os("QRSBENCH_PYTHON").unwrap_or("python3".into()))
}

/// A build of qrsbench, behind the emulator that `QRSBENCH_TEST_RUNNER` names if it is for another processor.
pub fn start(binary: &Path) -> Command {
    let Some(runner) = std::env::var_os("QRSBENCH_TEST_RUNNER") else { return Command::new(binary) };
    let mut command = Command::new(runner);
    command.arg(binary);
    command
}

pub struct Sandbox {
    folder: tempfile::TempDir,
    data: PathBuf,
}

pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

pub struct Row(pub HashMap<String, String>);

impl Sandbox {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self { data: folder.path().join("data"), folder }
    }

    pub fn with_real_data() -> Self {
        Self { data: test_data("physionet"), ..Self::new() }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        qrsbench::records::files::write(&self.path(name), content).unwrap();
        self
    }

    /// Copies a file or a folder of the repository.
    pub fn copy(&self, source: &str, name: &str) -> &Self {
        let Ok(entries) = in_repository(source).read_dir() else {
            return self.write(name, std::fs::read(in_repository(source)).unwrap());
        };
        for entry in entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()) {
            self.copy(&format!("{source}/{entry}"), &format!("{name}/{entry}"));
        }
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn rows(&self, name: &str) -> Vec<Row> {
        rows(&self.read(name))
    }

    /// `line` is split at spaces; `@` in it stands for the data folder, and `%` for the repository.
    pub fn command(&self, line: &str) -> Command {
        let expanded = |word: &str| match word.split_at(1) {
            ("@", rest) => self.data.join(rest),
            ("%", rest) => in_repository(rest),
            _ => word.into(),
        };
        let mut command = start(env!("CARGO_BIN_EXE_qrsbench").as_ref());
        // No test may reach the real download site, even by mistake.
        command.env("QRSBENCH_DATA", &self.data).env("QRSBENCH_MIRROR", "none").current_dir(self.folder.path());
        command.args(line.split_whitespace().map(expanded));
        command
    }

    /// Runs the binary, and checks its exit status.
    pub fn exits(&self, code: i32, line: &str) -> Ran {
        let ran = finish(&mut self.command(line));
        assert_eq!(ran.code, code, "qrsbench {line}\n{}{}", ran.stdout, ran.stderr);
        ran
    }

    pub fn run(&self, line: &str) -> Ran {
        self.exits(0, line)
    }

    /// Checks that the command is refused with a message that holds each of `parts`.
    pub fn refuses(&self, line: &str, parts: &[&str]) {
        let ran = self.exits(2, line);
        assert!(parts.iter().all(|part| ran.stderr.contains(part)), "expected {parts:?} in: {}", ran.stderr);
    }

    /// Writes a synthetic record as WFDB, with its marks.
    pub fn record(&self, synthetic: &str, name: &str) -> &Self {
        self.run(&format!("noise synthetic:{synthetic} --kind white --mv 0 --out {name}"));
        self
    }
}

pub fn finish(command: &mut Command) -> Ran {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Ran { code: output.status.code().unwrap_or(-1), stdout, stderr }
}

impl Ran {
    pub fn rows(&self) -> Vec<Row> {
        rows(&self.stdout)
    }
}

pub fn rows(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(|row| Row(row.unwrap())).collect()
}

/// The one row that has all these cells.
pub fn find<'a>(rows: &'a [Row], cells: &[(&str, &str)]) -> &'a Row {
    let found: Vec<&Row> =
        rows.iter().filter(|row| cells.iter().all(|(column, value)| row.text(column) == *value)).collect();
    assert_eq!(found.len(), 1, "rows with {cells:?}");
    found[0]
}

impl Row {
    pub fn text(&self, column: &str) -> &str {
        self.0.get(column).unwrap_or_else(|| panic!("no column {column} in {:?}", self.0.keys()))
    }

    pub fn number(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap_or_else(|_| panic!("{column} is no number in {:?}", self.0))
    }
}

/// Waits for something that another process does.
pub fn wait_for(what: &str, mut done: impl FnMut() -> bool) {
    for _ in 0..6000 {
        if done() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    panic!("gave up waiting for {what}");
}
