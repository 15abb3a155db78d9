//! Rules out sites 256 pivots at a time, with one bit per pivot.
//!
//! The sieve sees a few bits of each symbol and ignores the ends of the text, so it may keep a site
//! that has no hit, but never drops one that has. Two bits of an ASCII letter tell the bases apart
//! in either case, with U as T: A is 00, C is 01, T is 10 and G is 11.

use std::array::from_fn;
use std::ops::{BitAnd, BitOr, BitXor, Not, Range};

use crate::text::Symbol;
use crate::{Options, Pairing, Side, Sides};

/// The pivots in a block.
pub(super) const BLOCK: usize = 256;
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

/// A bit for each pivot of a block. The compiler turns its operators into vector code.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Lanes(pub [u64; BLOCK / 64]);

macro_rules! lane_operators {
    ($($trait:ident $method:ident),*) => {$(
        impl $trait for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let ([a, b, c, d], [w, x, y, z]) = (self.0, other.0);
                Self([a.$method(w), b.$method(x), c.$method(y), d.$method(z)])
            }
        }
    )*};
}

lane_operators!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for Lanes {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::ALL
    }
}

impl Lanes {
    const ALL: Self = Self([u64::MAX; BLOCK / 64]);
}

/// A condition that every site with a result meets.
pub(super) struct Sieve {
    pairing: Pairing,
    /// This many pairs lie next to the loop.
    inner: usize,
    bulge: Option<Bulge>,
    #[cfg(target_arch = "x86_64")]
    avx2: bool,
}

/// There are `arm` pairs, broken once by a gap of at most `max_gap`.
struct Bulge {
    arm: usize,
    max_gap: usize,
    sides: Sides,
}

/// One thread's working memory.
#[derive(Default)]
pub(super) struct Scratch {
    left: Vec<Lanes>,
    right: Vec<Lanes>,
    masks: Vec<Lanes>,
}

impl Sieve {
    /// Keeps the sites whose stem has `min_radius` pairs.
    pub fn for_stems(pairing: Pairing, min_radius: usize, vectors: bool) -> Self {
        let _ = vectors;
        Self {
            pairing,
            inner: min_radius.min(MAX_INNER),
            bulge: None,
            #[cfg(target_arch = "x86_64")]
            avx2: vectors && is_x86_feature_detected!("avx2"),
        }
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

    /// Sets `kept[i]` to the pivots of the block at `pivot` that pass with a loop of `min_loop + i`.
    pub fn mark<S: Symbol>(
        &self,
        text: &[S],
        pivot: usize,
        min_loop: usize,
        kept: &mut [Lanes],
        scratch: &mut Scratch,
    ) {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            #[allow(unsafe_code)]
            // SAFETY: `avx2` is set only if the processor has AVX2.
            return unsafe { self.mark_avx2(text, pivot, min_loop, kept, scratch) };
        }
        self.mark_portably(text, pivot, min_loop, kept, scratch);
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn mark_avx2<S: Symbol>(
        &self,
        text: &[S],
        pivot: usize,
        min_loop: usize,
        kept: &mut [Lanes],
        scratch: &mut Scratch,
    ) {
        self.mark_portably(text, pivot, min_loop, kept, scratch);
    }

    #[inline(always)]
    fn mark_portably<S: Symbol>(
        &self,
        text: &[S],
        pivot: usize,
        min_loop: usize,
        kept: &mut [Lanes],
        scratch: &mut Scratch,
    ) {
        for (group, kept) in kept.chunks_mut(LOOP_GROUP).enumerate() {
            let right = pivot + min_loop + group * LOOP_GROUP;
            match self.pairing {
                Pairing::Identity => self.pass::<S, 4, false>(text, pivot, right, kept, scratch),
                Pairing::Wobble => self.pass::<S, 2, true>(text, pivot, right, kept, scratch),
                _ => self.pass::<S, 2, false>(text, pivot, right, kept, scratch),
            }
        }
    }

    /// Sieves the sites whose arms start before `pivot` and at `right + i`, on `P` bits a symbol.
    #[inline(always)]
    fn pass<S: Symbol, const P: usize, const WOBBLE: bool>(
        &self,
        text: &[S],
        pivot: usize,
        right: usize,
        kept: &mut [Lanes],
        scratch: &mut Scratch,
    ) {
        let loops = kept.len();
        let reach = self.bulge.as_ref().map_or(self.inner, |bulge| bulge.arm + bulge.max_gap);
        let complement = matches!(self.pairing, Pairing::WatsonCrick | Pairing::Wobble);
        let left =
            columns::<S, P>(text, pivot as isize - reach as isize, reach, false, &mut scratch.left);
        left.reverse();
        let right =
            columns(text, right as isize, loops + reach - 1, complement, &mut scratch.right);
        let arms = Arms::<P, WOBBLE> { left, right };

        kept.fill(Lanes::default());
        let broken = kept;
        arms.break_inner(0..self.inner, broken);
        if let Some(bulge) = &self.bulge {
            // The gap comes before the last two runs, before the last one, or later. Each case
            // needs a longer inner part than the one before.
            scratch.masks.resize(4 * loops + 2 * bulge.max_gap, Lanes::default());
            let (outer, spare) = scratch.masks.split_at_mut(2 * loops);
            let outer = outer.as_chunks_mut().0;
            arms.break_outer(bulge, outer, spare.as_chunks_mut().0);
            let middle = (bulge.arm + 1 - 2 * RUN).max(self.inner);
            let late = (bulge.arm + 1 - RUN).max(self.inner);
            for (&inner, [two_runs, _]) in broken.iter().zip(outer.iter_mut()) {
                *two_runs = *two_runs | inner;
            }
            arms.break_inner(self.inner..middle, broken);
            for (&inner, [both_cases, last_run]) in broken.iter().zip(outer.iter_mut()) {
                *both_cases = *both_cases & (*last_run | inner);
            }
            arms.break_inner(middle..late, broken);
            for (inner, &[both_cases, _]) in broken.iter_mut().zip(outer.iter()) {
                *inner = *inner & both_cases;
            }
        }
        for lanes in broken {
            *lanes = !*lanes;
        }
    }
}

/// For each pivot of a block, the symbol at one distance from it, as `P` bit planes.
type Column<const P: usize> = [Lanes; P];

/// The columns that start at `start`, `start + 1`, and so on.
#[inline(always)]
fn columns<'s, S: Symbol, const P: usize>(
    text: &[S],
    start: isize,
    count: usize,
    complement: bool,
    storage: &'s mut Vec<Lanes>,
) -> &'s mut [Column<P>] {
    let mut planes = bit_planes::<S, P>(text, start, (BLOCK + count).div_ceil(64));
    if complement {
        planes[1] = planes[1].map(u64::not);
    }
    storage.resize(count * P, Lanes::default());
    let columns = storage.as_chunks_mut::<P>().0;
    for (word, columns) in columns.chunks_mut(64).enumerate() {
        for (index, plane) in planes.iter().enumerate() {
            let low: [u64; 4] = from_fn(|lane| plane[word + lane]);
            let high: [u64; 4] = from_fn(|lane| plane[word + lane + 1] << 1);
            for (shift, column) in columns.iter_mut().enumerate() {
                column[index] =
                    Lanes(from_fn(|lane| low[lane] >> shift | high[lane] << (63 - shift)));
            }
        }
    }
    columns
}

