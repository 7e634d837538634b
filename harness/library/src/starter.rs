//! A study to start from, with a detector in the user's language.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use qrsbench_api::{ParamValue, choice};
use qrsbench_experiment::Observer;
use qrsbench_records::files;

const COMPILE: [&str; 7] = ["cc", "-O2", "-o", "detect", "main.c", "detector.c", "-lm"];

choice! {
    /// The language of a starter's detector.
    pub enum Language {
        /// A function, for Python.
        Python = "python",
        /// A function, for MATLAB or Octave.
        Matlab = "matlab",
        /// A function that takes one sample at a time, and a `main` for it.
        C = "c",
        /// A function, and a script that calls it.
        R = "r",
    }
}

macro_rules! example {
    ($name:literal) => {
        ($name, include_str!(concat!(env!("QRSBENCH_STARTER"), "/", $name)))
    };
}

/// Writes the study into `folder`, and returns the paths of its files. The first is the config.
pub fn write(folder: &Path, language: Language, observer: &dyn Observer) -> Result<Vec<PathBuf>> {
    ensure!(!folder.is_file(), "{} is a file; name a folder", folder.display());
    let ((_, config), sources) = match language {
        Language::Python => (example!("python.yaml"), vec![example!("detector.py")]),
        Language::Matlab => (example!("matlab.yaml"), vec![example!("detector.m")]),
        Language::C => (example!("c.yaml"), vec![example!("detector.c"), example!("main.c")]),
        Language::R => (example!("r.yaml"), vec![example!("detector.R"), example!("main.R")]),
    };
    let config = config.replace(&format!("name: own-{}", language.show()), "name: study");
    let all: Vec<(PathBuf, &str)> = [("study.yaml", config.as_str())]
        .into_iter()
        .chain(sources)
        .map(|(name, text)| (folder.join(name), text))
        .collect();
    let program = (language == Language::C).then(|| folder.join(COMPILE[3]));
    for path in all.iter().map(|(path, _)| path).chain(&program) {
        ensure!(!path.exists(), "{} exists already, so nothing is written; name another folder", path.display());
    }
    all.iter().try_for_each(|(path, text)| files::write(path, text))?;

    if language == Language::C {
        let compiled = Command::new(COMPILE[0]).args(&COMPILE[1..]).current_dir(folder).output();
        let (folder, command) = (folder.display(), COMPILE.join(" "));
        if compiled.is_ok_and(|compiled| compiled.status.success()) {
            observer
                .note(&format!("the program is compiled. After each change, give this command in {folder}: {command}"));
        } else {
            observer.warn(&format!(
                "the program is not compiled yet. Install a C compiler, and give this command in {folder}: {command}"
            ));
        }
    }
    Ok(all.into_iter().map(|(path, _)| path).collect())
}
