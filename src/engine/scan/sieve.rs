//! Rules out sites 256 pivots at a time, with one bit per pivot.
//!
//! The sieve sees a few bits of each symbol and ignores the ends of the text, so it may keep a site
//! that has no hit, but never drops one that has. Two bits of an ASCII letter tell the bases apart
//! in either case, with U as T: A is 00, C is 01, T is 10 and G is 11.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{i8x32, u16x16, u64x4};

use crate::engine::vectors::vectorized;
use crate::structures::Symbol;
use crate::{Options, Pairing, Sides};

/// The pivots in a block.
pub(crate) const BLOCK: usize = 256;
/// Loop lengths in one pass, so that its columns stay in the first-level cache.
const LOOP_GROUP: usize = 128;
/// Testing more pairs than this costs more than the sites that it would rule out.
const MAX_INNER: usize = 8;
const MAX_ARM: usize = 12;
const MAX_GAP: usize = 32;
/// The outer part is tested in two runs of this many pairs.
const RUN: usize = 3;
/// Words in a bit plane: a block, the columns of a pass, and one for shifting.
const PLANE_WORDS: usize = (BLOCK + LOOP_GROUP + MAX_ARM + MAX_GAP).div_ceil(64) + 1;

/// A bit for each pivot of a block.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(crate) struct Lanes(pub [u64; BLOCK / 64]);

impl Lanes {
    const ALL: Self = Self([u64::MAX; BLOCK / 64]);

    #[inline(always)]
    fn load<V: Simd>(&self, simd: V) -> u64x4<V> {
        u64x4::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    fn store<V: Simd>(&mut self, vector: u64x4<V>) {
        vector.store_array(&mut self.0);
    }
}

/// A condition that every site with a result meets.
pub(crate) struct Sieve {
    pairing: Pairing,
    /// This many pairs lie next to the loop.
    inner: usize,
    bulge: Option<Bulge>,
    vectors: bool,
}

/// There are `arm` pairs, broken once by a gap of at most `max_gap`.
struct Bulge {
    arm: usize,
    max_gap: usize,
    sides: Sides,
}

/// One thread's working memory.
#[derive(Default)]
pub(crate) struct Scratch {
    left: Vec<Lanes>,
    right: Vec<Lanes>,
    masks: Vec<Lanes>,
}

impl Sieve {
    /// Keeps the sites whose stem has `min_radius` pairs.
    pub fn for_stems(pairing: Pairing, min_radius: usize, vectors: bool) -> Self {
        Self { pairing, inner: min_radius.min(MAX_INNER), bulge: None, vectors }
    }

    /// Keeps the sites that may have a hit.
    pub fn for_hits(options: &Options, vectors: bool) -> Self {
        let sieve = Self::for_stems(options.common.pairing, options.min_inner, vectors);
        let arm =
            options.min_inner.saturating_add(options.min_outer).max(options.min_arm).min(MAX_ARM);
        let pays =
            |&max_gap: &usize| max_gap <= MAX_GAP && arm >= 2 * RUN && sieve.inner < MAX_INNER;
        let bulge =
            options.max_gap.filter(pays).map(|max_gap| Bulge { arm, max_gap, sides: options.side });
        Self { bulge, ..sieve }
    }

    /// Sets `kept[i]` to the pivots of the block at `pivot` that pass with a loop of `min_loop + i`,
    /// and returns those that pass with any.
    pub fn mark<S: Symbol>(
        &self,
        text: &[S],
        pivot: usize,
        min_loop: usize,
        kept: &mut [Lanes],
        scratch: &mut Scratch,
    ) -> Lanes {
        vectorized!(self.vectors, |simd| {
            for (group, kept) in kept.chunks_mut(LOOP_GROUP).enumerate() {
                let starts = (pivot, pivot + min_loop + group * LOOP_GROUP);
                match self.pairing {
                    Pairing::Identity => {
                        self.pass::<_, S, 4, false>(simd, text, starts, kept, scratch)
                    }
                    Pairing::Wobble => {
                        self.pass::<_, S, 2, true>(simd, text, starts, kept, scratch)
                    }
                    Pairing::WatsonCrick | Pairing::Mirror => {
                        self.pass::<_, S, 2, false>(simd, text, starts, kept, scratch)
                    }
                }
            }
            let mut any = u64x4::splat(simd, 0);
            for lanes in kept {
                let passing = !lanes.load(simd);
                lanes.store(passing);
                any |= passing;
            }
            Lanes(any.to_array())
        })
    }

