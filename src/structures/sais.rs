//! Suffix sorting by induction (SA-IS) in O(n + σ) time.
//!
//! Nong, Zhang and Chan, "Two efficient algorithms for linear time suffix array construction",
//! IEEE Transactions on Computers, 2011.
//!
//! A suffix is *S* if it is smaller than the next one and *L* otherwise; an S suffix after an L
//! one is *LMS*. Given the LMS suffixes in order, two scans induce the order of all others. The
//! same two scans sort the pieces between LMS positions, and naming those pieces gives a text at
//! most half as long whose suffix array orders the LMS suffixes.
//!
//! No sentinel is needed, and no bit of an entry is borrowed, so a text may have 2³² − 1 symbols.

use std::hint::select_unpredictable;

use super::{Symbol, common_prefix};
use crate::error::{Error, Result};
use crate::runtime::{Interrupt, memory};

/// How many entries ahead of a scan their text is prefetched.
const LOOKAHEAD: usize = 24;

/// The starts of the suffixes of `text`, in lexicographic order.
///
/// Memory grows with the largest symbol, so number a sparse alphabet densely first.
///
/// ```
/// assert_eq!(sagp::structures::suffix_array(b"banana")?, [5, 3, 1, 0, 4, 2]);
/// # Ok::<(), sagp::Error>(())
/// ```
pub fn suffix_array<S: Symbol>(text: &[S]) -> Result<Vec<u32>> {
    let alphabet = text.iter().max().map_or(0, |largest| largest.index() + 1);
    sort_suffixes(text, alphabet, &Interrupt::default())
}

/// Every symbol is below `alphabet`.
pub(crate) fn sort_suffixes<S: Symbol>(
    text: &[S],
    alphabet: usize,
    interrupt: &Interrupt,
) -> Result<Vec<u32>> {
    Error::check_len(text.len(), u32::MAX as usize)?;
    let mut suffixes = memory::zeroed_to_scatter(text.len(), 1, interrupt)?;
    sort(text, alphabet, &mut suffixes, interrupt)?;
    Ok(suffixes)
}

/// `suffixes` comes zeroed. Zero also marks an empty slot, as suffix 0 induces nothing.
fn sort<S: Symbol>(
    text: &[S],
    alphabet: usize,
    suffixes: &mut [u32],
    interrupt: &Interrupt,
) -> Result<()> {
    if text.len() < 2 {
        return Ok(());
    }
    let lms = LmsPositions::new(text, interrupt)?;
    let mut buckets = Buckets::new(text, alphabet, interrupt)?;
    let tails = buckets.tails();
    lms.for_each(interrupt, |_, position| {
        let tail = &mut tails[text[position].index()];
        *tail -= 1;
        suffixes[*tail as usize] = position as u32;
    })?;
    induce_l(text, suffixes, buckets.heads(), interrupt)?;
    induce_s::<S, true>(text, suffixes, buckets.tails(), interrupt)?;

    let (front, reduced) = suffixes.split_at_mut(text.len() - lms.count);
    let names = name_pieces(text, &lms, front, reduced, interrupt)?;
    let sorted = &mut front[..lms.count];
    if names < lms.count {
        sorted.fill(0);
        sort(reduced, names, sorted, interrupt)?;
    } else {
        reduced.iter().zip(0..).for_each(|(&name, index)| sorted[name as usize] = index);
    }
    lms.for_each(interrupt, |index, position| reduced[index] = position as u32)?;
    for piece in sorted.chunks_mut(Interrupt::STRIDE) {
        interrupt.check()?;
        piece.iter_mut().for_each(|suffix| *suffix = reduced[*suffix as usize]);
    }

    suffixes[lms.count..].fill(0);
    let tails = buckets.tails();
    for rank in (0..lms.count).rev() {
        interrupt.check_at(rank)?;
        memory::prefetch(text, suffixes[rank.saturating_sub(LOOKAHEAD)] as usize);
        let position = std::mem::take(&mut suffixes[rank]);
        let tail = &mut tails[text[position as usize].index()];
        *tail -= 1;
        suffixes[*tail as usize] = position;
    }
    induce_l(text, suffixes, buckets.heads(), interrupt)?;
    induce_s::<S, false>(text, suffixes, buckets.tails(), interrupt)
}

