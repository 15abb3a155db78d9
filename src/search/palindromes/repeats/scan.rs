//! Tests every site, 32 centres at a time.
//!
//! The sites around one centre share their pairs. So a running sum of mismatches, outward from
//! the centre, gives each site its count by one subtraction, whatever the arm and the mismatches.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::u8x32;

use super::Bounds;
use super::classes::LANES;
use super::judge::Judge;
use crate::error::Result;
use crate::structures::Symbol;

/// Loop lengths in one pass, so that its sums stay in the first-level cache. It must be even.
pub(super) const LOOP_GROUP: usize = 512;
/// Sites of a centre that are tested together.
const UNROLL: usize = 8;

/// How many positions of an arm are counted. More would rule out hardly any more sites.
pub(super) fn depth(bounds: &Bounds) -> usize {
    bounds.min_arm.min(24 + 4 * bounds.max_mismatches)
}

/// For each lane, a count of mismatches, which may wrap.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Sums([u8; LANES]);

/// One thread's working memory.
#[derive(Default)]
pub(super) struct Scratch {
    /// The classes of the left arms, and the partners of the right arms, in text order.
    left: Vec<[u8; LANES]>,
    right: Vec<[u8; LANES]>,
    /// Even and odd loops have different centres.
    sums: [Vec<Sums>; 2],
}

/// Offers `judge` the sites of its stretch that may have a stem.
#[inline(always)]
pub(super) fn scan<V: Simd, S: Symbol>(
    judge: &mut Judge<V, S>,
    loop_group: usize,
    scratch: &mut Scratch,
) -> Result<()> {
    let (depth, pivots) = (depth(&judge.bounds), judge.pending.pivots());
    let loops_end = judge.loops().end.min(judge.record_at(pivots.end - 1).end - pivots.start);
    let (text, classifier, margin) = (judge.extender.text, judge.classifier, depth + LANES);
    let Scratch { left, right, sums } = scratch;
    left.resize((margin + pivots.len()).div_ceil(LANES) + 1, [0; LANES]);
    classifier.translate::<S, false>(text, pivots.start.wrapping_sub(margin), left);
    for sums in sums.iter_mut() {
        sums.resize(loop_group.min(loops_end) + depth + 1, Sums::default());
    }
    for first in (judge.loops().start..loops_end).step_by(loop_group) {
        if first >= judge.loops().end {
            break;
        }
        let (pivots, steps) =
            (judge.pending.pivots(), loop_group.min(loops_end - first).div_ceil(2));
        right.resize((pivots.len() + 2 * steps + margin).div_ceil(LANES), [0; LANES]);
        classifier.translate::<S, true>(text, (pivots.start + first).wrapping_sub(1), right);
        // At step `t`, lane `j` has the pivot `pivots.start + offset + j - t`.
        for offset in (0..pivots.len() + steps - 1).step_by(LANES) {
            let steps = (offset + 1).saturating_sub(pivots.len())..steps.min(offset + LANES);
            // The sums start one step early, at the pair that would close the loop further.
            let left = &left.as_flattened()[..margin + offset - steps.start + LANES];
            let right = &right.as_flattened()[offset + steps.start..];
            let len = steps.len() + depth + 1;
            let counts = sums.each_mut().map(|sums| &mut sums[1..len]);
            match classifier.is_identity {
                true => add_up::<V, true>(classifier.simd, left, right, counts),
                false => add_up::<V, false>(classifier.simd, left, right, counts),
            }
            for (loop_len, sums) in (first + 2 * steps.start..).zip(&*sums) {
                offer_passing(
                    judge,
                    (pivots.start + offset - steps.start, loop_len),
                    &sums[..len],
                    depth,
                )?;
            }
        }
        judge.extender.pace.spend((pivots.len() + steps) * (steps + depth) / LANES)?;
    }
    Ok(())
}

