//! What the command and the Python package both do. Each of them turns its arguments into a request of this crate.
//!
//! A request is a plain struct. Its function checks it, tells an `Observer` what the user should know, and returns a
//! result or an error that has an `ErrorKind`. Nothing here prints.
//!
//! This crate is no part of the released API, and may change.
#![doc(hidden)]

pub mod detector;
pub mod examine;
pub mod fetch;
pub mod noise;
pub mod record;
mod registry;
pub mod replay;
pub mod run;
pub mod score;
pub mod shipped;
pub mod starter;
pub mod values;

pub use registry::builtin;
