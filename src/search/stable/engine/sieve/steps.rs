//! Looks up what each kind of step outward adds to a level, for all the rungs of one width.

use fearless_simd::prelude::*;
use fearless_simd::{i8x16, i8x64, u8x64};

use super::levels::{LaneTable, Levels, ThreeTables};
use super::rows::{BLOCK, CentreRow, LANES, for_lanes, load, row_at, store};
use crate::search::stable::engine::rung::Rung;
use crate::search::stable::engine::window::Window;

/// What all the fronts need to know of the rungs of one width, with a lane for each centre.
///
/// Where a rung does not pair, its rows but `cap` hold what they would for C·G. No stem can use
/// them, since `cap` bars every stack that has such a rung.
#[derive(Default)]
pub(super) struct Steps {
    /// The highest level if this rung and the next outward both pair, and otherwise the lowest.
    pub cap: CentreRow,
    /// The step to the next rung outward.
    pub stack: CentreRow,
    /// The step over the next rung, as a mismatch, to the pair beyond it.
    pub mismatch: CentreRow,
    /// The number of the rung's pair.
    pub pair: CentreRow,
    /// The step for having this pair at one end of a helix.
    pub helix_end: CentreRow,
    /// The level of a stem that ends at this rung, with its tail.
    pub ending: CentreRow,
}

impl Steps {
    /// Fills the rows for the rungs of `width` around the centres from `first_centre` on.
    #[inline(always)]
    pub fn read<V: Simd>(
        &mut self,
        simd: V,
        levels: &Levels,
        window: &Window,
        first_centre: usize,
        width: usize,
    ) {
        let these = FacingRows::new(window, first_centre, width);
        let next_ones = FacingRows::new(window, first_centre, width + 2);
        let ones_beyond = FacingRows::new(window, first_centre, width + 4);
        let tails = row_at(&window.tail_levels, Rung::around(first_centre, width).right);
        for_lanes!(|lane| {
            let (this, next) = (these.load(simd, lane), next_ones.load(simd, lane));
            let pair = look_up(&levels.pair, this);
            let cap = look_up(&levels.cap, this).min(look_up(&levels.cap, next));
            store(&mut self.pair, lane, pair);
            store(&mut self.cap, lane, cap);

            let stack_index = look_up(&levels.stack_offset, next) | pair;
            store(&mut self.stack, lane, look_up_by_kind(levels, &levels.stack, next, stack_index));

            let inner_weak = look_up(&levels.is_weak, this);
            let outer_weak = look_up(&levels.is_weak, ones_beyond.load(simd, lane));
            let (one_weak, both_weak) = (inner_weak | outer_weak, inner_weak & outer_weak);
            store(&mut self.mismatch, lane, choose(&levels.mismatch, one_weak, both_weak, next));

            let helix_end = look_up(&levels.helix_end, pair);
            store(&mut self.helix_end, lane, helix_end);
            store(&mut self.ending, lane, load(simd, tails, lane).saturating_add(helix_end));
        });
    }
}

/// The bases of the rungs of one width, with a lane for each centre of a block.
pub(super) struct FacingRows<'a> {
    left: &'a [i8; BLOCK],
    right: &'a [i8; BLOCK],
}

impl<'a> FacingRows<'a> {
    #[inline(always)]
    pub fn new(window: &'a Window, first_centre: usize, width: usize) -> Self {
        let first = Rung::around(first_centre, width);
        Self {
            left: row_at(&window.bases_as_left, first.left),
            right: row_at(bytemuck::cast_slice(&window.bases), first.right),
        }
    }

    /// The number under 16 that each rung's two bases make, as in [`Window::facing`].
    #[inline(always)]
    pub fn load<V: Simd>(&self, simd: V, lane: usize) -> i8x64<V> {
        load(simd, self.left, lane) | load(simd, self.right, lane)
    }
}

/// Looks up `index` in the table for the kind of pair that the `facing` bases make.
#[inline(always)]
pub(super) fn look_up_by_kind<V: Simd>(
    levels: &Levels,
    tables: &ThreeTables,
    facing: i8x64<V>,
    index: i8x64<V>,
) -> i8x64<V> {
    choose(tables, look_up(&levels.is_weak, facing), look_up(&levels.is_wobble, facing), index)
}

/// Looks up `index` in the first of the `tables` where neither mask is set, in the second where
/// only `past_first` is, and in the third where both are.
#[inline(always)]
fn choose<V: Simd>(
    tables: &ThreeTables,
    past_first: i8x64<V>,
    past_second: i8x64<V>,
    index: i8x64<V>,
) -> i8x64<V> {
    look_up(&tables.first, index)
        ^ (past_first & look_up(&tables.first_to_second, index))
        ^ (past_second & look_up(&tables.second_to_third, index))
}

/// The entry of `table` for each lane of `index`.
#[inline(always)]
pub(super) fn look_up<V: Simd>(table: &LaneTable, index: i8x64<V>) -> i8x64<V> {
    let table = i8x64::block_splat(i8x16::load_array_ref(index.simd, table));
    table.swizzle_dyn_within_blocks(index.bitcast::<u8x64<V>>())
}
