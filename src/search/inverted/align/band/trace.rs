//! Finds the steps that led to a cell.
//!
//! Only the cells' scores are kept, and not the gaps', nor which step won. Going back, each step is
//! tried in turn, until one comes from a cell whose score fits.

use fearless_simd::i8x64;
use fearless_simd::prelude::*;

use super::front::{byte_of, creep};
use super::{BACKWARD_ZERO, BLOCK_ROWS, Band, MARGIN, RowBlock};
use crate::error::Result;
use crate::runtime::memory;
use crate::search::inverted::cigar::{GAP_EXTEND, GAP_OPEN, MISMATCH, PAIR, Step, StepRun};

/// So many columns are compared at once.
const MOST_PAIRS: usize = size_of::<u128>();

impl Band {
    /// The first cell of a block that has `score`.
    #[inline(always)]
    pub(super) fn find<V: Simd>(&self, simd: V, score: i32, block: usize) -> [usize; 2] {
        if score == 0 {
            return [0, 0];
        }
        let RowBlock { origin, base, .. } = self.blocks[block];
        for (place, row) in self.rows[block].iter().enumerate() {
            let has_it = i8x64::from_slice(simd, row).simd_eq(byte_of(score - base, place) as i8);
            if has_it.any_true() {
                let lane = has_it.to_bitmask().trailing_zeros() as usize;
                let x = (place.div_ceil(2) + lane).wrapping_add_signed(origin);
                return [x, block * BLOCK_ROWS + place + 1 - x];
            }
        }
        unreachable!("the block has the score");
    }

    /// Whether the cell (x, y) has `score`, and did not creep up to it. Such a cell always comes
    /// from another of its kind, since going back loses no more than creeping gains.
    #[inline(always)]
    fn has(&self, [x, y]: [usize; 2], score: i32) -> bool {
        let Some(row) = (x + y).checked_sub(1) else { return score == 0 };
        let (block, place) = (row / BLOCK_ROWS, row % BLOCK_ROWS);
        let RowBlock { origin, base, .. } = self.blocks[block];
        let lane = x.wrapping_add_signed(-origin).wrapping_sub(place.div_ceil(2));
        let byte = byte_of(score - base, place);
        byte > creep(place)
            && self.rows[block][place].get(lane).is_some_and(|&cell| byte == i32::from(cell))
    }

    /// Goes back from a cell with `score`, and sets `runs` to the steps up to the last pair that is
    /// not beyond `last_row`. Returns the cell of that pair, and its score.
    pub(super) fn trace(
        &mut self,
        [mut x, mut y]: [usize; 2],
        mut score: i32,
        last_row: usize,
        gap_steps: [Step; 2],
    ) -> Result<([usize; 2], i32)> {
        let mut runs = std::mem::take(&mut self.runs);
        runs.clear();
        memory::reserve(&mut runs, x + y)?;
        let step_back = |[x, y]: [usize; 2], score: i32| {
            let (run, cell) = self.step_back([x, y], score, gap_steps);
            (run, cell, score - run.score())
        };
        while x + y > last_row || x + y > 0 && step_back([x, y], score).0.step() != Step::Pair {
            (_, [x, y], score) = step_back([x, y], score);
        }
        let end = ([x, y], score);
        while x + y > 0 {
            // A best path mostly takes every pair that it meets, and then the mismatch before them.
            let pairs = self.pairs_before([x, y]);
            let after_pairs = score - PAIR * pairs as i32;
            let after_mismatch = after_pairs - MISMATCH;
            let has_mismatch = pairs < MOST_PAIRS && pairs < x.min(y);
            if has_mismatch && self.has([x - pairs - 1, y - pairs - 1], after_mismatch) {
                runs.extend([StepRun::new(Step::Pair, pairs), StepRun::new(Step::Mismatch, 1)]);
                (x, y, score) = (x - pairs - 1, y - pairs - 1, after_mismatch);
            } else if pairs > 0 && self.has([x - pairs, y - pairs], after_pairs) {
                runs.push(StepRun::new(Step::Pair, pairs));
                (x, y, score) = (x - pairs, y - pairs, after_pairs);
            } else {
                let run;
                (run, [x, y], score) = step_back([x, y], score);
                runs.push(run);
            }
        }
        debug_assert_eq!(score, 0);
        self.runs = runs;
        Ok(end)
    }

    /// How many columns pair in a row that end at a cell, up to [`MOST_PAIRS`].
    #[inline(always)]
    fn pairs_before(&self, [x, y]: [usize; 2]) -> usize {
        let bases = self.forward[..=MARGIN + x].last_chunk().expect("there is a margin");
        let partners = self.backward[BACKWARD_ZERO - y..].first_chunk().expect("and here");
        let differ = u128::from_be_bytes(*bases) ^ u128::from_le_bytes(*partners);
        differ.trailing_zeros() as usize / 8
    }

    /// The pair or mismatch, or else the shortest gap, that leads to a cell with `score`, and the
    /// cell from which it comes.
    #[inline]
    fn step_back(
        &self,
        [x, y]: [usize; 2],
        score: i32,
        [forward_only, backward_only]: [Step; 2],
    ) -> (StepRun, [usize; 2]) {
        let is_pair = self.forward[MARGIN + x] == self.backward[BACKWARD_ZERO - y];
        let facing = StepRun::new(if is_pair { Step::Pair } else { Step::Mismatch }, 1);
        if x.min(y) > 0 && self.has([x - 1, y - 1], score - facing.score()) {
            return (facing, [x - 1, y - 1]);
        }
        for len in 1..=x.max(y) {
            let before = score - GAP_OPEN - GAP_EXTEND * len as i32;
            if len <= x && self.has([x - len, y], before) {
                return (StepRun::new(forward_only, len), [x - len, y]);
            }
            if len <= y && self.has([x, y - len], before) {
                return (StepRun::new(backward_only, len), [x, y - len]);
            }
        }
        unreachable!("a living cell comes from one that lived");
    }
}
