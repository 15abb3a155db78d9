//! The lazy iterators. The Python layer adds their NumPy methods.

use pyo3::exceptions::{PyRuntimeError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use super::hit::{PyPalindrome, PySagp};
use super::plan::{Plan, Search};
use super::signals;
use super::text::PyText;
use crate::formats::output::{Row, Value};
use crate::stream::Stream;
use crate::{Interrupt, Palindrome, Result, Sagp};

/// The characters in NumPy's field for a word.
const WORD_LEN: usize = 6;

/// A stream that cannot be mistaken for finished after it has failed.
struct Guarded<T: 'static> {
    stream: Stream<'static, T>,
    has_failed: bool,
}

impl<T: Row> Guarded<T> {
    fn new(mut stream: Stream<'static, T>) -> Self {
        stream.interrupt = Interrupt::when(signals::handler_raised);
        Self { stream, has_failed: false }
    }

    fn run<R: Send>(
        &mut self,
        py: Python,
        work: impl FnOnce(&mut Stream<T>) -> Result<R> + Send,
    ) -> PyResult<R> {
        if self.has_failed {
            return Err(PyRuntimeError::new_err(
                "this search was stopped by an exception; start it again",
            ));
        }
        let outcome = signals::detach(py, || work(&mut self.stream));
        self.has_failed = outcome.is_err();
        Ok(outcome?)
    }

    #[inline]
    fn next(&mut self, py: Python) -> PyResult<Option<T>> {
        if self.stream.ready().is_empty() {
            // A consumer written in C, such as `list`, would never run the handlers.
            py.check_signals()?;
            self.run(py, |stream| stream.refill().map(|_| ()))?;
        }
        let hit = self.stream.ready().first().copied();
        self.stream.consume(usize::from(hit.is_some()));
        Ok(hit)
    }

    /// Up to `limit` hits as rows of a structured array, and none only at the end.
    fn pack<'py>(&mut self, py: Python<'py>, limit: usize) -> PyResult<Bound<'py, PyBytes>> {
        let rows = self.run(py, |stream| {
            let (ready, mut rows) = (stream.refill()?, Vec::new());
            let hits = &ready[..limit.min(ready.len())];
            crate::memory::reserve(&mut rows, hits.len() * (8 * T::COLUMNS.len() + 4 * WORD_LEN))?;
            for hit in hits {
                hit.values().as_ref().iter().for_each(|&value| pack_value(value, &mut rows));
            }
            let count = hits.len();
            stream.consume(count);
            Ok(rows)
        })?;
        super::new_bytes(py, &[rows])
    }
}

#[inline]
fn pack_value(value: Value, rows: &mut Vec<u8>) {
    match value {
        Value::Number(number) => rows.extend((number as i64).to_ne_bytes()),
        Value::Word(word) => {
            let mut letters = [0u32; WORD_LEN];
            letters.iter_mut().zip(word.bytes()).for_each(|(letter, byte)| *letter = byte.into());
            rows.extend_from_slice(bytemuck::bytes_of(&letters));
        }
    }
}

macro_rules! iterator {
    ($(#[$doc:meta])* $name:ident of $hit:ty as $class:ident, $search:ident by $start:path) => {
        $(#[$doc])*
        #[pyclass(subclass, module = "sagp._core")]
        pub(super) struct $name(Guarded<$hit>);

        #[pymethods]
        impl $name {
            #[new]
            fn new(text: &PyText, plan: &Plan) -> PyResult<Self> {
                let Search::$search(options) = &plan.0 else {
                    return Err(PyTypeError::new_err("the plan is for another kind of search"));
                };
                Ok(Self(Guarded::new($start(&text.0, options)?.0)))
            }

            fn __iter__(this: Py<Self>) -> Py<Self> {
                this
            }

            fn __next__(&mut self, py: Python) -> PyResult<Option<$class>> {
                Ok(self.0.next(py)?.map($class))
            }

            fn _pack<'py>(&mut self, py: Python<'py>, limit: usize) -> PyResult<Bound<'py, PyBytes>> {
                self.0.pack(py, limit)
            }

            fn _total(&mut self, py: Python) -> PyResult<u128> {
                self.0.run(py, |stream| stream.total())
            }

            fn _keep_best(&mut self) -> PyResult<()> {
                Ok(self.0.stream.keep_best()?)
            }
        }
    };
}

iterator! {
    /// The base of `sagp.Hits`.
    SagpIterator of Sagp as PySagp, Sagps by crate::find
}

iterator! {
    /// The base of `sagp.Palindromes`.
    PalindromeIterator of Palindrome as PyPalindrome, Palindromes by crate::palindromes
}
