//! The index that an unbounded search uses as a rule: a shallow trie of the packed suffixes.
//!
//! In ordinary text a longest match has about log n symbols, so the full suffix order is wasted.
//! Suffixes are only grouped until a group, a *leaf*, is small enough to scan with vectors. A leaf
//! is in text order, so the suffixes that start late enough are its end, and ties come sorted.
//! Repeats can still make a query slow, so its work is metered, and the trie gives up when its
//! budget is spent.

mod build;
mod bulk;
mod frequent;
mod leaf;
mod matches;
mod meter;
mod node;
mod paths;
mod single;
mod split;
mod table;
mod ties;

use std::ops::Range;

use build::Builder;
pub(super) use bulk::Answers;
use frequent::WordCounts;
use matches::LongMatches;
use meter::Budget;
pub(super) use single::Request;
use table::Table;

use super::Limits;
use super::packed::Packed;
use crate::error::Result;
use crate::runtime::{Interrupt, memory};

pub(super) struct Trie {
    /// The positions that are indexed.
    strand: Range<usize>,
    /// A query that allows only the last few suffixes would find its leaf nearly empty. So ever
    /// shorter ends of the strand have tables of their own, and it uses the shortest that serves.
    tables: Vec<Table>,
    limits: Limits,
    threads: usize,
    budget: Budget,
}

/// What one thread keeps for one trie.
#[derive(Default)]
pub(super) struct Scratch {
    pub answers: Answers,
    bulk: bulk::Scratch,
    long_matches: LongMatches,
    word_counts: [WordCounts; 2],
}

impl Trie {
    /// Indexes `strand`, given how often each symbol occurs there. `None` is giving up.
    pub fn new(
        text: &Packed,
        strand: Range<usize>,
        counts: &[u32],
        threads: usize,
        limits: Limits,
        interrupt: &Interrupt,
    ) -> Result<Option<Self>> {
        let entropy = entropy_per_bit(counts, text.bits().width);
        let builder = Builder { text, entropy, threads, limits: &limits, interrupt };
        let (mut tables, mut len) = (Vec::new(), strand.len());
        loop {
            let Some(table) = builder.table(strand.end - len..strand.end)? else { return Ok(None) };
            // It serves until a bucket has about two allowed entries.
            let ratio =
                (table.entries.len() / table.directory.len() / 2).clamp(limits.min_table_ratio, 16);
            memory::push(&mut tables, table)?;
            if len <= limits.tiny_table() {
                break;
            }
            len /= ratio;
        }
        let budget = Budget::new(strand.len().saturating_mul(limits.budget), limits.free_steps);
        Ok(Some(Self { strand, tables, limits, threads, budget }))
    }

    /// The shortest table that has every suffix after `position`.
    fn table_after(&self, position: usize) -> &Table {
        self.tables.iter().rfind(|table| table.start <= position).unwrap_or(&self.tables[0])
    }
}

impl Limits {
    /// A table this short is one leaf: its matches are too short for buckets to settle them.
    fn tiny_table(&self) -> usize {
        self.leaf_len * 3 / 2
    }
}

/// How well a bit of the packed text tells suffixes apart: 1 if all symbols are equally likely and
/// use every pattern of bits. This is collision entropy, as a query meets its like.
fn entropy_per_bit(counts: &[u32], width: usize) -> f64 {
    let total: f64 = counts.iter().map(|&count| f64::from(count)).sum();
    let collisions: f64 = counts.iter().map(|&count| f64::from(count).powi(2)).sum();
    ((total * total / collisions).log2() / width as f64).max(0.5)
}
