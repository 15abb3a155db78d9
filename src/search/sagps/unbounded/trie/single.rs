//! Answers any one query: from its leaf, and then from the siblings on the way up, until they
//! share too little with the pattern to tie.

use super::frequent::{WORD_BITS, WordCounts};
use super::matches::{LongMatches, Pattern};
use super::meter::{Meter, Metered};
use super::table::{Child, Entry, KEY_BITS, Partition, Slot, Table};
use super::{Scratch, Trie};
use crate::error::Result;
use crate::runtime::Interrupt;
use crate::runtime::vectors::vectorized;
use crate::search::sagps::joined::Query;
use crate::search::sagps::ties::Want;
use crate::search::sagps::unbounded::packed::Packed;

/// The steps that a look at a slot or an entry costs.
pub(super) const VISIT: usize = 3;
/// The steps that a tie which will be reported pays for.
const PER_TIE: usize = 64;

/// A query that is known to have a match.
#[derive(Clone, Copy)]
pub(in crate::search::sagps::unbounded) struct Request {
    pub query: Query,
    /// A shorter match is not needed.
    pub min_len: usize,
    /// The pattern ends here, within its stretch.
    pub max_len: usize,
    pub want: Want,
}

pub(super) struct Lookup<'a, 'm> {
    pub trie: &'a Trie,
    pub table: &'a Table,
    pub text: &'a Packed,
    pub request: Request,
    pub pattern: Pattern<'a>,
    pub meter: &'a mut Meter<'m>,
    pub word_counts: &'a mut [WordCounts; 2],
    long_matches: &'a mut LongMatches,
    /// The longest match so far, or the shortest that is needed; and its positions.
    pub longest: usize,
    pub ties: &'a mut Vec<u32>,
    /// Further ties, which were only counted.
    pub unlisted: usize,
    /// The longest word that may be sought in the text.
    pub max_scanned: usize,
}

impl Trie {
    /// The length of the longest match and its number of ties, which is 0 if it is too short.
    /// `ties` gets those positions that are wanted, ascending. `None` if the trie has given up.
    pub fn answer(
        &self,
        text: &Packed,
        request: Request,
        scratch: &mut Scratch,
        ties: &mut Vec<u32>,
        interrupt: &Interrupt,
    ) -> Result<Option<(usize, usize)>> {
        let Query { pattern: position, after } = request.query;
        let (len, long_match) = (request.max_len, self.limits.long_match);
        self.budget.run(interrupt, |meter| {
            let mut lookup = Lookup {
                trie: self,
                table: self.table_after(after),
                text,
                request,
                pattern: Pattern { text: text.bits(), position, len, long_match },
                meter,
                word_counts: &mut scratch.word_counts,
                long_matches: &mut scratch.long_matches,
                longest: request.min_len,
                ties,
                unlisted: 0,
                max_scanned: text.bits().symbols(WORD_BITS[1]),
            };
            let count = loop {
                if let Some(count) = vectorized!(self.limits.vectors, |_simd| lookup.run())? {
                    break count;
                }
            };
            lookup.meter.steps = lookup.meter.steps.saturating_sub(lookup.useful_steps());
            Ok((lookup.longest, count))
        })
    }
}

impl Lookup<'_, '_> {
    /// Returns the number of ties, or `None` if it must run again, with a lower `max_scanned`.
    #[inline(always)]
    fn run(&mut self) -> Metered<Option<usize>> {
        (self.longest, self.unlisted) = (self.request.min_len, 0);
        self.ties.clear();
        let (table, window) = (self.table, self.pattern.text.window(self.pattern.position, 0));
        let partition = table.partition(window);
        let depth = table.partition_bits + partition.bucket_bits as usize;
        if self.is_frequent(self.pattern.len) {
            return self.search_text(self.pattern.len);
        }
        let slot = Slot(table.directory[table.bucket(partition, window)]);
        self.descend(partition, slot, depth, table.partition_bits)?;
        let mut rare = self.pattern.len;
        for bits in (0..depth).rev() {
            let Some(len) = self.worthwhile(bits) else { break };
            if std::mem::replace(&mut rare, len) > len && self.is_frequent(len) {
                return self.search_text(len);
            }
            for (partition, slots) in table.buckets_sharing(window ^ 1 << (63 - bits), bits + 1) {
                self.take_all(partition, slots, len)?;
            }
        }
        match self.request.want {
            Want::All => self.ties.sort_unstable(),
            Want::Shortest => {
                let nearest = self.ties.drain(..).min();
                self.ties.extend(nearest);
            }
            Want::Count => {}
        }
        Ok(Some(self.ties.len() + self.unlisted))
    }

    /// The length of a match of `bits`, if that would at least tie.
    #[inline(always)]
    fn worthwhile(&self, bits: usize) -> Option<usize> {
        Some(self.pattern.text.symbols(bits).min(self.pattern.len))
            .filter(|&len| len >= self.longest)
    }

    /// Searches below `slot`, where all share `depth` bits with the pattern.
    fn descend(
        &mut self,
        partition: Partition,
        slot: Slot,
        depth: usize,
        key_depth: usize,
    ) -> Metered<()> {
        let Pattern { text, position, len, .. } = self.pattern;
        if depth >= len * text.width {
            return self
                .worthwhile(depth)
                .map_or(Ok(()), |_| self.take_all(partition, &[slot.0], len));
        }
        let node = match self.table.child(partition, slot) {
            Child::Leaf(leaf) => return self.compare_leaf(&self.table.entries[leaf], key_depth),
            Child::Node(node) if self.allowed(node.latest).is_none() => return Ok(()),
            Child::Node(node) => node,
        };
        let child = node.branching.child(text.window(position, depth));
        let below = depth + node.branching.bits_to(child);
        self.descend(partition, Slot(node.slots[child]), below, below)?;
        for bits in (0..below - depth).rev() {
            let Some(len) = self.worthwhile(depth + bits) else { break };
            self.take_all(partition, &node.slots[node.branching.siblings(child, bits)], len)?;
        }
        Ok(())
    }

    fn compare_leaf(&mut self, leaf: &[u64], key_depth: usize) -> Metered<()> {
        let pattern = self.pattern;
        let key = Entry::new(0, pattern.text.window(pattern.position, key_depth), false);
        for &entry in leaf.iter().rev() {
            let Some(position) = self.allowed(Entry(entry).offset()) else { break };
            let matched = ((entry ^ key.0) as u32 | 1).leading_zeros() as usize - 1;
            let len = if matched == KEY_BITS {
                let (known, steps) = (key_depth + KEY_BITS, &mut self.meter.steps);
                self.long_matches.measure(pattern, position, known, steps)
            } else {
                pattern.text.symbols(key_depth + matched).min(pattern.len)
            };
            self.spend(VISIT)?;
            if len >= self.longest {
                self.offer(position, len.min(self.text.stretches.len_from(position)))?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn spend(&mut self, steps: usize) -> Metered<()> {
        self.meter.steps += steps;
        self.meter.check(self.useful_steps())
    }

    #[inline(always)]
    fn useful_steps(&self) -> usize {
        if self.request.want == Want::All { PER_TIE * self.ties.len() } else { 0 }
    }
}
