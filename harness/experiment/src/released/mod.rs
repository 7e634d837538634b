//! What version 0.1.0 offered and the working code no longer uses. Each item is a view of its successor.
//!
//! Users' code may build these structs field by field, so they never change. Their fields are explained where the
//! successor has them.
#![allow(deprecated, missing_docs)]

pub mod config;
pub mod run;
pub mod stored;
