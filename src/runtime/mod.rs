//! What long work needs: threads, memory that fails softly, and a way to be stopped.

mod interrupt;
pub(crate) mod memory;
pub(crate) mod parallel;

pub use interrupt::Interrupt;
pub(crate) use interrupt::Pace;
