//! `crossclear._native`: the library's public API in the plainest Python types.
//!
//! What users see is in the Python files beside this crate. `crossclear/_native.pyi` lists what is here.

mod arrow;
mod case;
mod clearing;
mod messages;
mod national;
mod options;
mod settings_file;
mod study;
mod work;

/// It asks for huge pages: first touching small ones takes a third of a short run.
#[cfg(feature = "allocator")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyo3::pymodule(name = "_native")]
mod native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        arrow::{Table, float_text, to_csv},
        case::{Day, Files, case_table, generate},
        clearing::Clearing,
        messages::{is_russian, set_russian},
        national::{Market, Settlement},
        settings_file::parse_toml,
        study::Study,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| crossclear::run_command(arguments))
    }
}
