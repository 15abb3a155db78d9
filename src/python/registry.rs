//! The one list of the searches.

use pyo3::prelude::*;

use super::Command;
use crate::search::{palindromes, sagps, stable};

/// In the order of the help.
pub(super) const COMMANDS: &[Command] = &[
    sagps::python::FIND,
    sagps::python::HAIRPINS,
    palindromes::python::PALINDROMES,
    stable::python::STABLE_HAIRPINS,
    stable::python::TERMINATORS,
];

/// Adds what the searches define themselves.
pub(super) fn add_searches(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<sagps::python::PySagp>()?;
    module.add_class::<palindromes::python::PyPalindrome>()?;
    module.add_class::<stable::python::PyStableHairpin>()?;
    module.add_class::<stable::python::PyTerminator>()?;
    module.add_function(wrap_pyfunction!(crate::chance::python::shuffled, module)?)
}
