//! Where each symbol occurs on one strand of the joined text: all that an outer part of one
//! symbol needs.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::packed::Packed;
use crate::error::Result;
use crate::runtime::{Interrupt, memory};
use crate::search::sagps::joined::Query;
use crate::structures::Occurrences;

pub(super) struct SymbolIndex {
    strand: Range<usize>,
    /// For each symbol, its last position, or 0.
    last: Vec<u32>,
    /// Made when first needed, which for most texts is never.
    lists: OnceLock<Result<Arc<Occurrences>>>,
}

impl SymbolIndex {
    /// `counts` says how often each symbol occurs on `strand`.
    pub fn new(
        text: &Packed,
        counts: &[u32],
        strand: Range<usize>,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let (mut last, bits) = (memory::zeroed(text.alphabet)?, text.bits());
        let mut unseen = counts.iter().filter(|&&count| count > 0).count();
        for position in positions(text, strand.clone()).rev() {
            interrupt.check_at(position)?;
            let last = &mut last[bits.symbol(position)];
            if *last == 0 {
                (*last, unseen) = (position as u32, unseen - 1);
                if unseen == 0 {
                    break;
                }
            }
        }
        Ok(Self { strand, last, lists: OnceLock::new() })
    }

    /// Whether the pattern's first symbol is at any allowed position.
    #[inline]
    pub fn has_match(&self, text: &Packed, query: Query) -> bool {
        text.symbol(query.pattern).is_some_and(|symbol| self.last[symbol] as usize > query.after)
    }

    /// The lists of all positions, and the part of them that is allowed and has that symbol.
    pub fn listed(
        &self,
        text: &Packed,
        query: Query,
        interrupt: &Interrupt,
    ) -> Result<(&Arc<Occurrences>, Range<usize>)> {
        let lists = self.lists.get_or_init(|| {
            let keyed = |position| (text.bits().symbol(position), position as u32);
            let symbols_in = |part| positions(text, part).map(keyed);
            Occurrences::new(text.alphabet, self.strand.clone(), symbols_in, interrupt)
                .map(Arc::new)
        });
        let lists = lists.as_ref().map_err(Clone::clone)?;
        Ok((lists, lists.within(text.bits().symbol(query.pattern), query.after + 1..usize::MAX)))
    }
}

/// The positions of `strand` that can pair.
fn positions(text: &Packed, strand: Range<usize>) -> impl DoubleEndedIterator<Item = usize> {
    text.stretches.within(strand).flat_map(|(part, _)| part)
}
