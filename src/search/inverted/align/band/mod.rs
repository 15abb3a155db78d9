//! The best alignment along a way, by Gotoh's recurrence in a band of vectors.
//!
//! # The plain method
//!
//! Cell (x, y) holds the best score for the first x bases of the forward arm and the first y of the
//! backward one. It is the greatest of three: the cell (x − 1, y − 1) with a pair or a mismatch,
//! and a gap that ends here in either arm, whose scores are kept beside the cells. The best cell of
//! all ends the alignment, and the steps are found by going back from there.
//!
//! # Rows
//!
//! A *row* is the cells with one sum x + y. They need only the two rows before, and not each other,
//! so a vector computes them at once. A row has [`LANES`] cells, from x = its *origin* on. The
//! origin moves up by one in every second row, which keeps the band on its diagonals. With four
//! lanes, each cell below is marked with its row:
//!
//! ```text
//!        x = 2  3  4  5  6
//! y = 1               6
//!     2            6  7  8          rows 6 and 7 have the origin 2, and row 8 has 3
//!     3         6  7  8
//!     4      6  7  8                a cell finds its diagonal neighbour two rows before,
//!     5      7  8                   in its own lane, and a gap in its own or the next lane
//! ```
//!
//! Both arms are read in the text's own direction as x rises, so no letters are turned around.
//!
//! # Blocks
//!
//! The *base* is the best score at the end of any *block* of rows so far. After each block, cells
//! that have dropped too far below it are killed. The band is moved to the middle of those that
//! live, and scores are counted from the base, so that they fit in a byte. The best cell of all is
//! looked for only at the end, in the few blocks that ended well enough to hold it.
//!
//! [`front`] computes the rows, and [`trace`] goes back through them.

mod front;
#[cfg(test)]
mod tests;
mod trace;

use fearless_simd::prelude::*;

use self::front::{BEST, DEAD, Front, top_of};
use crate::error::Result;
use crate::runtime::memory;
use crate::runtime::vectors::vectorized;
use crate::search::inverted::cigar::{MISMATCH, StepRun};
use crate::search::inverted::molecule::{Molecule, Way};

/// The rare path on which a leg is full, and the alignment goes on in another.
pub(in crate::search::inverted) const LEGS: &str = "legs";

/// The bounds of the drop. The greater is what `blastn` uses last.
const MIN_DROP: i64 = 30;
const MAX_DROP: i64 = 110;

/// So many cells span every gap that [`MAX_DROP`] allows.
const LANES: usize = 64;
const BLOCK_ROWS: usize = 32;
const BLOCK_COLUMNS: usize = BLOCK_ROWS / 2;

/// The most rows in a leg. They take half a megabyte.
const LEG_ROWS: usize = 1 << 13;
/// A full leg gives up this share of its rows, whose steps may change with what follows them.
const UNSURE_SHARE: usize = 16;

/// Codes for bases outside the way, before and after those of a leg.
const MARGIN: usize = 3 * LANES;
/// The place of y = 0 among the codes of the backward arm.
const BACKWARD_ZERO: usize = LEG_ROWS + MARGIN;

type Row = [i8; LANES];

#[derive(Default)]
pub(super) struct Band {
    /// The code of the base that x takes last is at `MARGIN + x`.
    forward: Vec<u8>,
    /// That for y is at `BACKWARD_ZERO - y`.
    backward: Vec<u8>,
    /// From row 1 on. Those beyond the last block are left from other legs.
    rows: Vec<[Row; BLOCK_ROWS]>,
    blocks: Vec<RowBlock>,
    runs: Vec<StepRun>,
}

#[derive(Clone, Copy)]
struct RowBlock {
    /// The origin of the row before its first.
    origin: isize,
    /// The score for which [`BEST`] stands: the best at the end of any block before.
    base: i32,
    /// No cell of it scores more.
    bound: i32,
}

/// A stretch of an alignment.
pub(super) struct Leg<'b> {
    pub score: i64,
    /// How many bases it takes of the forward and of the backward arm.
    pub bases: [usize; 2],
    /// From its end, which is a pair if there is any step. Neighbours may have the same step, and
    /// some may be empty.
    pub runs: &'b [StepRun],
    pub is_last: bool,
    /// The rows that were computed.
    pub effort: usize,
}

