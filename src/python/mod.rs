//! The extension module `sagp._core`: bindings only. `python/sagp/_core.pyi` has their types.

mod hit;
mod iterator;
mod job;
mod plan;
mod reader;
mod signals;
mod text;

use std::io::Write;

use pyo3::exceptions::{PyKeyboardInterrupt, PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::Error;

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        match error {
            Error::OutOfMemory { .. } => PyMemoryError::new_err(error.to_string()),
            Error::Interrupted => {
                signals::take_raised().unwrap_or_else(|| PyKeyboardInterrupt::new_err(()))
            }
            _ => PyValueError::new_err(error.to_string()),
        }
    }
}

/// The chunks joined. Unlike `PyBytes::new`, this does not panic when memory runs out.
fn new_bytes<'py>(py: Python<'py>, chunks: &[Vec<u8>]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with_writer(py, chunks.iter().map(Vec::len).sum(), |writer| {
        Ok(chunks.iter().try_for_each(|chunk| writer.write_all(chunk))?)
    })
}

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::{
        hit::{PyPalindrome, PySagp},
        iterator::{PalindromeIterator, SagpIterator},
        job::{Job, Report},
        plan::Plan,
        reader::{Malformed, PyParser, PyRecords, is_title, looks_like_nucleotides},
        text::{PyText, PyTextBuilder},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
