//! End-to-end tests of the binary. Those that need recordings, Python or a browser are ignored by default.

mod browser;
mod check;
mod choosing;
mod commands;
mod configs;
mod detectors;
mod docs;
mod earlier;
mod experiments;
mod fairness;
mod field;
mod imports;
mod init;
mod labels;
mod languages;
mod overview;
mod own_python;
mod papers;
mod peers;
mod real_formats;
mod real_scores;
mod released;
mod replay;
mod runs;
mod sources;
mod species;
mod store;
#[path = "../support/mod.rs"]
mod support;
mod waves;
mod windows;
mod wiring;
#[cfg(unix)]
mod workers;
