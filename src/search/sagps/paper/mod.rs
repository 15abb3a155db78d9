//! The paper's algorithms, which [`Options::algorithm`] selects.
//!
//! Narisada, Hendrian, Narisawa, Inenaga and Shinohara, "Efficient computation of longest
//! single-arm-gapped palindromes in a string". `docs/algorithms.md` explains each algorithm.
//!
//! They differ only in how they find the outer part of a type-1 hit, and share the rest: radii,
//! the type test, and type-2 hits. Each loop length and side is a pass of its own, so a bound
//! holds per pass and memory stays O(n). To count ties or pick the shortest, they list them.
//! For speed alone, use [`Algorithm::Auto`].

mod extensions;
mod growing_tree;
mod naive;
mod passes;
mod predecessor;
mod radii;
mod suffix_array;
mod suffix_tree;
#[cfg(test)]
mod tests;
mod traverse;
mod types;

use std::ops::Range;

use crate::error::{Error, Result};
use crate::runtime::{Interrupt, Pace};
use crate::search::sagps::joined::{Joined, Query};
use crate::search::sagps::{Algorithm, Options, Sagp, SagpType};
use crate::stream::{BoxedFeed, Feed, Flow};
use crate::structures::{RbTree, SuffixArrays, SuffixTree, VebTree, YFastTrie};
use crate::text::{IntoText, MAX_INDEXED_LEN, Text};
use passes::Passes;
use predecessor::Predecessor;

/// One way to answer the [`Query`] of each type-1 site.
trait Type1: Send + Sync + 'static {
    /// Whether a pass asks by rising [`Query::after`], so that ever fewer suffixes are allowed.
    /// Otherwise it asks by falling.
    fn asks_rising(&self) -> bool {
        false
    }

    /// Takes the arrays of the joined text.
    fn new(arrays: SuffixArrays, interrupt: &Interrupt) -> Result<Self>
    where
        Self: Sized;

    /// The length of the common prefix of two different suffixes, in O(1).
    fn common_prefix(&mut self, a: usize, b: usize, interrupt: &Interrupt) -> Result<usize>;

    /// Begins a pass, in which matches are sought on `strand`.
    fn start(&mut self, strand: Range<usize>, interrupt: &Interrupt) -> Result<()>;

    /// The length of the longest match, which is known to be at least 1. If it reaches `min_len`,
    /// its positions are added to `ties`, which comes empty and with room for all.
    fn longest(
        &mut self,
        query: Query,
        min_len: usize,
        ties: &mut Vec<u32>,
        pace: &mut Pace,
    ) -> Result<usize>;
}

/// The longest text that `algorithm` accepts.
pub(super) fn max_len(algorithm: Algorithm) -> usize {
    match algorithm {
        Algorithm::SuffixTree => (SuffixTree::MAX_LEN - 2) / 2,
        _ => MAX_INDEXED_LEN,
    }
}

/// Starts the named algorithm of `options`.
pub(super) fn search(
    text: &Text,
    options: &Options,
    interrupt: &Interrupt,
) -> Result<BoxedFeed<'static, Sagp>> {
    fn boxed<A: Type1>(arrays: SuffixArrays, interrupt: &Interrupt) -> Result<Box<dyn Type1>> {
        Ok(Box::new(A::new(arrays, interrupt)?))
    }
    let new = match options.algorithm {
        Algorithm::Naive => boxed::<naive::Naive>,
        Algorithm::Traverse => boxed::<traverse::Traverse>,
        Algorithm::RbTree => boxed::<Predecessor<RbTree>>,
        Algorithm::Veb => boxed::<Predecessor<VebTree>>,
        Algorithm::YFast => boxed::<Predecessor<YFastTrie>>,
        Algorithm::SuffixTree => boxed::<suffix_tree::MarkedTree>,
        Algorithm::SuffixArray => boxed::<suffix_array::LiveList>,
        Algorithm::Auto => unreachable!("the engines serve auto"),
    };
    let joined = Joined::new(text, &options.common, interrupt)?;
    let algorithm = new(arrays_of(&joined, interrupt)?, interrupt)?;
    Ok(Box::new(Passes::new(algorithm, joined, options, interrupt)?))
}

fn arrays_of(joined: &Joined, interrupt: &Interrupt) -> Result<SuffixArrays> {
    joined.complete_arrays(joined.suffix_array(interrupt)?, interrupt)
}

/// The work that [`Algorithm::Traverse`] does on a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traversal {
    /// The suffix-array entries that it looked at.
    pub entries: u64,
    /// The type-1 pivots.
    pub pivots: u64,
    /// Their hits.
    pub hits: u64,
}

/// Runs [`Algorithm::Traverse`] with the default options and counts its work, as the paper's last
/// experiment does.
///
/// ```
/// let work = sagp::paper::traversal("acacabaabca")?;
/// assert_eq!((work.pivots, work.hits), (1, 2));
/// # Ok::<(), sagp::Error>(())
/// ```
pub fn traversal<'a>(text: impl IntoText<'a>) -> Result<Traversal> {
    let (text, options, interrupt) = (text.into_text()?, Options::new(), Interrupt::default());
    Error::check_len(text.len(), MAX_INDEXED_LEN)?;
    let joined = Joined::new(&text, &options.common, &interrupt)?;
    let traverse = Box::new(traverse::Traverse::new(arrays_of(&joined, &interrupt)?, &interrupt)?);
    let mut passes = Passes::new(traverse, joined, &options, &interrupt)?;
    let (mut batch, mut hits, mut more) = (Vec::new(), 0, true);
    while more {
        more = passes.fill(&mut batch, &interrupt)? != Flow::Ended;
        hits += batch.drain(..).filter(|hit| hit.kind == SagpType::One).count() as u64;
    }
    Ok(Traversal {
        entries: passes.algorithm.entries_visited,
        pivots: passes.algorithm.queries,
        hits,
    })
}