/// Turns `sorted`, the LMS positions in the order of their pieces, into the pieces' names in text
/// order. Returns the number of names.
fn name_pieces<S: Symbol>(
    text: &[S],
    lms: &LmsPositions,
    spare: &mut [u32],
    sorted: &mut [u32],
    interrupt: &Interrupt,
) -> Result<usize> {
    // LMS positions are at least two apart, so half of one is a slot of its own.
    let (mut names, mut previous, mut previous_len) = (0, 0, 0);
    for (rank, &position) in sorted.iter().enumerate() {
        interrupt.check_at(rank)?;
        if let Some(&ahead) = sorted.get(rank + LOOKAHEAD) {
            memory::prefetch(text, ahead as usize);
            memory::prefetch(&lms.words, ahead as usize / 64);
            memory::prefetch(spare, ahead as usize / 2);
        }
        let position = position as usize;
        // The last piece runs into the end of the text, so it equals no other.
        let len = lms.after(position).map_or(0, |next| next + 1 - position);
        let window = |start: usize| &text[start..text.len().min(start + len + 7)];
        let same = (len == previous_len)
            & (len > 0)
            & (common_prefix(window(position), window(previous)) >= len);
        names += u32::from(!same);
        spare[position / 2] = names - 1;
        (previous, previous_len) = (position, len);
    }
    lms.for_each(interrupt, |index, position| sorted[index] = spare[position / 2])?;
    Ok(names as usize)
}

/// Places each L suffix when the scan reaches the suffix after it.
///
/// Whether an entry induces is a coin toss, so one that does not is written over itself instead.
fn induce_l<S: Symbol>(
    text: &[S],
    suffixes: &mut [u32],
    heads: &mut [u32],
    interrupt: &Interrupt,
) -> Result<()> {
    let last = text.len() - 1;
    let head = &mut heads[text[last].index()];
    suffixes[*head as usize] = last as u32;
    *head += 1;
    for rank in 0..suffixes.len() {
        interrupt.check_at(rank)?;
        prefetch_for(text, suffixes, heads, rank + 2 * LOOKAHEAD, rank + LOOKAHEAD);
        let position = suffixes[rank];
        if position == 0 {
            continue;
        }
        let (before, first) = (text[position as usize - 1], text[position as usize]);
        let (induces, head) = (before >= first, &mut heads[before.index()]);
        suffixes[select_unpredictable(induces, *head as usize, rank)] =
            position - u32::from(induces);
        *head += u32::from(induces);
    }
    Ok(())
}

/// Places each S suffix likewise, scanning backward. With `GATHER`, the part already scanned is
/// given up to collect the LMS positions, in order, at the end.
fn induce_s<S: Symbol, const GATHER: bool>(
    text: &[S],
    suffixes: &mut [u32],
    tails: &mut [u32],
    interrupt: &Interrupt,
) -> Result<()> {
    let mut gathered_from = suffixes.len();
    for rank in (0..suffixes.len()).rev() {
        interrupt.check_at(rank)?;
        prefetch_for(
            text,
            suffixes,
            tails,
            rank.wrapping_sub(2 * LOOKAHEAD),
            rank.wrapping_sub(LOOKAHEAD),
        );
        let position = suffixes[rank];
        if position == 0 {
            continue;
        }
        let (before, first) = (text[position as usize - 1], text[position as usize]);
        let is_s = rank >= tails[first.index()] as usize;
        let induces = before.index() < first.index() + usize::from(is_s);
        let tail = &mut tails[before.index()];
        *tail -= u32::from(induces);
        suffixes[select_unpredictable(induces, *tail as usize, rank)] =
            position - u32::from(induces);
        if GATHER {
            suffixes[gathered_from - 1] = position;
            gathered_from -= usize::from(is_s & !induces);
        }
    }
    Ok(())
}

/// Prefetches the text of the entry at `far`, and for a large alphabet the bucket of that at
/// `near`.
#[inline(always)]
fn prefetch_for<S: Symbol>(text: &[S], suffixes: &[u32], cursors: &[u32], far: usize, near: usize) {
    let before = |rank: usize| Some((*suffixes.get(rank)? as usize).wrapping_sub(1));
    if let Some(position) = before(far) {
        memory::prefetch(text, position);
    }
    if size_of::<S>() > 1
        && let Some(symbol) = before(near).and_then(|position| text.get(position))
    {
        memory::prefetch(cursors, symbol.index());
    }
}

