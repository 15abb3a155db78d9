//! What each pair of one width adds to a stem, for a block of centres.

use fearless_simd::prelude::*;
use fearless_simd::{i8x16, i8x64, u8x64};

use super::levels::{Choice, Levels, Table};
use super::rows::{BLOCK, LANES, Row, for_lanes, load, row_at, store};
use super::window::Window;

/// The steps from the pairs of one width outward.
#[derive(Default)]
pub(super) struct Steps {
    /// The highest level if these bases and the next outside both pair, else the lowest.
    pub cap: Row,
    pub stack: Row,
    /// Over the next bases to the pair beyond them.
    pub mismatch: Row,
    pub pair: Row,
    pub helix_end: Row,
    /// The level of a stem that ends here.
    pub end: Row,
}

impl Steps {
    #[inline(always)]
    pub fn read<V: Simd>(
        &mut self,
        simd: V,
        levels: &Levels,
        window: &Window,
        centre: usize,
        width: usize,
    ) {
        let (here, next, beyond) = (
            Facing::new(window, centre, width),
            Facing::new(window, centre, width + 2),
            Facing::new(window, centre, width + 4),
        );
        let tails = row_at(&window.tail_levels, centre + width.div_ceil(2));
        for_lanes!(|lane| {
            let (facing, outer) = (here.load(simd, lane), next.load(simd, lane));
            let pair = look_up(&levels.pair, facing);
            let cap = look_up(&levels.cap, facing).min(look_up(&levels.cap, outer));
            store(&mut self.pair.0, lane, pair);
            store(&mut self.cap.0, lane, cap);
            let both = look_up(&levels.outer_half, outer) | pair;
            store(&mut self.stack.0, lane, by_half(levels, &levels.stack, outer, both));

            let weak = look_up(&levels.is_weak, facing);
            let far_weak = look_up(&levels.is_weak, beyond.load(simd, lane));
            let mismatch = choose(&levels.mismatch, [weak | far_weak, weak & far_weak], outer);
            store(&mut self.mismatch.0, lane, mismatch);

            let helix_end = look_up(&levels.helix_end, pair);
            store(&mut self.helix_end.0, lane, helix_end);
            store(&mut self.end.0, lane, load(simd, tails, lane).saturating_add(helix_end));
        });
    }
}

/// The bases at one width around each centre of a block.
pub(super) struct Facing<'a>([&'a [i8; BLOCK]; 2]);

impl<'a> Facing<'a> {
    #[inline(always)]
    pub fn new(window: &'a Window, first_centre: usize, width: usize) -> Self {
        Self([
            row_at(&window.as_left, first_centre - width / 2),
            row_at(bytemuck::cast_slice(&window.bases), first_centre + width.div_ceil(2)),
        ])
    }

    #[inline(always)]
    pub fn load<V: Simd>(&self, simd: V, lane: usize) -> i8x64<V> {
        load(simd, self.0[0], lane) | load(simd, self.0[1], lane)
    }
}

/// Looks in the table for half of the pair that the `facing` bases make.
#[inline(always)]
pub(super) fn by_half<V: Simd>(
    levels: &Levels,
    tables: &Choice,
    facing: i8x64<V>,
    index: i8x64<V>,
) -> i8x64<V> {
    choose(tables, [look_up(&levels.is_weak, facing), look_up(&levels.is_wobble, facing)], index)
}

/// Looks in the first table, the second where the first mask is set, or the third where both are.
#[inline(always)]
fn choose<V: Simd>(
    Choice([first, second, third]): &Choice,
    masks: [i8x64<V>; 2],
    index: i8x64<V>,
) -> i8x64<V> {
    look_up(first, index) ^ (masks[0] & look_up(second, index)) ^ (masks[1] & look_up(third, index))
}

#[inline(always)]
pub(super) fn look_up<V: Simd>(table: &Table, index: i8x64<V>) -> i8x64<V> {
    let table = i8x64::block_splat(i8x16::load_array_ref(index.simd, table));
    table.swizzle_dyn_within_blocks(index.bitcast::<u8x64<V>>())
}
