//! What each pair of one width adds to a stem, for a block of centres.

use fearless_simd::prelude::*;
use fearless_simd::{i8x16, i8x32, mask8x32, u8x32, u16x16};

use super::levels::{Levels, Table};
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
    /// Without the step of the outer helix's end.
    pub single_bulge: Row,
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
            let (pair, outer_pair) = (look_up(&levels.pair, facing), look_up(&levels.pair, outer));
            store(
                &mut self.cap.0,
                lane,
                look_up(&levels.cap, facing).min(look_up(&levels.cap, outer)),
            );
            let both = look_up(&levels.outer_half, outer) | pair;
            store(&mut self.stack.0, lane, by_half(&levels.stack, outer_pair, both));

            let (weak, far_weak) =
                (is_weak(pair), is_weak(look_up(&levels.pair, beyond.load(simd, lane))));
            let [none, one, two] = &levels.mismatch;
            let not_both = (weak | far_weak).select(look_up(one, outer), look_up(none, outer));
            store(
                &mut self.mismatch.0,
                lane,
                (weak & far_weak).select(look_up(two, outer), not_both),
            );

            let helix_end = look_up(&levels.helix_end, pair);
            store(&mut self.single_bulge.0, lane, look_up(&levels.single_bulge, pair));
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
        let bases = bytemuck::cast_slice(&window.bases);
        Self([
            row_at(bases, first_centre - width / 2),
            row_at(bases, first_centre + width.div_ceil(2)),
        ])
    }

    #[inline(always)]
    pub fn load<V: Simd>(&self, simd: V, lane: usize) -> i8x32<V> {
        let left = load(simd, self.0[0], lane).bitcast::<u16x16<V>>() << 2;
        left.bitcast::<i8x32<V>>() | load(simd, self.0[1], lane)
    }
}

/// Looks in the table for half of each pair.
#[inline(always)]
pub(super) fn by_half<V: Simd>(tables: &[Table; 3], pair: i8x32<V>, index: i8x32<V>) -> i8x32<V> {
    let [strong, weak, wobble] = tables;
    let others = is_weak(pair).select(look_up(weak, index), look_up(strong, index));
    pair.simd_gt(3).select(look_up(wobble, index), others)
}

#[inline(always)]
fn is_weak<V: Simd>(pair: i8x32<V>) -> mask8x32<V> {
    pair.simd_gt(1)
}

#[inline(always)]
pub(super) fn look_up<V: Simd>(table: &Table, index: i8x32<V>) -> i8x32<V> {
    let table = i8x32::block_splat(i8x16::load_array_ref(index.simd, table));
    table.swizzle_dyn_within_blocks(index.bitcast::<u8x32<V>>())
}