impl Band {
    /// The best alignment along `way`, or its next leg, for arms that score `credit` so far.
    pub fn align(&mut self, molecule: &Molecule, way: &Way, credit: i64) -> Result<Leg<'_>> {
        let tuning = &molecule.tuning;
        if self.forward.is_empty() {
            self.forward = memory::filled(BACKWARD_ZERO + MARGIN, molecule.base_coder.other)?;
            self.backward = memory::filled(BACKWARD_ZERO + MARGIN, molecule.partner_coder.other)?;
        }
        let leg_rows = tuning.or_in_tests("leg", LEG_ROWS, &[4 * BLOCK_ROWS, LEG_ROWS]);
        let (best, [x, y]) = vectorized!(tuning.vectors, |simd| {
            let filled = self.fill(simd, molecule, way, credit, leg_rows);
            filled.map(
                #[inline(always)]
                |least| self.best(simd, least, way.room),
            )
        })?;
        let effort = self.blocks.len() * BLOCK_ROWS;
        // If the best cell is far behind, the alignment has long stopped gaining.
        let is_last = effort < leg_rows || 2 * (x + y) < leg_rows;
        if !is_last {
            tuning.switch(LEGS).note();
        }
        let last_row = if is_last { x + y } else { x + y - leg_rows / UNSURE_SHARE };
        let (bases, score) = self.trace([x, y], best, last_row, way.gap_steps)?;
        let is_last = is_last || bases == [0, 0];
        Ok(Leg { score: score.into(), bases, runs: &self.runs, is_last, effort })
    }

    /// Computes rows until no cell lives, the arms meet or the leg is full. Returns the best score
    /// at the end of a block.
    #[inline(always)]
    fn fill<V: Simd>(
        &mut self,
        simd: V,
        molecule: &Molecule,
        way: &Way,
        credit: i64,
        leg_rows: usize,
    ) -> Result<i32> {
        let (mut front, mut origin) = (Front::new(simd), -(LANES as isize) / 2);
        let (mut base, mut coded) = (0, [0; 2]);
        self.blocks.clear();
        for done in (0..way.room.min(leg_rows)).step_by(BLOCK_ROWS) {
            let (index, y) = (self.blocks.len(), done as isize - origin);
            if index == self.rows.len() {
                memory::push(&mut self.rows, [[DEAD; LANES]; BLOCK_ROWS])?;
            }
            let wanted =
                [(LANES + BLOCK_COLUMNS).wrapping_add_signed(origin), y as usize + BLOCK_COLUMNS];
            self.code(simd, molecule, way, &mut coded, wanted);
            let forward = &self.forward[MARGIN.wrapping_add_signed(origin)..];
            let backward = &self.backward[BACKWARD_ZERO - y as usize - BLOCK_COLUMNS..];
            let rows = &mut self.rows[index];
            front.advance(simd, first_codes(forward), first_codes(backward), rows);
            let top = front.top();
            // A cell is followed in its lane by others that lose at most a mismatch each.
            let bound = base + i32::from(top) - i32::from(BEST) - MISMATCH * BLOCK_COLUMNS as i32;
            memory::push(&mut self.blocks, RowBlock { origin, base, bound })?;
            if way.room - done <= BLOCK_ROWS {
                break;
            }
            let gain = top.max(BEST) - BEST;
            base += i32::from(gain);
            let drop = (credit + i64::from(base)).clamp(MIN_DROP, MAX_DROP) as i8;
            if !front.prune(simd, gain, drop) {
                break;
            }
            origin += BLOCK_COLUMNS as isize + front.centre(simd);
        }
        Ok(base)
    }

    /// The best score in the first `room` rows, which is at `least` so much, and the first cell
    /// that has it.
    #[inline(always)]
    fn best<V: Simd>(&self, simd: V, least: i32, room: usize) -> (i32, [usize; 2]) {
        let (mut best, mut best_block) = (least, 0);
        for (index, block) in self.blocks.iter().enumerate().rev() {
            if block.bound >= best {
                // In later rows the arms would overlap.
                let rows = &self.rows[index][..BLOCK_ROWS.min(room - index * BLOCK_ROWS)];
                let top = block.base + i32::from(top_of(simd, rows)) - i32::from(BEST);
                if top >= best {
                    (best, best_block) = (top, index);
                }
            }
        }
        (best, self.find(simd, best, best_block))
    }

    /// Sees to it that each arm has codes for as many bases as are `wanted`.
    #[inline(always)]
    fn code<V: Simd>(
        &mut self,
        simd: V,
        molecule: &Molecule,
        way: &Way,
        coded: &mut [usize; 2],
        wanted: [usize; 2],
    ) {
        while coded[0] < wanted[0] {
            let codes = &mut self.forward[MARGIN + 1 + coded[0]..][..LANES];
            let letters = way.forward.get(coded[0]..).unwrap_or_default();
            match letters.first_chunk::<LANES>() {
                Some(letters) => molecule.base_coder.code(simd, letters, codes),
                None => {
                    codes.fill(molecule.base_coder.other);
                    molecule.base_coder.code(simd, letters, &mut codes[..letters.len()]);
                }
            }
            coded[0] += LANES;
        }
        while coded[1] < wanted[1] {
            let codes = &mut self.backward[BACKWARD_ZERO - coded[1] - LANES..][..LANES];
            let letters = &way.backward[..way.backward.len().saturating_sub(coded[1])];
            match letters.last_chunk::<LANES>() {
                Some(letters) => molecule.partner_coder.code(simd, letters, codes),
                None => {
                    codes.fill(molecule.partner_coder.other);
                    molecule.partner_coder.code(simd, letters, &mut codes[LANES - letters.len()..]);
                }
            }
            coded[1] += LANES;
        }
    }
}

/// The codes that the rows of one block read.
type BlockCodes = [u8; LANES + BLOCK_COLUMNS];

#[inline(always)]
fn first_codes(codes: &[u8]) -> &BlockCodes {
    codes.first_chunk().expect("the margins leave room")
}
