//! Answers any one query, whatever its leaf holds.
//!
//! The lookup walks down to the pattern's leaf, and compares the pattern with the allowed suffixes
//! there. A match that covers all the bits that the leaf shares cannot be equalled in another leaf.
//! If there is none, the lookup climbs back and tries ever shorter *words*, which are prefixes of
//! the pattern. The suffixes that start with a word lie side by side among the entries. The first
//! word with an allowed occurrence is the longest match, and those occurrences are the ties.

use std::ops::Range;

use super::entry::{Entry, KEY_BITS};
use super::matches::{LongMatches, Pattern};
use super::meter::{Meter, Metered};
use super::table::{Child, Partition, Slot, SuffixTable};
use super::word_counts::WordCounts;
use super::{Scratch, Trie};
use crate::error::Result;
use crate::runtime::{Interrupt, memory};
use crate::search::sagps::joined::Query;
use crate::search::sagps::ties::Want;
use crate::search::sagps::unbounded::packed::PackedText;

/// The steps that a look at one entry costs.
pub(super) const VISIT: usize = 3;
/// The steps that a listed tie pays for: about what it costs to hand out a hit.
const PER_TIE: usize = 64;

/// A query whose pattern's first symbol is known to have an allowed occurrence.
#[derive(Clone, Copy)]
pub(crate) struct TrieRequest {
    pub query: Query,
    /// A shorter match is of no use. This is at least 1.
    pub min_len: usize,
    /// The pattern is cut off here: at the end of its stretch, or after one symbol.
    pub max_len: usize,
    pub want: Want,
}

/// The length of a query's longest match, and its number of ties.
#[derive(Clone, Copy, Default)]
pub(crate) struct Longest {
    pub len: usize,
    /// It is 0 if every match is too short. Under [`Want::Shortest`] only the nearest tie counts.
    pub ties: usize,
}

/// One query on its way. The files that hold its shortcuts add methods to it.
pub(super) struct SingleLookup<'a, 'm> {
    pub trie: &'a Trie,
    pub table: &'a SuffixTable,
    pub text: &'a PackedText,
    pub request: TrieRequest,
    pub pattern: Pattern<'a>,
    pub meter: &'a mut Meter<'m>,
    pub word_counts: &'a mut [WordCounts; 2],
    pub long_matches: &'a mut LongMatches,
    /// The positions of the ties that have been listed so far.
    pub ties: &'a mut Vec<u32>,
}

impl Trie {
    /// Finds the longest match, or returns `None` if the trie has given up. Unless the ties are
    /// only counted, `ties` gets the positions of those that are wanted, ascending.
    pub fn answer(
        &self,
        text: &PackedText,
        request: TrieRequest,
        scratch: &mut Scratch,
        ties: &mut Vec<u32>,
        interrupt: &Interrupt,
    ) -> Result<Option<Longest>> {
        debug_assert!((1..=request.max_len).contains(&request.min_len));
        debug_assert!(request.max_len <= text.stretches.len_from(request.query.pattern));
        debug_assert!(
            request.max_len == text.stretches.len_from(request.query.pattern)
                || request.max_len * text.bits().width <= KEY_BITS
        );
        let pattern = self.pattern(text, request.query, request.max_len);
        ties.clear();
        self.budget.run(interrupt, |meter| {
            let mut lookup = SingleLookup {
                trie: self,
                table: self.table_from(request.query.after),
                text,
                request,
                pattern,
                meter,
                word_counts: &mut scratch.word_counts,
                long_matches: &mut scratch.long_matches,
                ties,
            };
            let longest = lookup.search_table()?;
            lookup.meter.steps = lookup.meter.steps.saturating_sub(lookup.useful_steps());
            Ok(longest.unwrap_or_default())
        })
    }
}

impl SingleLookup<'_, '_> {
    fn search_table(&mut self) -> Metered<Option<Longest>> {
        let table = self.table;
        let window = self.pattern.text.window(self.pattern.position, 0);
        let partition = table.partition(window);
        let bucket = Slot(table.buckets[table.bucket(partition, window)]);
        let depth = table.bucket_depth(partition);
        match self.search_below(partition, bucket, depth, table.partition_bits)? {
            None => self.try_words(0..depth, |bits| table.entries_sharing(window, bits)),
            longest => Ok(longest),
        }
    }

