//! For the command line: one batch of records searched, with its hits as formatted rows.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use pyo3::types::PyBytes;

use super::plan::{Plan, Search};
use super::reader::PyRecords;
use super::signals;
use crate::formats::input::Records;
use crate::formats::output::{Format, Row, Writer};
use crate::stream::Stream;
use crate::{Interrupt, Palindrome, Result, Sagp};

/// A job returns this often, so that rows flow and a progress bar moves.
const TURN: Duration = Duration::from_millis(100);

/// What to search for and how to report it.
#[pyclass(frozen, module = "sagp._core")]
pub(super) struct Report {
    search: Search,
    /// None for a count.
    format: Option<Format>,
    with_sequence: bool,
    best: bool,
}

#[pymethods]
impl Report {
    #[new]
    #[pyo3(signature = (plan, *, format, with_sequence, best))]
    fn new(plan: &Plan, format: Option<&str>, with_sequence: bool, best: bool) -> PyResult<Self> {
        let known = |name| {
            Format::from_name(name)
                .ok_or_else(|| PyValueError::new_err(format!("there is no writer of {name:?}")))
        };
        let report = Self {
            search: plan.0.clone(),
            format: format.map(known).transpose()?,
            with_sequence,
            best,
        };
        // Whatever would refuse the first record refuses an empty one now.
        report.start(
            &PyRecords { records: Arc::new(Records::from_text("", "")?), is_sequence: true },
            1,
        )?;
        Ok(report)
    }

    /// What comes before the first row.
    fn header(&self) -> Vec<u8> {
        let header = self.writer(&self.search).map(|writer| match self.search {
            Search::Sagps(_) => writer.header::<Sagp>(),
            Search::Palindromes(_) => writer.header::<Palindrome>(),
        });
        header.unwrap_or_default().into_bytes()
    }

    fn start(&self, batch: &PyRecords, threads: usize) -> PyResult<Job> {
        let (search, text) = (self.search.clone().with_threads(threads), batch.records.text()?);
        let text = if batch.is_sequence { text.ignore_case() } else { text };
        let cancelled = Arc::new(AtomicBool::new(false));
        let work = match &search {
            Search::Sagps(options) => self.work(crate::find(text, options)?.0, &cancelled),
            Search::Palindromes(options) => {
                self.work(crate::palindromes(text, options)?.0, &cancelled)
            }
        }?;
        let (records, writer) = (Arc::clone(&batch.records), self.writer(&search));
        Ok(Job {
            state: Mutex::new(State { work, hits: 0, is_done: false }),
            records,
            writer,
            cancelled,
        })
    }
}

impl Report {
    fn writer(&self, search: &Search) -> Option<Writer> {
        let (pairing, threads) = (search.common().pairing, search.common().threads);
        Some(Writer { format: self.format?, with_sequence: self.with_sequence, pairing, threads })
    }

    fn work<T: Row>(
        &self,
        mut stream: Stream<'static, T>,
        cancelled: &Arc<AtomicBool>,
    ) -> Result<Box<dyn Work>> {
        let cancelled = Arc::clone(cancelled);
        stream.interrupt =
            Interrupt::when(move || cancelled.load(Relaxed) || signals::handler_raised());
        if self.best {
            stream.keep_best()?;
        }
        Ok(Box::new(stream))
    }
}

/// A stream of either kind of hit.
trait Work: Send {
    /// Takes one short step, adding to `hits` and `chunks`. Returns whether more may follow.
    fn advance(&mut self, job: &Job, hits: &mut u128, chunks: &mut Vec<Vec<u8>>) -> Result<bool>;

    fn pivots_done(&self) -> Option<usize>;
}

impl<T: Row> Work for Stream<'static, T> {
    fn advance(&mut self, job: &Job, hits: &mut u128, chunks: &mut Vec<Vec<u8>>) -> Result<bool> {
        let Some(writer) = &job.writer else { return self.count_step(hits) };
        let more = self.step()?;
        let written = writer.write(self.ready(), &job.records, chunks)?;
        self.consume(written);
        *hits += written as u128;
        Ok(more)
    }

    fn pivots_done(&self) -> Option<usize> {
        self.progress()
    }
}

/// The search of one batch of records.
#[pyclass(frozen, module = "sagp._core")]
pub(super) struct Job {
    state: Mutex<State>,
    records: Arc<Records>,
    writer: Option<Writer>,
    cancelled: Arc<AtomicBool>,
}

struct State {
    work: Box<dyn Work>,
    hits: u128,
    is_done: bool,
}

#[pymethods]
impl Job {
    /// Works until it has about `size` bytes of rows, or for a moment. The rows may be none.
    fn advance<'py>(&self, py: Python<'py>, size: usize) -> PyResult<Bound<'py, PyBytes>> {
        let (state, started, mut chunks) = (&mut *self.state(py), Instant::now(), Vec::new());
        signals::detach(py, || -> Result<()> {
            while !state.is_done
                && chunks.iter().map(Vec::len).sum::<usize>() < size
                && started.elapsed() < TURN
            {
                state.is_done = !state.work.advance(self, &mut state.hits, &mut chunks)?;
            }
            Ok(())
        })?;
        super::new_bytes(py, &chunks)
    }

    /// Makes `advance` raise, on whichever thread it runs.
    fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    #[getter]
    fn is_done(&self, py: Python) -> bool {
        self.state(py).is_done
    }

    /// The hits so far.
    #[getter]
    fn hits(&self, py: Python) -> u128 {
        self.state(py).hits
    }

    /// The share of the work that is done, from 0 to 1.
    #[getter]
    fn progress(&self, py: Python) -> f64 {
        let done = self.state(py).work.pivots_done();
        done.map_or(1.0, |done| done as f64 / self.records.symbols().max(1) as f64)
    }
}

impl Job {
    fn state(&self, py: Python) -> MutexGuard<'_, State> {
        self.state.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }
}
