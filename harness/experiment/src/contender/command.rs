//! How a user's program is started, and which files its answers are known to depend on.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use qrsbench_records::files::{InputFile, extension};

use super::{locate, named_files};
use crate::config::Process;
use crate::dependencies::content_state;

/// A script of these languages may call any other script in or below its folder.
const SCRIPT_ENDINGS: [&str; 5] = ["m", "r", "py", "js", "jl"];
const COMPILED_ENDINGS: [&str; 5] = ["c", "h", "cc", "cpp", "hpp"];

pub struct CommandLine {
    pub executable: PathBuf,
    pub arguments: Vec<String>,
    pub folder: PathBuf,
    pub timeout: Duration,
}

impl CommandLine {
    pub fn new(mut arguments: Vec<String>, process: &Process, folder: &Path) -> Result<Self> {
        let folder = std::path::absolute(folder.join("."))?;
        ensure!(!arguments.is_empty(), "the command is empty; name a program");
        let name = arguments.remove(0);
        let executable = locate::program(&name, &folder)
            .ok_or_else(|| anyhow!("cannot find the program `{name}`; install or compile it, or give its path"))?;
        Ok(Self { executable, arguments, folder, timeout: process.timeout })
    }

    pub fn command(&self, arguments: &[String]) -> Command {
        let mut command = Command::new(&self.executable);
        command.args(arguments).current_dir(&self.folder);
        command
    }

    /// Whether the program's own name starts with `name`, as `octave-cli` starts with `octave`.
    pub fn is_called(&self, name: &str) -> bool {
        self.executable.file_name().is_some_and(|own| own.to_string_lossy().to_lowercase().starts_with(name))
    }

    /// The arguments, and the checksums of the files that the command and the config name, and of their scripts.
    pub fn sources(&self, depends_on: &[PathBuf]) -> Result<String> {
        let mut sources = format!("{:?} {}", self.arguments, content_state(&self.executable));
        if self.is_called("octave") || self.is_called("matlab") {
            sources += &named_files::scripts_state(&self.folder, "m");
        }
        for path in self.arguments.iter().map(|argument| self.folder.join(argument)).chain([self.executable.clone()]) {
            sources += &content_state(&path);
            if let Some(folder) =
                path.parent().filter(|_| path.is_file() && SCRIPT_ENDINGS.contains(&extension(&path).as_str()))
            {
                sources += &named_files::scripts_state(folder, &extension(&path));
            }
        }
        for path in depends_on {
            sources += &InputFile::hash(path)?.sha256;
        }
        Ok(sources)
    }

    /// A warning if the program is the user's own, and a source file beside it has changed since it was compiled.
    pub fn outdated(&self) -> Option<String> {
        let changed = |path: &Path| path.metadata().ok()?.modified().ok();
        let is_compiled = ["", "exe"].contains(&extension(&self.executable).as_str());
        let folder = self.executable.parent().filter(|folder| is_compiled && folder.starts_with(&self.folder))?;
        let is_newer = |path: &PathBuf| {
            COMPILED_ENDINGS.contains(&extension(path).as_str()) && changed(path) > changed(&self.executable)
        };
        let newer = folder.read_dir().ok()?.flatten().map(|entry| entry.path()).filter(is_newer).min()?;
        let (source, program) = (newer.file_name()?.display(), self.executable.file_name()?.display());
        Some(format!(
            "{source} is newer than the program `{program}`. If the program is made from it, compile it again."
        ))
    }
}