    /// Searches below `slot`, where every suffix shares `depth` bits with the pattern. Finds the
    /// longest match if it covers those bits, and otherwise leaves the query to the caller's words.
    /// So it does, too, if the whole pattern lies within those bits, and is itself such a word.
    fn search_below(
        &mut self,
        partition: Partition,
        slot: Slot,
        depth: usize,
        key_depth: usize,
    ) -> Metered<Option<Longest>> {
        let (table, text) = (self.table, self.pattern.text);
        if self.pattern.len * text.width <= depth {
            return Ok(None);
        }
        let node = match table.child(partition, slot) {
            Child::Leaf(leaf) => return self.compare_leaf(&table.entries[leaf], depth, key_depth),
            Child::Node(node) if node.latest <= self.last_too_early() => return Ok(None),
            Child::Node(node) => node,
        };
        let child = node.branching.child(text.window(self.pattern.position, depth));
        let below = depth + node.branching.bits_to(child);
        match self.search_below(partition, Slot(node.slots[child]), below, below)? {
            None => self.try_words(depth..below, |bits| {
                let children = node.branching.children_sharing(child, bits - depth);
                table.entries_below(partition, &node.slots[children])
            }),
            longest => Ok(longest),
        }
    }

    /// Tries the words whose number of bits is in `depths`, from the longest down, until one has an
    /// allowed occurrence. If the whole pattern has `depths.end` bits, it is tried as well. No
    /// longer word may have one. `entries_sharing` gives the entries that start with so many of its
    /// bits.
    fn try_words(
        &mut self,
        depths: Range<usize>,
        entries_sharing: impl Fn(usize) -> Range<usize>,
    ) -> Metered<Option<Longest>> {
        let text = self.pattern.text;
        let first_len = if self.pattern.len * text.width <= depths.end {
            self.pattern.len
        } else {
            text.symbols(depths.end.saturating_sub(1))
        };
        let lens = (self.request.min_len..first_len + 1).rev();
        for len in lens.take_while(|len| len * text.width >= depths.start) {
            let ties = self.find_ties(len, entries_sharing(len * text.width))?;
            if ties > 0 {
                return Ok(Some(Longest { len, ties }));
            }
        }
        Ok(None)
    }

    /// Finds the longest match among the allowed entries of `leaf`, if it covers `depth` bits.
    fn compare_leaf(
        &mut self,
        leaf: &[u64],
        depth: usize,
        key_depth: usize,
    ) -> Metered<Option<Longest>> {
        let Pattern { text, position: pattern_start, .. } = self.pattern;
        let key = Entry::new(0, text.window(pattern_start, key_depth), false);
        let covering_len = text.symbols(depth + text.width - 1);
        let mut longest = Longest { len: self.request.min_len.max(covering_len), ties: 0 };
        let mut rest = self.allowed_end(leaf);
        while let Some(&entry) = rest.first() {
            let position = self.table.position(Entry(entry));
            let len = match Entry(entry).shared_key_bits(key) {
                KEY_BITS => {
                    let known = key_depth + KEY_BITS;
                    self.long_matches.measure(self.pattern, position, known, &mut self.meter.steps)
                }
                bits => text.symbols(key_depth + bits).min(self.pattern.len),
            };
            let (alike, later) = rest.split_at(self.count_alike(rest, len, depth));
            rest = later;
            if len >= longest.len {
                // Only now is it worth looking up whether some of those bits are filler.
                let len = len.min(self.text.stretches.len_from(position));
                if len > longest.len {
                    longest = Longest { len, ties: 0 };
                    self.ties.clear();
                }
                if len == longest.len {
                    longest.ties += self.take_in_order(alike)?;
                }
            }
            self.spend(VISIT)?;
        }
        if self.request.want == Want::Shortest {
            self.ties.truncate(1);
            longest.ties = self.ties.len();
        }
        Ok((longest.ties > 0).then_some(longest))
    }

    /// The allowed entries of `leaf`. A leaf is in text order, so they are its end.
    #[inline]
    pub(super) fn allowed_end<'e>(&self, leaf: &'e [u64]) -> &'e [u64] {
        let too_early = self.last_too_early();
        &leaf[leaf.partition_point(|&entry| Entry(entry).offset() <= too_early)..]
    }

    /// Lists those of `ties`, which are entries in text order, that may be wanted. Returns the
    /// number of all.
    #[inline]
    pub(super) fn take_in_order(&mut self, ties: &[u64]) -> Result<usize> {
        let wanted = match self.request.want {
            Want::All => ties,
            Want::Shortest => &ties[..ties.len().min(1)],
            Want::Count => &[],
        };
        memory::reserve(self.ties, wanted.len())?;
        self.ties.extend(wanted.iter().map(|&entry| self.table.position(Entry(entry)) as u32));
        self.meter.steps += wanted.len();
        Ok(ties.len())
    }

    /// The greatest offset in the table that is not allowed.
    #[inline(always)]
    pub(super) fn last_too_early(&self) -> u32 {
        (self.request.query.after - self.table.start) as u32
    }

    /// Counts `steps`, and stops the query if the budget is spent.
    #[inline(always)]
    pub(super) fn spend(&mut self, steps: usize) -> Metered<()> {
        self.meter.steps += steps;
        self.meter.check(self.useful_steps())
    }

    /// The steps that the ties listed so far pay for.
    #[inline(always)]
    fn useful_steps(&self) -> usize {
        if self.request.want == Want::All { PER_TIE * self.ties.len() } else { 0 }
    }
}
