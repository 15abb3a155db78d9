//! The file parsers, and the batches of records that they give.

use std::sync::Arc;

use pyo3::exceptions::{PyException, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::formats::input::{self, ParseError, Parser, Records, Sequence};

pyo3::create_exception!(
    sagp._core,
    Malformed,
    PyException,
    "A parser's refusal: the cause and the line."
);

/// Parses one file, a block at a time.
#[pyclass(name = "Parser", module = "sagp._core")]
pub(super) struct PyParser(Parser);

#[pymethods]
impl PyParser {
    #[new]
    fn new(format: &str, record_name: &str, is_guess: bool) -> PyResult<Self> {
        let unknown = || PyValueError::new_err(format!("there is no parser of {format:?}"));
        input::parser(format, record_name, is_guess).map(Self).ok_or_else(unknown)
    }

    fn feed(&mut self, py: Python, block: &[u8]) -> PyResult<()> {
        py.detach(|| self.0.feed(block)).map_err(|error| self.explain(error))
    }

    fn finish(&mut self) -> PyResult<()> {
        self.0.finish().map_err(|error| self.explain(error))
    }

    /// The records that are complete, if they hold `min_size` bytes.
    fn take(&mut self, min_size: usize) -> PyResult<Option<PyRecords>> {
        Ok(self
            .0
            .take(min_size)?
            .map(|records| PyRecords { records: Arc::new(records), is_sequence: true }))
    }
}

impl PyParser {
    fn explain(&self, error: ParseError) -> PyErr {
        match error {
            ParseError::Malformed(cause) => Malformed::new_err((cause, self.0.line_number)),
            ParseError::Failed(error) => error.into(),
        }
    }
}

/// A batch of records.
#[pyclass(frozen, name = "Records", module = "sagp._core")]
pub(super) struct PyRecords {
    pub records: Arc<Records>,
    /// False for plain text, in which letter case matters.
    #[pyo3(get)]
    pub is_sequence: bool,
}

#[pymethods]
impl PyRecords {
    #[staticmethod]
    fn from_text(name: &str, text: &str) -> PyResult<Self> {
        Ok(Self { records: Arc::new(Records::from_text(name, text)?), is_sequence: false })
    }

    fn __len__(&self) -> usize {
        self.records.len()
    }

    /// The symbols in all of them.
    #[getter]
    fn symbols(&self) -> usize {
        self.records.symbols()
    }

    /// The name and description of a record.
    fn header(&self, index: usize) -> (String, String) {
        let (name, description) = self.records.header(index);
        (name.into_owned(), description.into_owned())
    }

    fn sequence<'py>(&self, py: Python<'py>, index: usize) -> PyResult<Bound<'py, PyString>> {
        let range = self.records.range(index);
        match &self.records.sequence {
            Sequence::Ascii(bytes) => PyString::from_bytes(py, &bytes[range]),
            Sequence::Chars(chars) => {
                PyString::from_bytes(py, String::from_iter(&chars[range]).as_bytes())
            }
        }
    }

    /// The index and length of the longest record.
    fn longest(&self) -> (usize, usize) {
        let lens = (0..self.records.len()).map(|index| (index, self.records.range(index).len()));
        lens.max_by_key(|&(_, len)| len).unwrap_or_default()
    }

    /// The index of the first record that looks like protein or prose.
    fn first_foreign(&self, py: Python) -> Option<usize> {
        let records = &self.records;
        py.detach(|| {
            (0..records.len()).find(|&index| match &records.sequence {
                Sequence::Ascii(bytes) => {
                    !input::looks_like_nucleotides(&bytes[records.range(index)])
                }
                Sequence::Chars(chars) => {
                    let sample = chars.iter().take(1 << 12).map(|&symbol| {
                        if symbol.is_alphabetic() && !symbol.is_ascii() {
                            b'Z'
                        } else {
                            symbol as u8
                        }
                    });
                    !input::looks_like_nucleotides(&Vec::from_iter(sample))
                }
            })
        })
    }

    fn has_upper_case(&self) -> bool {
        (0..self.records.symbols())
            .any(|position| self.records.symbol(position).is_ascii_uppercase())
    }
}

/// False for protein and prose, judging by the start.
#[pyfunction]
pub(super) fn looks_like_nucleotides(sequence: &[u8]) -> bool {
    input::looks_like_nucleotides(sequence)
}

/// Whether the parser of bare sequences would skip this as a title.
#[pyfunction]
pub(super) fn is_title(line: &[u8]) -> bool {
    input::is_title(line)
}
