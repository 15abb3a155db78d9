//! Puts off building a structure until it is worth its cost.
//!
//! Nobody knows beforehand whether a text will need a structure. So the search goes without, and
//! counts the work that the structure would have saved as *rent*. When the rent adds up to the cost
//! of building, the structure is built. That takes at most about twice as long as the better of
//! building at once and never building.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::error::{Error, Result};

/// The rent that all threads together have still to pay, in rough nanoseconds.
pub(super) struct Rent(AtomicUsize);

impl Rent {
    /// The rent for a structure with this cost. With `None`, it is never paid off.
    pub fn new(build_cost: Option<usize>) -> Self {
        Self(build_cost.unwrap_or(usize::MAX).into())
    }

    #[inline]
    pub fn pay(&self, cost: usize) {
        // Most trials pay nothing, and then threads need not contend for the counter.
        if cost > 0 {
            let less =
                |left: usize| if left == usize::MAX { left } else { left.saturating_sub(cost) };
            self.0.update(Relaxed, Relaxed, less);
        }
    }

    #[inline]
    pub fn is_paid_off(&self) -> bool {
        self.0.load(Relaxed) == 0
    }
}

/// A structure that the first thread to need it builds, while any others wait.
pub(super) struct OnDemand<T>(OnceLock<Result<Option<T>>>);

impl<T> Default for OnDemand<T> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

impl<T> OnDemand<T> {
    /// The structure, unless it [does not fit](if_memory_allows). It is attempted only once.
    #[inline]
    pub fn get_or_build(&self, build: impl FnOnce() -> Result<T>) -> Result<Option<&T>> {
        match self.0.get_or_init(|| if_memory_allows(build())) {
            Ok(built) => Ok(built.as_ref()),
            Err(error) => Err(error.clone()),
        }
    }
}

/// Turns a lack of memory into `None`. These structures only save time, so the search goes on
/// without one that does not fit.
pub(super) fn if_memory_allows<T>(built: Result<T>) -> Result<Option<T>> {
    match built {
        Err(Error::OutOfMemory { .. }) => Ok(None),
        built => built.map(Some),
    }
}
