//! Answers any one query, by walking outward from its place in the table.

use std::sync::atomic::Ordering::Relaxed;

use super::bucket::Probe;
use super::table::{MAX_CROWD, Table, prefix};
use super::{FREE_STEPS, Glances, Radix, text_steps};
use crate::structures::{Symbol, common_prefix};
use crate::text::Query;
use crate::{Interrupt, Result, memory};

/// The steps that a visit to an entry costs.
const ENTRY_VISIT: usize = 10;

/// One of the queries of a batch that was glanced at.
pub(in crate::search::sagps::unbounded) struct Walk<'a, C> {
    pub radix: &'a Radix,
    pub codes: &'a [C],
    pub query: Query,
    /// The ties of a shorter match are not needed.
    pub min_len: usize,
    /// Whether every tie will be reported, so that finding them is no waste.
    pub listing: bool,
    pub interrupt: &'a Interrupt,
}

/// An entry that starts late enough.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Neighbour {
    /// How much its place in the table says that it matches.
    promise: usize,
    /// How much it does, which for a doubtful key may be less.
    len: usize,
    index: usize,
}

impl<C: Symbol> Walk<'_, C> {
    /// The length of the longest match of the `index`th query, which is known to have one. `ties`
    /// gets its positions, in no order. `None` if the index has given up.
    pub fn longest(
        &self,
        glances: &Glances,
        index: usize,
        ties: &mut Vec<u32>,
    ) -> Result<Option<usize>> {
        let (table, probe) = (&self.radix.tables[glances.table], &glances.probes[index]);
        let (place, sorted_depth) = self.place(table, probe);
        let offset = |index: usize| table.layout.offset(table.entries[index]);
        let before = |index, steps: &mut _| {
            Some(self.measure(
                table,
                probe,
                table.offsets.previous(index, probe.least_offset, offset)?,
                steps,
            ))
        };
        let from = |index, steps: &mut _| {
            Some(self.measure(
                table,
                probe,
                table.offsets.next(index, probe.least_offset, offset)?,
                steps,
            ))
        };
        let (mut steps, mut longest) = (0, 0);
        let (mut left, mut right) = (before(place, &mut steps), from(place, &mut steps));
        ties.clear();
        // Promises only shrink away from `place`, as far as the entries are sorted.
        while let Some(Neighbour { promise, len, index }) = left.max(right)
            && promise >= longest.max(self.min_len).min(sorted_depth)
        {
            if len > longest {
                steps += ENTRY_VISIT * ties.drain(..).len();
                longest = len;
            }
            if len == longest {
                memory::push(ties, table.position(table.entries[index]) as u32)?;
                self.interrupt.check_at(ties.len())?;
            }
            if !(self.listing && len == longest && len >= self.min_len) {
                steps += ENTRY_VISIT;
            }
            if steps > Interrupt::STRIDE && !self.charge(std::mem::take(&mut steps))? {
                return Ok(None);
            }
            if index < place {
                left = before(index, &mut steps);
            } else {
                right = from(index + 1, &mut steps);
            }
        }
        let is_free = steps <= FREE_STEPS.min(self.radix.budget);
        Ok((is_free || self.charge(steps)?).then_some(longest))
    }

    /// The pattern's place in the table, and to how many symbols the entries there are sorted.
    fn place(&self, table: &Table, probe: &Probe) -> (usize, usize) {
        let (tuning, pattern, key_mask) =
            (&self.radix.tuning, probe.pattern, table.layout.key_mask);
        let range = probe.bucket.range();
        if range.len() <= tuning.small_bucket {
            return (range.start, pattern.symbols_above(u64::MAX >> probe.bucket.depth));
        }
        let place = range.start
            + table.entries[range.clone()].partition_point(|&entry| entry < pattern.key);
        let rest = &table.entries[place..range.end];
        let has_key = |entry: &u64| entry & key_mask == pattern.key;
        if !rest.first().is_some_and(has_key) {
            return (place, usize::MAX);
        }
        let crowd = &rest[..rest.partition_point(has_key)];
        if !(tuning.crowd..=MAX_CROWD).contains(&crowd.len()) {
            return (place, pattern.symbols_above(!key_mask));
        }
        let text = |position| prefix(self.codes, position, tuning.crowd_depth);
        let below = |&entry: &u64| text(table.position(entry)) < text(self.query.pattern);
        (place + crowd.partition_point(below), tuning.crowd_depth)
    }

    #[inline]
    fn measure(&self, table: &Table, probe: &Probe, index: usize, steps: &mut usize) -> Neighbour {
        let (entry, layout) = (table.entries[index], table.layout);
        let differing = (entry ^ probe.pattern.key) & layout.key_mask;
        let by_key = probe.pattern.symbols_above(differing | !layout.key_mask);
        if differing != 0 && entry & layout.doubtful == 0 {
            return Neighbour { promise: by_key, len: by_key, index };
        }
        let len =
            common_prefix(&self.codes[self.query.pattern..], &self.codes[table.position(entry)..]);
        *steps += text_steps(len);
        Neighbour { promise: by_key.max(len), len, index }
    }

    /// Returns whether the search may go on.
    fn charge(&self, steps: usize) -> Result<bool> {
        self.interrupt.check()?;
        Ok(self.radix.spent.fetch_add(steps, Relaxed) + steps <= self.radix.budget)
    }
}