    /// Sets `broken[i]` to the pivots that fail when the arms start before `left` and at
    /// `right + i`, looking at `P` bits of each symbol.
    #[inline(always)]
    fn pass<V: Simd, S: Symbol, const P: usize, const WOBBLE: bool>(
        &self,
        simd: V,
        text: &[S],
        (left, right): (usize, usize),
        broken: &mut [Lanes],
        scratch: &mut Scratch,
    ) {
        let loops = broken.len();
        let reach = self.bulge.as_ref().map_or(self.inner, |bulge| bulge.arm + bulge.max_gap);
        let complement = match self.pairing {
            Pairing::WatsonCrick | Pairing::Wobble => true,
            Pairing::Identity | Pairing::Mirror => false,
        };
        let left =
            columns(simd, text, left as isize - reach as isize, reach, false, &mut scratch.left);
        let right =
            columns(simd, text, right as isize, loops + reach - 1, complement, &mut scratch.right);
        let arms = Arms::<V, P, WOBBLE> { simd, left, right };

        broken.fill(Lanes::default());
        arms.break_inner(0..self.inner, broken);
        let Some(bulge) = &self.bulge else { return };
        // The gap comes before the last two runs, before the last one, or later. Each case needs
        // a longer inner part than the one before, and a site fails if it fails in all three.
        scratch.masks.resize(4 * loops + 2 * bulge.max_gap, Lanes::default());
        let (outer, spare) = scratch.masks.split_at_mut(2 * loops);
        let outer = outer.as_chunks_mut().0;
        arms.break_outer(bulge, outer, spare.as_chunks_mut().0);
        let middle = (bulge.arm + 1 - 2 * RUN).max(self.inner);
        let late = (bulge.arm + 1 - RUN).max(self.inner);
        for (inner, [two_runs, _]) in broken.iter().zip(outer.iter_mut()) {
            two_runs.store(two_runs.load(simd) | inner.load(simd));
        }
        arms.break_inner(self.inner..middle, broken);
        for (inner, [so_far, last_run]) in broken.iter().zip(outer.iter_mut()) {
            so_far.store(so_far.load(simd) & (last_run.load(simd) | inner.load(simd)));
        }
        arms.break_inner(middle..late, broken);
        for (inner, [so_far, _]) in broken.iter_mut().zip(outer.iter()) {
            inner.store(inner.load(simd) & so_far.load(simd));
        }
    }
}

/// For each pivot of a block, the symbol at one distance from it, as `P` bit planes.
type Column<const P: usize> = [Lanes; P];

/// The columns that start at `start`, `start + 1`, and so on.
#[inline(always)]
fn columns<'s, V: Simd, S: Symbol, const P: usize>(
    simd: V,
    text: &[S],
    start: isize,
    count: usize,
    complement: bool,
    storage: &'s mut Vec<Lanes>,
) -> &'s [Column<P>] {
    let planes = bit_planes::<V, S, P>(simd, text, start, (BLOCK + count).div_ceil(64));
    storage.resize(count * P, Lanes::default());
    let columns = storage.as_chunks_mut::<P>().0;
    for (word, columns) in columns.chunks_mut(64).enumerate() {
        for (index, plane) in planes.iter().enumerate() {
            let flip = if complement && index == 1 { u64::MAX } else { 0 };
            let mut low = u64x4::from_slice(simd, &plane[word..word + 4]) ^ flip;
            let mut high = u64x4::from_slice(simd, &plane[word + 1..word + 5]) ^ flip;
            for column in columns.iter_mut() {
                column[index].store(low);
                (low, high) = (low >> 1 | high << 63, high >> 1);
            }
        }
    }
    columns
}

/// `words` words of each plane of the text from `start`. Outside the text they hold zeros.
#[inline(always)]
fn bit_planes<V: Simd, S: Symbol, const P: usize>(
    simd: V,
    text: &[S],
    start: isize,
    words: usize,
) -> [[u64; PLANE_WORDS]; P] {
    let lowest_bit = if P == 2 { 1 } else { 0 };
    let skipped = start.min(0).unsigned_abs();
    let inside = text.get(start.max(0).unsigned_abs()..).unwrap_or_default();
    let mut padded;
    let bytes = if size_of::<S>() == 1 && skipped == 0 && inside.len() >= 64 * words {
        bytemuck::cast_slice(inside)
    } else {
        padded = [0; 64 * PLANE_WORDS];
        for (byte, &symbol) in padded[skipped..64 * words].iter_mut().zip(inside) {
            *byte = u8::truncate(symbol.into());
        }
        &padded[..]
    };
    let mut planes = [[0; PLANE_WORDS]; P];
    for (word, bytes) in bytes.as_chunks::<64>().0[..words].iter().enumerate() {
        let halves: [[u16; 16]; 2] = bytemuck::cast(*bytes);
        for (index, plane) in planes.iter_mut().enumerate() {
            for half in halves.iter().rev() {
                let at_top = u16x16::load_array_ref(simd, half) << (7 - lowest_bit - index as u32);
                plane[word] =
                    plane[word] << 32 | at_top.bitcast::<i8x32<V>>().simd_lt(0).to_bitmask();
            }
        }
    }
    planes
}

