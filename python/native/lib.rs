//! The native half of the Python package. It holds no convenience: that is in `src/ateam`.
//!
//! No thread of the solver ever takes the interpreter's lock. Python's own threads fetch events and
//! agents' turns from channels, so the interpreter can exit whatever the solver is doing.
//!
//! Only [`fill`] is public, for the crates that `ateam new-agent` writes.

mod adjacency;
mod agent;
mod columns;
mod custom;
mod experiment;
mod exposed;
mod instance;
mod logging;
mod questions;
mod remote;
mod run;

use std::ffi::OsString;
use std::sync::{LazyLock, OnceLock};

use ateam::{Changes, Error, ErrorKind, Registry, Team};
use pyo3::prelude::*;

/// What the crate that built this module adds.
static EXTENSION: OnceLock<fn(&mut Registry)> = OnceLock::new();

static REGISTRY: LazyLock<Registry> =
    LazyLock::new(|| Registry::new().with(ateam_cli::register).with(EXTENSION.get().copied().unwrap_or(|_| {})));

/// The same with `custom` and `columns`, which have no files and so are none of the command's problems.
static LIBRARY: LazyLock<Registry> = LazyLock::new(|| REGISTRY.clone().with(custom::register).with(columns::register));

/// The exception of `ateam.errors` that stands for an error.
fn raise(error: Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Input => "InputError",
        ErrorKind::Team => "TeamError",
        ErrorKind::Io => "FileError",
        _ => "InternalError",
    };
    Python::attach(|py| {
        let meanings: Vec<_> = error.advice().iter().map(|advice| (&advice.meaning, &advice.options)).collect();
        let arguments = (error.reason(), error.file(), error.line(), meanings);
        let exception = py.import("ateam.errors").and_then(|errors| errors.call_method1(class, arguments));
        exception.map_or_else(|failure| failure, PyErr::from_value)
    })
}

/// Runs the command line, and ends the process.
#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>) {
    py.detach(|| ateam::cli::main_with(&REGISTRY, arguments))
}

#[pyfunction]
fn flags() -> Vec<&'static str> {
    REGISTRY.flags()
}

#[pyfunction]
fn team_text(name: &str) -> Option<&'static str> {
    LIBRARY.team_text(name)
}

fn changes(assignments: &[String], without: &[String]) -> Changes {
    let changes = assignments.iter().fold(Changes::new(), |changes, assignment| changes.set(assignment));
    without.iter().fold(changes, |changes, agent| changes.without(agent))
}

#[pyfunction]
fn merge_team(name: &str, text: &str, assignments: Vec<String>, without: Vec<String>) -> PyResult<String> {
    Team::merge(&LIBRARY, name, text, &changes(&assignments, &without)).map_err(raise)
}

#[pyfunction]
fn check_team(team: run::TeamSource) -> PyResult<()> {
    team.load(&agent::registry(&agent::Ports::new())).map(drop)
}

#[pyfunction]
fn agent_kinds() -> String {
    LIBRARY.agents_as_json().to_string()
}

#[pyfunction]
fn toml_to_json(name: &str, text: &str) -> PyResult<String> {
    let invalid = |cause| raise(Error::in_file(name, cause).of_kind(ErrorKind::Team));
    let table: toml::Table = text.parse().map_err(invalid)?;
    Ok(serde_json::json!(table).to_string())
}

#[pyfunction]
fn json_to_toml(text: &str) -> PyResult<String> {
    let table = serde_json::from_str::<toml::Table>(text);
    table.map(|table| table.to_string()).map_err(|cause| raise(Error::new(cause).of_kind(ErrorKind::Team)))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    fill(module, |_| {})
}

/// Makes a module the native half of the package, with whatever `register` adds to the built-in families.
pub fn fill(module: &Bound<PyModule>, register: fn(&mut Registry)) -> PyResult<()> {
    EXTENSION.get_or_init(|| register);
    module.add_function(wrap_pyfunction!(merge_team, module)?)?;
    module.add_function(wrap_pyfunction!(check_team, module)?)?;
    module.add_function(wrap_pyfunction!(agent_kinds, module)?)?;
    module.add_function(wrap_pyfunction!(logging::set_log_level, module)?)?;
    module.add_function(wrap_pyfunction!(logging::take_log, module)?)?;
    module.add_class::<questions::Questions>()?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(flags, module)?)?;
    module.add_function(wrap_pyfunction!(team_text, module)?)?;
    module.add_function(wrap_pyfunction!(toml_to_json, module)?)?;
    module.add_function(wrap_pyfunction!(json_to_toml, module)?)?;
    module.add_function(wrap_pyfunction!(adjacency::edges_of, module)?)?;
    module.add_class::<instance::Instance>()?;
    module.add_class::<run::Run>()?;
    module.add_class::<remote::Worker>()?;
    module.add_class::<experiment::Experiment>()?;
    module.add_function(wrap_pyfunction!(experiment::seconds, module)?)?;
    module.add_function(wrap_pyfunction!(experiment::targets, module)?)?;
    module.add_function(wrap_pyfunction!(experiment::integral, module)?)?;
    module.add_class::<agent::Port>()?;
    module.add_class::<agent::Turn>()
}
