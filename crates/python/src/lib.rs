//! `jostle._native`. The Python in `package/` turns it into the API that `docs/python.md` describes.
#![cfg(feature = "extension")]
#![forbid(unsafe_code)]

mod arguments;
mod simulation;
mod sweep;

use std::ffi::OsString;
use std::time::{Duration, Instant};

use jostle::ErrorKind;
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

use crate::arguments::Source;

/// Long work looks for Ctrl-C this often.
const SLICE: Duration = Duration::from_millis(50);

pyo3::create_exception!(jostle, InputError, PyValueError, "A scenario or an argument must be changed.");

fn raised(error: jostle::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Input => InputError::new_err(error.to_string()),
        _ => PyOSError::new_err(error.to_string()),
    }
}

fn json(value: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(|cause| PyValueError::new_err(cause.to_string()))
}

/// Says when a slice of work is up.
fn slice_timer() -> impl Fn() -> bool {
    let started = Instant::now();
    move || started.elapsed() > SLICE
}

/// Returns the warnings.
#[pyfunction]
fn check(py: Python, source: Source) -> PyResult<Vec<String>> {
    py.detach(|| source.scenario()?.check()).map(|overview| overview.warnings).map_err(raised)
}

#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| jostle_cli::main(arguments))
}

#[pymodule]
#[pyo3(name = "_native")]
fn native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("InputError", module.py().get_type::<InputError>())?;
    module.add_class::<simulation::Simulation>()?;
    module.add_class::<sweep::Sweep>()?;
    module.add_class::<sweep::Stop>()?;
    module.add_function(wrap_pyfunction!(check, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(sweep::perform, module)?)
}
