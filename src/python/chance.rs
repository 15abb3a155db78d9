//! The shuffle, for `sagp.shuffled`.

use pyo3::prelude::*;
use pyo3::types::PyBytes;

use super::signals;
use crate::chance::shuffle_in_place;
use crate::runtime::Interrupt;

#[pyfunction]
pub(crate) fn shuffled<'py>(
    py: Python<'py>,
    text: &[u8],
    seed: u64,
) -> PyResult<Bound<'py, PyBytes>> {
    let interrupt = Interrupt::when(signals::handler_raised);
    PyBytes::new_with(py, text.len(), |copy| {
        copy.copy_from_slice(text);
        Ok(signals::detach(py, || shuffle_in_place(copy, seed, &interrupt))?)
    })
}