/// Where the suffixes that start with each symbol go.
struct Buckets {
    borders: Vec<u32>,
    cursors: Vec<u32>,
}

impl Buckets {
    fn new<S: Symbol>(text: &[S], alphabet: usize, interrupt: &Interrupt) -> Result<Self> {
        let mut borders = memory::zeroed::<u32>(alphabet + 1)?;
        for piece in text.chunks(Interrupt::STRIDE) {
            interrupt.check()?;
            piece.iter().for_each(|symbol| borders[symbol.index() + 1] += 1);
        }
        (1..borders.len()).for_each(|symbol| borders[symbol] += borders[symbol - 1]);
        Ok(Self { borders, cursors: memory::zeroed(alphabet)? })
    }

    fn heads(&mut self) -> &mut [u32] {
        self.cursors.copy_from_slice(&self.borders[..self.borders.len() - 1]);
        &mut self.cursors
    }

    fn tails(&mut self) -> &mut [u32] {
        self.cursors.copy_from_slice(&self.borders[1..]);
        &mut self.cursors
    }
}

/// The LMS positions, one bit each.
struct LmsPositions {
    words: Vec<u64>,
    count: usize,
}

impl LmsPositions {
    fn new<S: Symbol>(text: &[S], interrupt: &Interrupt) -> Result<Self> {
        let mut words = memory::zeroed::<u64>(text.len().div_ceil(64))?;
        let (mut next, mut next_is_s) = (0, false);
        for (index, (word, symbols)) in words.iter_mut().zip(text.chunks(64)).enumerate().rev() {
            interrupt.check_at(index)?;
            for symbol in symbols.iter().rev() {
                (next, next_is_s) =
                    (symbol.index(), symbol.index() < next + usize::from(next_is_s));
                *word = *word << 1 | u64::from(next_is_s);
            }
        }
        let (mut previous_is_s, mut count) = (1, 0);
        for word in &mut words {
            (*word, previous_is_s) = (*word & !(*word << 1 | previous_is_s), *word >> 63);
            count += word.count_ones() as usize;
        }
        Ok(Self { words, count })
    }

    /// Visits each position, with the number of those before it.
    #[inline]
    fn for_each(&self, interrupt: &Interrupt, mut visit: impl FnMut(usize, usize)) -> Result<()> {
        let mut visited = 0;
        for (index, mut word) in self.words.iter().copied().enumerate() {
            interrupt.check_at(64 * index)?;
            while word != 0 {
                visit(visited, 64 * index + word.trailing_zeros() as usize);
                visited += 1;
                word &= word - 1;
            }
        }
        Ok(())
    }

    #[inline]
    fn after(&self, position: usize) -> Option<usize> {
        let (index, above) = (position / 64, self.words[position / 64] >> (position % 64) >> 1);
        if above != 0 {
            return Some(position + 1 + above.trailing_zeros() as usize);
        }
        let index = index + 1 + self.words[index + 1..].iter().position(|&word| word != 0)?;
        Some(64 * index + self.words[index].trailing_zeros() as usize)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{config, families, texts};

    fn by_comparison<S: Ord>(text: &[S]) -> Vec<u32> {
        let mut suffixes = Vec::from_iter(0..text.len() as u32);
        suffixes.sort_by_key(|&start| &text[start as usize..]);
        suffixes
    }

    proptest! {
        #![proptest_config(config(1000))]

        #[test]
        fn sorts_bytes(text in texts(400)) {
            prop_assert_eq!(suffix_array(&text)?, by_comparison(&text));
        }

        #[test]
        fn sorts_integers(text in prop::collection::vec(prop_oneof![0..2u32, 0..1000u32], 0..300)) {
            prop_assert_eq!(suffix_array(&text)?, by_comparison(&text));
        }
    }

    #[test]
    fn agrees_with_libsais() {
        for (name, text) in families(100_000) {
            let built = libsais::SuffixArrayConstruction::for_text(&text).in_owned_buffer32();
            let expected = built.single_threaded().run().unwrap().into_vec();
            let ours = suffix_array(&text).unwrap();
            assert!(ours.iter().map(|&start| start as i32).eq(expected), "{name}");
        }
    }
}
