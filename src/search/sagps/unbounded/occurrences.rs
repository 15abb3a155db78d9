//! Where each symbol occurs on one strand of the joined text: all that an outer part of one
//! symbol needs.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::packed::Packed;
use crate::text::Query;
use crate::{Interrupt, Result, memory};

pub(super) struct Occurrences {
    strand: Range<usize>,
    /// For each symbol, its last position, or 0.
    last: Vec<u32>,
    /// Made when first needed, which for most texts is never.
    lists: OnceLock<Result<Lists>>,
}

/// Positions by symbol, and where each symbol's positions start; and last, their number.
struct Lists {
    positions: Arc<Vec<u32>>,
    starts: Vec<u32>,
}

impl Occurrences {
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

    /// A list of positions, and the part of it that has all such, ascending.
    pub fn listed(
        &self,
        text: &Packed,
        query: Query,
        interrupt: &Interrupt,
    ) -> Result<(&Arc<Vec<u32>>, Range<usize>)> {
        let lists = self.lists.get_or_init(|| self.list(text, interrupt));
        let Lists { positions, starts } = lists.as_ref().map_err(Clone::clone)?;
        let symbol = text.bits().symbol(query.pattern);
        let all = starts[symbol] as usize..starts[symbol + 1] as usize;
        let earlier = positions[all.clone()].partition_point(|&at| at as usize <= query.after);
        Ok((positions, all.start + earlier..all.end))
    }

    fn list(&self, text: &Packed, interrupt: &Interrupt) -> Result<Lists> {
        let (mut starts, bits) = (memory::zeroed::<u32>(text.alphabet + 1)?, text.bits());
        for position in positions(text, self.strand.clone()) {
            interrupt.check_at(position)?;
            starts[bits.symbol(position)] += 1;
        }
        let mut total = 0;
        for count in &mut starts {
            total += *count;
            *count = total;
        }
        let mut list = memory::zeroed(total as usize)?;
        for position in positions(text, self.strand.clone()).rev() {
            interrupt.check_at(position)?;
            let start = &mut starts[bits.symbol(position)];
            *start -= 1;
            list[*start as usize] = position as u32;
        }
        Ok(Lists { positions: Arc::new(list), starts })
    }
}

/// The positions of `strand` that can pair.
fn positions(text: &Packed, strand: Range<usize>) -> impl DoubleEndedIterator<Item = usize> {
    text.stretches.within(strand).flat_map(|(part, _)| part)
}
