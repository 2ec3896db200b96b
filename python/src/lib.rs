//! `subtraj._core`, the compiled part of the Python package. `_core.pyi` describes it.
//!
//! `keywords` fill a request. A `task` reads its `data` and does its `work` on a thread of
//! its own, and what it `found` leaves as `tables` of arrays.

mod arrow;
mod data;
mod found;
mod keywords;
mod tables;
mod task;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    #[pymodule_export]
    use crate::data::Data;
    #[pymodule_export]
    use crate::found::Found;
    #[pymodule_export]
    use crate::task::Task;
    use pyo3::prelude::*;
    use std::ffi::OsString;
    use std::io::Write;
    use std::process::ExitCode;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const FIRST_LINE: usize = subtraj_formats::Frame::FIRST_LINE;

    /// Runs the `subtraj` command, and returns its status.
    #[pyfunction]
    fn command(py: Python, words: Vec<OsString>) -> u8 {
        let code = py.detach(|| subtraj::command::main(words, None));
        // Only a program flushes at its end.
        let _ = std::io::stdout().flush();
        (code != ExitCode::SUCCESS).into()
    }
}
