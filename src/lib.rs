//! Longest single-arm-gapped palindromes.

mod engine;
mod error;
mod hit;
#[cfg(any(feature = "python", test))]
mod input;
mod interrupt;
mod memory;
mod options;
#[cfg(any(feature = "python", test))]
mod output;
pub mod paper;
mod parallel;
#[cfg(feature = "python")]
mod python;
mod search;
pub mod structures;
#[cfg(test)]
mod testing;
mod text;

pub use error::{Error, Result};
pub use hit::{Palindrome, Sagp, SagpType, Side};
pub use interrupt::Interrupt;
pub use options::{Algorithm, Gaps, Options, Pairing, PalindromeOptions, Sides};
pub use search::{Hits, Palindromes, count, find, palindromes};
pub use text::{IntoText, MAX_INDEXED_LEN, Text};