/// Counts the mismatches so far, at each step back from the end of `left` and on through `right`:
/// from its first symbol, and from its second.
#[inline(always)]
fn add_up<V: Simd, const IDENTITY: bool>(
    simd: V,
    left: &[u8],
    right: &[u8],
    [near, far]: [&mut [Sums]; 2],
) {
    let lefts = left[left.len() + 1 - LANES - near.len()..].array_windows::<LANES>().rev();
    let rights = right[1..near.len() + LANES].array_windows::<LANES>();
    let (mut totals, mut previous) =
        ([u8x32::splat(simd, 0); 2], u8x32::from_slice(simd, &right[..LANES]));
    for ((near, far), (left, right)) in near.iter_mut().zip(far).zip(lefts.zip(rights)) {
        let (left, right) = (u8x32::load_array_ref(simd, left), u8x32::load_array_ref(simd, right));
        for (total, right) in totals.iter_mut().zip([previous, right]) {
            let unpaired = if IDENTITY { !left.simd_eq(right) } else { (left & right).simd_eq(0) };
            *total -= unpaired.to_vector().bitcast::<u8x32<V>>();
        }
        totals[0].store_array(&mut near.0);
        totals[1].store_array(&mut far.0);
        previous = right;
    }
}

/// `site` is that of the first lane at the first step. The position inside it lies between the
/// first two `sums`, and its own positions between the next.
#[inline(always)]
fn offer_passing<V: Simd, S: Symbol>(
    judge: &mut Judge<V, S>,
    site: (usize, usize),
    sums: &[Sums],
    depth: usize,
) -> Result<()> {
    let (simd, allowed) = (judge.classifier.simd, judge.bounds.max_mismatches as u8);
    let (inner, outer) = (&sums[1..sums.len() - depth], &sums[1 + depth..]);
    let groups = inner.as_chunks::<UNROLL>().0.iter().zip(outer.as_chunks::<UNROLL>().0);
    for (group, (inner, outer)) in groups.enumerate() {
        let mut fewest = u8x32::splat(simd, u8::MAX);
        for (inner, outer) in inner.iter().zip(outer) {
            fewest = fewest.min(outer.load(simd) - inner.load(simd));
        }
        if fewest.simd_le(allowed).any_true() {
            offer_steps(judge, site, sums, depth, group * UNROLL..(group + 1) * UNROLL)?;
        }
    }
    offer_steps(judge, site, sums, depth, inner.len() / UNROLL * UNROLL..inner.len())
}

#[inline(always)]
fn offer_steps<V: Simd, S: Symbol>(
    judge: &mut Judge<V, S>,
    (pivot, loop_len): (usize, usize),
    sums: &[Sums],
    depth: usize,
    steps: Range<usize>,
) -> Result<()> {
    let (simd, allowed) = (judge.classifier.simd, judge.bounds.max_mismatches as u8);
    // Wide symbols that differ can look alike here, and so can a loop's ends.
    let sees_all = size_of::<S>() == 1 || !judge.classifier.is_identity;
    for step in steps {
        let (before, loop_len) = (sums[step + 1].load(simd), loop_len + 2 * step);
        let mut passing =
            (sums[step + 1 + depth].load(simd) - before).simd_le(allowed).to_bitmask();
        if passing == 0 {
            continue;
        }
        passing &= sums[step + 2].load(simd).simd_eq(before).to_bitmask();
        if sees_all && judge.bounds.room(loop_len) > 0 {
            passing &= !sums[step].load(simd).simd_eq(before).to_bitmask();
        }
        while passing != 0 {
            judge
                .offer((pivot + passing.trailing_zeros() as usize).wrapping_sub(step), loop_len)?;
            passing &= passing - 1;
        }
    }
    Ok(())
}

impl Sums {
    #[inline(always)]
    fn load<V: Simd>(&self, simd: V) -> u8x32<V> {
        u8x32::load_array_ref(simd, &self.0)
    }
}
