//! The searches, a folder each, and what they declare.

pub(crate) mod options;
pub(crate) mod palindromes;
pub(crate) mod sagps;
pub(crate) mod stable;
