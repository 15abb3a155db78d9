//! A search as Python names it, and the description from which the command line makes its flags.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use super::plan::AnySearch;
use super::searches::COMMANDS;
use crate::formats::input::{InputFormat, Names};
use crate::formats::output::Format;
use crate::settings::{Kind, Value};

/// A function of the package, and a command of the program.
#[pyclass(frozen, module = "sagp._core")]
#[derive(Clone)]
pub(crate) struct Command {
    #[pyo3(get)]
    pub name: &'static str,
    /// What it finds.
    #[pyo3(get)]
    pub summary: &'static str,
    /// What may follow its name.
    #[pyo3(get)]
    pub examples: &'static [&'static str],
    /// The default of `--sequence`.
    #[pyo3(get)]
    pub shows_sequence: bool,
    pub defaults: fn() -> Box<dyn AnySearch>,
    /// The settings of its search that it does not offer.
    pub without: &'static [&'static str],
}

#[pymethods]
impl Command {
    #[getter]
    fn settings(&self) -> Vec<Description> {
        let mut settings = (self.defaults)().describe();
        settings.retain(|setting| !self.without.contains(&setting.name));
        settings
    }
}

/// A [`Setting`](crate::settings::Setting) with its value.
#[pyclass(frozen, name = "Setting", module = "sagp._core")]
pub(crate) struct Description {
    #[pyo3(get)]
    pub name: &'static str,
    #[pyo3(get)]
    pub help: &'static str,
    #[pyo3(get)]
    pub allows_none: bool,
    pub kind: Kind,
    pub value: Value,
}

#[pymethods]
impl Description {
    #[getter]
    fn kind(&self) -> &'static str {
        match self.kind {
            Kind::Switch => "switch",
            Kind::Whole => "whole",
            Kind::Real => "real",
            Kind::Choice(_) => "choice",
        }
    }

    #[getter]
    fn choices(&self) -> &'static [&'static str] {
        if let Kind::Choice(names) = self.kind { names } else { &[] }
    }

    #[getter]
    fn default(&self, py: Python) -> PyResult<Py<PyAny>> {
        match &self.value {
            Value::None => Ok(py.None()),
            Value::Switch(on) => on.into_py_any(py),
            Value::Whole(number) => number.into_py_any(py),
            Value::Real(number) => number.into_py_any(py),
            Value::Choice(name) => name.into_py_any(py),
        }
    }
}

#[pyfunction]
pub(super) fn commands() -> Vec<Command> {
    COMMANDS.to_vec()
}

/// The values of the flags for files, by their names.
#[pyfunction]
pub(super) fn file_choices() -> std::collections::HashMap<&'static str, Vec<&'static str>> {
    [
        ("input_format", InputFormat::ALL.iter().map(|format| format.name()).collect()),
        ("names", Names::ALL.iter().map(|names| names.name()).collect()),
        ("format", Format::ALL.iter().map(|format| format.name()).collect()),
    ]
    .into()
}

/// The cores that this process may use, within its affinity and its container's quota.
#[pyfunction]
pub(super) fn available_cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
