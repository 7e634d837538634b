//! Files that a detector may read without anything telling of it: those that its settings name, and other scripts.

use std::path::{Path, PathBuf};

use qrsbench_records::files::extension;
use serde_json::Value;

use crate::dependencies::{content_state, size_and_date};
use crate::spec::{Spec, setting_as_json};

/// Some models are saved as a folder. It is looked into this deep.
const MAX_DEPTH: usize = 3;

/// The state of every file or folder that a value in `spec` is the path of, taken from `folder`.
pub fn states(spec: &Spec, folder: &Path) -> Vec<String> {
    let mut states = Vec::new();
    for (_, value) in &spec.settings {
        add_value(&setting_as_json(value), folder, &mut states);
    }
    states
}

fn add_value(value: &Value, folder: &Path, states: &mut Vec<String>) {
    match value {
        Value::String(text) => add_path(&folder.join(text), folder, states),
        Value::Array(items) => items.iter().for_each(|item| add_value(item, folder, states)),
        Value::Object(entries) => entries.values().for_each(|item| add_value(item, folder, states)),
        _ => {}
    }
}

fn add_path(path: &Path, study: &Path, states: &mut Vec<String>) {
    if path.is_file() {
        states.push(content_state(path));
    } else if let (Ok(path), Ok(study)) = (path.canonicalize(), study.canonicalize()) {
        // A folder that holds the whole study, such as `.`, changes with every run.
        if !study.starts_with(&path) {
            let state = |file: &PathBuf| format!("{:?} {}", file.file_name(), size_and_date(file));
            states.extend(files_in(&path, MAX_DEPTH).iter().map(state));
        }
    }
}

/// The names and the checksums of the files with this `ending` in and below `folder`.
pub fn scripts_state(folder: &Path, ending: &str) -> String {
    let scripts = files_in(folder, MAX_DEPTH).into_iter().filter(|file| extension(file) == ending);
    scripts.map(|file| format!("{:?} {}", file.file_name(), content_state(&file))).collect()
}

/// Runs, installed libraries and hidden folders are left out.
pub fn files_in(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    let is_other = |path: &Path| {
        path.file_name().is_some_and(|name| name == "node_modules" || name.to_string_lossy().starts_with('.'))
            || [".qrsbench-lock", "pyvenv.cfg"].iter().any(|sign| path.join(sign).exists())
    };
    let mut files = Vec::new();
    for path in paths {
        if path.is_file() {
            files.push(path);
        } else if depth > 1 && !is_other(&path) {
            files.extend(files_in(&path, depth - 1));
        }
    }
    files
}
