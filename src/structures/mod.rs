//! General data structures. None knows of palindromes.

mod lcp;
mod max_tree;
pub(crate) mod sais;
mod symbol;
mod wavelet;

pub use lcp::SuffixArrays;
pub(crate) use max_tree::MaxTree;
pub use sais::suffix_array;
pub use symbol::Symbol;
pub(crate) use symbol::common_prefix;
pub(crate) use wavelet::{RankBits, WaveletMatrix};
