//! Stopping long work from outside.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Error, Result};

/// A question that long work keeps asking: should it stop?
///
/// The default never stops anything. Once the answer has been yes it stays yes, in every clone.
///
/// ```
/// use sagp::{Error, Interrupt, Options};
///
/// let hits = sagp::find("ab".repeat(100_000), &Options::new())?;
/// assert_eq!(hits.interrupt(Interrupt::when(|| true)).total(), Err(Error::Interrupted));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Interrupt(Option<Arc<Latch<dyn Fn() -> bool + Send + Sync>>>);

struct Latch<F: ?Sized> {
    raised: AtomicBool,
    should_stop: F,
}

impl Interrupt {
    /// Steps of a tight loop between two checks.
    pub(crate) const STRIDE: usize = 1 << 16;

    /// Stops work when `should_stop` returns true.
    ///
    /// It is called from every thread of a search, thousands of times a second, so keep it cheap.
    pub fn when(should_stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(Latch { raised: AtomicBool::new(false), should_stop })))
    }

    pub(crate) fn check(&self) -> Result<()> {
        match &self.0 {
            Some(latch) if latch.raised.load(Ordering::Relaxed) || (latch.should_stop)() => {
                latch.raised.store(true, Ordering::Relaxed);
                Err(Error::Interrupted)
            }
            _ => Ok(()),
        }
    }

    /// Checks once per [`Self::STRIDE`] values of a loop counter.
    #[inline]
    pub(crate) fn check_at(&self, step: usize) -> Result<()> {
        if step.is_multiple_of(Self::STRIDE) { self.check() } else { Ok(()) }
    }
}

/// Checks an [`Interrupt`] once per [`Interrupt::STRIDE`] steps of work that comes in uneven
/// pieces.
pub(crate) struct Pace<'a> {
    interrupt: &'a Interrupt,
    steps: usize,
}

impl<'a> Pace<'a> {
    pub fn new(interrupt: &'a Interrupt) -> Self {
        Self { interrupt, steps: 0 }
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps += steps;
        if self.steps < Interrupt::STRIDE {
            return Ok(());
        }
        self.steps = 0;
        self.interrupt.check()
    }
}

impl fmt::Debug for Interrupt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Interrupt").finish_non_exhaustive()
    }
}
