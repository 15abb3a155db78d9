//! Gives a left and a right seed the same hash if they pair.

use fearless_simd::prelude::*;
use fearless_simd::u8x32;

use super::shape::{MAX_HELIX, MAX_STRIDE, Shape};
use crate::pairing::Paired;
use crate::runtime::vectors::vectorized;
use crate::search::palindromes::repeats::classes::{Classifier, LANES};
use crate::structures::Symbol;

/// Seeds that are hashed together, and whose places in a table are then fetched together.
pub(super) const BATCH: usize = 256;

/// What N counts as in a right seed, so that it does not match N in a left one.
const INERT_PARTNER: u8 = 0x33;
const WORD: usize = size_of::<u64>();
const VECTORS: usize = (BATCH * MAX_STRIDE + MAX_HELIX).div_ceil(LANES) + 2;

/// Vectors fold each seed into one word, whatever its length, and a multiplication mixes that.
pub(super) struct Hasher<'t, S> {
    text: Paired<'t, S>,
    shape: Shape,
    vectors: bool,
    classes: [[u8; LANES]; VECTORS],
    folded: [[u8; LANES]; VECTORS],
}

impl<'t, S: Symbol> Hasher<'t, S> {
    pub fn new(text: Paired<'t, S>, shape: Shape, vectors: bool) -> Self {
        Self { text, shape, vectors, classes: [[0; LANES]; VECTORS], folded: [[0; LANES]; VECTORS] }
    }

    /// The hashes of `count` left or right seeds, the first of which starts at `start`, and
    /// whether each has two ends that can pair. The others are not worth a place.
    #[inline(always)]
    pub fn hashes<const RIGHT: bool>(
        &mut self,
        start: usize,
        count: usize,
    ) -> impl Iterator<Item = (u64, bool)> {
        let stride = if RIGHT { self.shape.right_stride } else { self.shape.left_stride };
        let (len, is_identity) = (self.shape.seed_len(), self.text.rule.is_identity());
        self.fold::<RIGHT>(start, count * stride);
        let (classes, folded) = (self.classes.as_flattened(), self.folded.as_flattened());
        let surplus = 8 * WORD.saturating_sub(len);
        (0..count).map(move |index| {
            let place = index * stride;
            let word = *folded[place..].first_chunk().expect("a vector more was folded");
            let word = match RIGHT {
                true => u64::from_le_bytes(word) & u64::MAX >> surplus,
                false => u64::from_be_bytes(word) >> surplus,
            };
            let product =
                u128::from(word ^ word >> 29 ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
            let can_pair = is_identity | (classes[place].min(classes[place + len - 1]) != 0);
            (product as u64 ^ (product >> 64) as u64, can_pair)
        })
    }

    /// For `starts` seeds from `start`, adds up their words, outward from the loop.
    #[inline(never)]
    fn fold<const RIGHT: bool>(&mut self, start: usize, starts: usize) {
        let last_word = self.shape.seed_len().saturating_sub(WORD);
        let folded = &mut self.folded[..(starts + WORD).div_ceil(LANES)];
        let classes = &mut self.classes[..folded.len() + last_word.div_ceil(LANES)];
        vectorized!(self.vectors, |simd| {
            Classifier::new(simd, self.text.rule).translate::<S, RIGHT>(self.text, start, classes);
            folded.fill([0; LANES]);
            let is_marked = RIGHT && !self.text.rule.is_identity();
            let inert = u8x32::splat(simd, if is_marked { INERT_PARTNER } else { 0 });
            for depth in (0..last_word).step_by(WORD).chain([last_word]) {
                let words =
                    &classes.as_flattened()[if RIGHT { depth } else { last_word - depth }..];
                for (sums, words) in folded.iter_mut().zip(words.as_chunks().0) {
                    let so_far = u8x32::load_array_ref(simd, sums);
                    let twice = so_far + so_far;
                    let words = u8x32::load_array_ref(simd, words);
                    let words = words.simd_eq(0).select(inert, words);
                    (twice + twice + so_far + words).store_array(sums);
                }
            }
        });
    }
}
