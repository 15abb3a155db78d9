//! Finds stems from their longest helices, which a table of seeds gives at any distance.
//!
//! A *helix* is a maximal row of pairs. The mismatches cut a stem into at most `m + 1` of them, so
//! one is *long*: it has `min_arm / (m + 1)` pairs. A stem is found from its innermost long helix,
//! and that from its innermost seeds. All other seeds that match are preceded by symbols that pair,
//! and the table lets a query skip those together. So the work follows the number of helices, not
//! their length: two runs of `a` and `b` symbols cost `a + b`, and not `a × b`.

mod hasher;
mod shape;
mod table;

use std::ops::Range;

use fearless_simd::Simd;
pub(super) use shape::Shape;
pub(super) use table::{Builder, Table};

use self::hasher::{BATCH, Hasher};
use self::table::{followers, may_have_hash, offset};
use super::Bounds;
use super::classes::LANES;
use super::judge::Judge;
use crate::error::Result;
use crate::runtime::memory;
use crate::structures::Symbol;

/// The text of a seed is fetched so many seeds before its turn.
const AHEAD: usize = 8;

impl Shape {
    /// Where the right seeds for the stems at `pivots` can start.
    pub(super) fn starts(&self, pivots: &Range<usize>, bounds: &Bounds) -> Range<usize> {
        pivots.start + bounds.min_loop..pivots.end + bounds.max_loop + self.reach(bounds)
    }

    /// Offers `judge` the sites of its stretch that may have a stem. Gives up, and returns false,
    /// once it has met `budget` right seeds.
    #[inline(always)]
    pub(super) fn search<V: Simd, S: Symbol>(
        &self,
        judge: &mut Judge<V, S>,
        table: &Table,
        mut budget: usize,
        vectors: bool,
    ) -> Result<bool> {
        let mut hasher = Hasher::new(judge.extender.text, *self, vectors);
        let first = judge.pending.pivots().start.saturating_sub(self.reach(&judge.bounds));
        let mut end = first.max(self.seed_len()).next_multiple_of(self.left_stride);
        let mut batch = [(0, 0); BATCH];
        while end < judge.pending.pivots().end {
            let count = (judge.pending.pivots().end - end).div_ceil(self.left_stride).min(BATCH);
            let mut len = 0;
            for (hash, can_pair) in hasher.hashes::<false>(end - self.seed_len(), count) {
                table.prefetch(hash);
                batch[len % BATCH] = (end, hash);
                len += usize::from(can_pair);
                end += self.left_stride;
            }
            let mut kept = 0;
            for index in 0..len {
                batch[kept % BATCH] = batch[index];
                kept += usize::from(table.may_hold(batch[index].1));
            }
            batch[..kept].iter().for_each(|&(_, hash)| memory::prefetch(table.bucket(hash), 0));
            for &(end, hash) in &batch[..kept] {
                if end < judge.pending.pivots().end {
                    let met = self.query(judge, table, end, hash)?;
                    let Some(rest) = budget.checked_sub(met) else { return Ok(false) };
                    budget = rest;
                }
            }
            judge.extender.pace.spend(count)?;
        }
        Ok(true)
    }

    /// Follows the right seeds that match the left one at `down`. Returns how many it met.
    #[inline(always)]
    fn query<V: Simd, S: Symbol>(
        &self,
        judge: &mut Judge<V, S>,
        table: &Table,
        down: usize,
        hash: u64,
    ) -> Result<usize> {
        let (bounds, len, record) = (judge.bounds, self.seed_len(), judge.record_at(down - 1));
        let (first, reach) = (down + judge.loops().start, self.reach(&bounds));
        let last_in_record = record.end.saturating_sub(len);
        let (seeds, start_of) = (table.bucket(hash), |seed| table.starts.start + offset(seed));
        let mut place = seeds.partition_point(|&seed| start_of(seed) < first);
        // A stem has at least this many positions on one side of its seeds or the other.
        let flank = (bounds.min_arm - len).div_ceil(2).min(LANES);
        let is_close = |unpaired: u32| {
            (u64::from(unpaired) % (1 << flank)).count_ones() as usize <= bounds.max_mismatches
        };
        let mut met = 0;
        while let Some(&seed) = seeds.get(place) {
            let (up, text) = (start_of(seed), judge.extender.text);
            if up > last_in_record || up >= down + judge.loops().end + 2 * reach {
                break;
            }
            if let Some(&later) = seeds.get(place + AHEAD) {
                memory::prefetch(text.symbols, start_of(later).wrapping_sub(LANES));
                memory::prefetch(text.symbols, start_of(later) + LANES);
            }
            (place, met) = (place + 1, met + 1);
            if !may_have_hash(seed, hash) {
                place += followers(seed);
                continue;
            }
            let inward = judge.unpaired_inward(down, up);
            let inner = inward.trailing_zeros() as usize;
            if inner >= self.spacing() {
                place += followers(seed);
            } else if is_close(inward) | is_close(judge.unpaired(down - len, up + len, LANES)) {
                self.follow(judge, down + inner, up - inner, &record)?;
            }
        }
        judge.extender.pace.spend(4 * met)?;
        Ok(met)
    }

    /// Offers the sites whose first long helix would be the one around the loop `down..up`.
    #[inline(always)]
    fn follow<V: Simd, S: Symbol>(
        &self,
        judge: &mut Judge<V, S>,
        mut down: usize,
        mut up: usize,
        record: &Range<usize>,
    ) -> Result<()> {
        let limit = (down - record.start).min(record.end - up).min(self.helix);
        // With no mismatches, the judge would only measure it again.
        let mut spare = judge.bounds.max_mismatches;
        if spare > 0 && judge.helix_len(down, up, limit) < self.helix {
            return Ok(());
        }
        loop {
            judge.offer(down, up - down)?;
            if spare == 0 {
                return Ok(());
            }
            let mismatches = (!judge.unpaired_inward(down, up)).trailing_zeros() as usize;
            if mismatches > spare {
                return Ok(());
            }
            (down, up, spare) = (down + mismatches, up - mismatches, spare - mismatches);
            let pairs = judge.helix_len(up, down, judge.bounds.room(up - down).min(self.helix));
            if pairs == self.helix {
                return Ok(());
            }
            (down, up) = (down + pairs, up - pairs);
        }
    }
}
