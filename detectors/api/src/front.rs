//! Naming an option in a message as the user would write it: as a flag of the command, or as an argument in Python.

use std::sync::atomic::{AtomicBool, Ordering};

static IS_PYTHON: AtomicBool = AtomicBool::new(false);

/// Says who is calling. Without this, it is the command line.
pub fn set_python(is_python: bool) {
    IS_PYTHON.store(is_python, Ordering::Relaxed);
}

/// The wording that fits the caller.
pub fn by_front<T>(command_line: T, python: T) -> T {
    if IS_PYTHON.load(Ordering::Relaxed) { python } else { command_line }
}

/// The option with this key, such as `first_value`.
pub fn option(key: &str) -> String {
    by_front(format!("--{}", key.replace('_', "-")), format!("`{key}`"))
}

/// That option with a value.
pub fn option_with(key: &str, value: &str) -> String {
    by_front(format!("{} {value}", option(key)), format!("`{key}={value}`"))
}
