//! A detector that is a program which reads a file and writes a file. It is started for each signal.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;
use std::time::Instant;

use anyhow::{Result, ensure};
use qrsbench_records::limits;

use super::answer::Returned;
use super::command::CommandLine;
use super::error::{DetectorError, WorkerFault};
use super::foreign::{Call, Foreign};
use super::worker::{Output, Worker};
use super::{marks_file, named_files, signal_file};
use crate::config::{InputFormat, Process};
use crate::spec::Spec;
use crate::wiring::Wiring;

pub struct FileProgram {
    command: CommandLine,
    format: InputFormat,
    wiring: Wiring,
    sources: String,
}

impl FileProgram {
    pub fn new(command: CommandLine, format: InputFormat, wiring: Wiring, process: &Process) -> Result<Self> {
        Ok(Self { sources: command.sources(&process.depends_on)?, command, format, wiring })
    }

    fn names(&self, key: &str) -> bool {
        self.command.arguments.iter().any(|argument| argument.contains(&format!("{{{key}}}")))
    }
}

impl Foreign for FileProgram {
    fn call(&self, call: Call<'_>) -> Result<Returned, DetectorError> {
        let (lead, folder) = (call.leads[0], tempfile::Builder::new().prefix("qrsbench-").tempdir()?);
        let (record, output) = (folder.path().join("signal"), folder.path().join("marks.out"));
        let input = signal_file::write(&record, lead, self.format, call.gain)?;
        let written = named_files::files_in(folder.path(), 1);

        let paths = [("input", &input), ("record", &record), ("output", &output)];
        let mut values = paths.map(|(key, path)| (key.to_owned(), path.display().to_string())).to_vec();
        values.push(("fs".to_owned(), lead.fs.0.to_string()));
        values.extend(call.spec.settings.iter().cloned());
        let filled = |argument: &String| {
            values
                .iter()
                .fold(argument.clone(), |argument, (key, value)| argument.replace(&format!("{{{key}}}"), value))
        };
        let arguments: Vec<String> = self.command.arguments.iter().map(filled).collect();
        let stdin = if self.names("input") || self.names("record") { None } else { Some(File::open(&input)?) };
        let stdout = if self.names("output") { Output::Messages } else { Output::File(File::create(&output)?) };

        let started = Instant::now();
        let mut worker = Worker::start(&mut self.command.command(&arguments), stdin, stdout)?;
        let size = |path: &Path| path.metadata().map_or(0, |file| file.len());
        // Reading a file that is too large says so.
        let is_done = |ending: Option<ExitStatus>| {
            ending.is_some_and(|status| status.success()) || size(&output) > limits::ANNOTATION_BYTES
        };
        worker.wait(self.command.timeout, is_done)?;
        let seconds = started.elapsed().as_secs_f64();

        // A program for WFDB records writes its marks beside the record.
        let is_new = |path: &PathBuf| *path != output && !written.contains(path);
        let beside: Vec<PathBuf> = named_files::files_in(folder.path(), 1).into_iter().filter(is_new).collect();
        let marks = match &beside[..] {
            [only] if size(&output) == 0 && !(self.names("output") && output.exists()) => only,
            _ if output.exists() => &output,
            _ => return Err(worker.fail(WorkerFault::Unable("wrote no file at {output}".to_owned())).into()),
        };
        let wiring = Wiring { fs: None, ..self.wiring };
        // The path is a temporary one, and would differ from one run to the next.
        let unreadable =
            |error: qrsbench_records::Error| DetectorError::Reported(format!("its output: {}", error.problem));
        Ok(Returned { seconds, ..marks_file::read(marks, &wiring, lead.fs).map_err(unreadable)? })
    }

    fn fingerprint(&self, spec: &Spec) -> Result<String> {
        for (key, _) in &spec.settings {
            ensure!(
                self.names(key),
                "the program does not get the parameter `{key}`; put \"{{{key}}}\" into its command"
            );
        }
        Ok(format!("{} {:?} {:?}", self.sources, self.format, named_files::states(spec, &self.command.folder)))
    }

    fn folder(&self) -> Option<&Path> {
        Some(&self.command.folder)
    }

    fn is_opaque(&self) -> bool {
        true
    }
}
