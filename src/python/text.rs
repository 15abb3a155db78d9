//! Python's texts as the crate's.

use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};

use crate::text::{Text, TextBuilder};

/// A text that is ready to search.
#[pyclass(frozen, name = "Text", module = "sagp._core")]
pub(super) struct PyText(pub Text<'static>);

#[pymethods]
impl PyText {
    /// Shares the memory of a `str` that is all ASCII.
    #[staticmethod]
    fn from_ascii(text: PyBackedStr) -> Self {
        Self(Text::from_bytes(text))
    }

    /// Shares the memory of a `bytes`.
    #[staticmethod]
    fn from_bytes(text: PyBackedBytes) -> Self {
        Self(Text::from_bytes(text))
    }

    fn ignoring_case(&self) -> Self {
        Self(self.0.clone().ignore_case())
    }
}

/// Builds a text from integers, a piece at a time.
#[pyclass(name = "TextBuilder", module = "sagp._core")]
pub(super) struct PyTextBuilder(TextBuilder);

#[pymethods]
impl PyTextBuilder {
    #[new]
    fn new(len: usize) -> PyResult<Self> {
        Ok(Self(TextBuilder::with_capacity(len)?))
    }

    /// Appends integers of `size` bytes each.
    fn add(&mut self, py: Python, data: &[u8], size: usize, big_endian: bool) -> PyResult<()> {
        let append = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
        let value = |bytes: &[u8]| {
            if big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
        };
        Ok(py.detach(|| self.0.extend(data.chunks_exact(size).map(value)))?)
    }

    fn finish(&mut self) -> PyText {
        PyText(std::mem::take(&mut self.0).finish())
    }
}