/// The columns of both arms, in text order. The right ones hold partners.
struct Arms<'a, V, const P: usize, const WOBBLE: bool> {
    simd: V,
    left: &'a [Column<P>],
    right: &'a [Column<P>],
}

impl<V: Simd, const P: usize, const WOBBLE: bool> Arms<'_, V, P, WOBBLE> {
    /// `N` left columns from `depth` outward. They stay in registers while right ones slide past.
    #[inline(always)]
    fn load_left<const N: usize>(&self, depth: usize) -> [[u64x4<V>; P]; N] {
        let mut left = [[u64x4::splat(self.simd, 0); P]; N];
        let columns = &self.left[self.left.len() - depth - N..][..N];
        for (vectors, column) in left.iter_mut().zip(columns.iter().rev()) {
            for (vector, plane) in vectors.iter_mut().zip(column) {
                *vector = plane.load(self.simd);
            }
        }
        left
    }

    /// The pivots at which some column of `left` does not pair with its like in `right`.
    #[inline(always)]
    fn broken(&self, left: &[[u64x4<V>; P]], right: &[Column<P>]) -> u64x4<V> {
        let mut broken = u64x4::splat(self.simd, 0);
        for (left, right) in left.iter().zip(right) {
            let mut differ = u64x4::splat(self.simd, 0);
            for (&left, right) in left.iter().zip(right) {
                differ |= left ^ right.load(self.simd);
            }
            if WOBBLE {
                // G against T's partner, or T against G's: both bits differ, and the high one is set.
                differ &=
                    !((left[0] ^ right[0].load(self.simd)) & left[1] & !right[1].load(self.simd));
            }
            broken |= differ;
        }
        broken
    }

    /// Adds to each loop's mask the pivots at which one of the pairs `depths` fails.
    #[inline(always)]
    fn break_inner(&self, depths: Range<usize>, masks: &mut [Lanes]) {
        for depth in depths.clone().step_by(4) {
            match depths.end - depth {
                1 => self.break_pairs::<1>(depth, masks),
                2 => self.break_pairs::<2>(depth, masks),
                3 => self.break_pairs::<3>(depth, masks),
                _ => self.break_pairs::<4>(depth, masks),
            }
        }
    }

    #[inline(always)]
    fn break_pairs<const N: usize>(&self, depth: usize, masks: &mut [Lanes]) {
        let left = self.load_left::<N>(depth);
        for (mask, right) in masks.iter_mut().zip(self.right[depth..].array_windows::<N>()) {
            mask.store(mask.load(self.simd) | self.broken(&left, right));
        }
    }

    /// For each loop, the pivots at which no gap lets the arm's last two runs pair, and those at
    /// which none lets its last run pair.
    #[inline(always)]
    fn break_outer(&self, bulge: &Bulge, masks: &mut [[Lanes; 2]], spare: &mut [[Lanes; 2]]) {
        let (simd, depth) = (self.simd, bulge.arm - 2 * RUN);
        masks.fill([Lanes::ALL; 2]);
        if bulge.sides != Sides::Right {
            for gap in 1..bulge.max_gap + 1 {
                self.allow_runs(depth + gap, depth, masks);
            }
        }
        if bulge.sides != Sides::Left {
            // On the right only the sum of loop and gap matters, so each sum is tested once.
            spare.fill([Lanes::ALL; 2]);
            self.allow_runs(depth, depth + 1, spare);
            for ([two_runs, last_run], gaps) in masks.iter_mut().zip(spare.windows(bulge.max_gap)) {
                let (mut two, mut last) = (two_runs.load(simd), last_run.load(simd));
                for gap in gaps {
                    (two, last) = (two & gap[0].load(simd), last & gap[1].load(simd));
                }
                two_runs.store(two);
                last_run.store(last);
            }
        }
    }

    #[inline(always)]
    fn allow_runs(&self, left_depth: usize, right_depth: usize, masks: &mut [[Lanes; 2]]) {
        let left = self.load_left::<{ 2 * RUN }>(left_depth);
        let windows = self.right[right_depth..].array_windows::<{ 2 * RUN }>();
        for ([two_runs, last_run], right) in masks.iter_mut().zip(windows) {
            let last = self.broken(&left[RUN..], &right[RUN..]);
            last_run.store(last_run.load(self.simd) & last);
            two_runs.store(
                two_runs.load(self.simd) & (last | self.broken(&left[..RUN], &right[..RUN])),
            );
        }
    }
}
