//! The first steps of most engines: a sieve marks the sites that may matter, and their stems are
//! measured, leaping over periodic text.

pub(crate) mod periodic;
mod plane_tests;
mod rows;
pub(crate) mod sieve;
pub(crate) mod stems;
