//! `qrsbench._native`: carries arrays and text between the Python package and the library.
//!
//! `qrsbench/_native.pyi` has the signatures as Python sees them.
#![cfg(feature = "extension")]

mod arrays;
mod calls;
mod detector;
mod records;
mod results;
mod run;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use pyo3::prelude::*;
    use qrsbench_api::front;
    use qrsbench_experiment::{contender, host};
    use qrsbench_library::fetch::FetchRequest;

    #[pymodule_export]
    use crate::calls::{Failure, Missing};
    #[pymodule_export]
    use crate::detector::{Detector, is_self_contained};
    #[pymodule_export]
    use crate::records::{add_noise, is_ecg_label, read, score};
    #[pymodule_export]
    use crate::results::{jobs, mistakes, report, stored_beats};
    #[pymodule_export]
    use crate::run::run;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const BRIDGE: &str = contender::BRIDGE;

    #[pyfunction]
    fn declare_host(library: PathBuf, python: Option<PathBuf>) {
        front::set_python(true);
        host::declare(library, python);
    }

    /// It reports on standard error, as it runs in a process of its own.
    #[pyfunction]
    fn fetch(dataset: String, records: Vec<String>, data: Option<PathBuf>, mirror: Option<String>) -> PyResult<()> {
        FetchRequest { dataset, records, data, mirror, dry_run: false }
            .run(&qrsbench_cli::Console)
            .map_err(crate::calls::failure)
    }

    #[pyfunction]
    fn kill_workers() {
        contender::kill_running();
    }

    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        front::set_python(false);
        py.detach(|| qrsbench_cli::run_program(&qrsbench_cli::builtin(), arguments))
    }
}