/// `words` words of each plane of the text from `start`. Outside the text they hold zeros.
#[inline(always)]
fn bit_planes<S: Symbol, const P: usize>(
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
        let quarters: [wide::u16x8; 4] = bytemuck::cast(*bytes);
        for (index, plane) in planes.iter_mut().enumerate() {
            for (quarter, &bytes) in quarters.iter().enumerate() {
                let at_top: wide::i8x16 = bytemuck::cast(bytes << (7 - lowest_bit - index as u32));
                plane[word] |= u64::from(at_top.to_bitmask()) << (16 * quarter);
            }
        }
    }
    planes
}

/// The columns of both arms, outward from the shortest loop. The right ones hold partners.
struct Arms<'a, const P: usize, const WOBBLE: bool> {
    left: &'a [Column<P>],
    right: &'a [Column<P>],
}

impl<const P: usize, const WOBBLE: bool> Arms<'_, P, WOBBLE> {
    /// The pivots at which some column of `left` does not pair with its like in `right`.
    #[inline(always)]
    fn broken(left: &[Column<P>], right: &[Column<P>]) -> Lanes {
        let mut broken = Lanes::default();
        for (left, right) in left.iter().zip(right) {
            let mut differ = Lanes::default();
            for plane in 0..P {
                differ = differ | (left[plane] ^ right[plane]);
            }
            if WOBBLE {
                // G against T's partner, or T against G's: both bits differ, and the high one is set.
                differ = differ & !((left[0] ^ right[0]) & left[1] & !right[1]);
            }
            broken = broken | differ;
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

    /// With `N` known, the left columns stay in registers while the right ones slide past.
    #[inline(always)]
    fn break_pairs<const N: usize>(&self, depth: usize, masks: &mut [Lanes]) {
        let left: [_; N] = from_fn(|i| self.left[depth + i]);
        for (mask, right) in masks.iter_mut().zip(self.right[depth..].array_windows::<N>()) {
            *mask = *mask | Self::broken(&left, right);
        }
    }

    /// For each loop, the pivots at which no gap lets the arm's last two runs pair, and those at
    /// which none lets its last run pair.
    #[inline(always)]
    fn break_outer(&self, bulge: &Bulge, masks: &mut [[Lanes; 2]], spare: &mut [[Lanes; 2]]) {
        let depth = bulge.arm - 2 * RUN;
        masks.fill([Lanes::ALL; 2]);
        if bulge.sides.each().contains(&Side::Left) {
            for gap in 1..=bulge.max_gap {
                self.allow_runs(depth + gap, depth, masks);
            }
        }
        if bulge.sides.each().contains(&Side::Right) {
            // On the right only the sum of loop and gap matters, so each sum is tested once.
            spare.fill([Lanes::ALL; 2]);
            self.allow_runs(depth, depth + 1, spare);
            for (mask, gaps) in masks.iter_mut().zip(spare.windows(bulge.max_gap)) {
                *mask = gaps.iter().fold(*mask, |[a, b], &[c, d]| [a & c, b & d]);
            }
        }
    }

    #[inline(always)]
    fn allow_runs(&self, left_depth: usize, right_depth: usize, masks: &mut [[Lanes; 2]]) {
        let left: [_; 2 * RUN] = from_fn(|i| self.left[left_depth + i]);
        let windows = self.right[right_depth..].array_windows::<{ 2 * RUN }>();
        for ([two_runs, last_run], right) in masks.iter_mut().zip(windows) {
            let last = Self::broken(&left[RUN..], &right[RUN..]);
            *last_run = *last_run & last;
            *two_runs = *two_runs & (last | Self::broken(&left[..RUN], &right[..RUN]));
        }
    }
}
