//! Counts the ties of a frequent word in a table of short words, without looking at any of them.
//!
//! Just before an N or a masked base a pattern has only a few symbols, and up to a quarter of the
//! text ties. Reading all their entries for each such site would be quadratic: the masked fly
//! would take many times as long. But neighbouring sites allow nearly the same suffixes. So a
//! thread keeps a count of how the allowed suffixes start, and for each query adds or takes away
//! only the suffixes by which its allowed set differs from the last one's.
//!
//! It cannot change an answer: when the table is read, it covers exactly the allowed suffixes.

use std::ops::Range;

use super::meter::Metered;
use super::single::SingleLookup;
use crate::error::Result;
use crate::runtime::{Interrupt, memory};
use crate::search::sagps::unbounded::packed::{MAX_WORD_BITS, PackedText, top_bits};

/// The bits of the longest words in each of two tables. A word's count is a sum over all the longer
/// words that start with it, which for the shortest words would be slow in the large table.
const TABLE_BITS: [usize; 2] = [8, MAX_WORD_BITS];
/// For every so many entries that are read instead, the counts may move by one position. That costs
/// about half as much as reading them.
const ENTRIES_PER_MOVE: usize = 4;

/// How the last `covered` suffixes of a strand start.
#[derive(Default)]
pub(super) struct WordCounts {
    /// Each suffix counts once, at the [`place_of`] its first few symbols, or of fewer if its
    /// stretch ends sooner. A word's count is the sum over all the words that start with it.
    counts: Vec<u32>,
    covered: usize,
    /// How long a move the queries have earned since the table was last used.
    credit: usize,
}

/// Where the word that is the first `bits` of `window` is counted. A one before its bits tells it
/// from words of other lengths.
#[inline(always)]
fn place_of(window: u64, bits: usize) -> usize {
    1 << bits | top_bits(window, bits)
}

impl SingleLookup<'_, '_> {
    /// Counts the allowed occurrences of the pattern's first `len` symbols, or returns `None` if it
    /// is quicker to read `to_read` entries.
    pub(super) fn count_frequent_word(
        &mut self,
        len: usize,
        to_read: usize,
    ) -> Metered<Option<usize>> {
        let (tuning, text) = (&self.trie.tuning, self.pattern.text);
        let bits = len * text.width;
        if to_read <= tuning.max_untabled || bits > MAX_WORD_BITS {
            return Ok(None);
        }
        let size = usize::from(bits > TABLE_BITS[0]);
        let max_len = text.symbols(TABLE_BITS[size]);
        let allowed = self.trie.allowed_positions(self.request.query);
        // A long stem makes the allowed set jump. So the table is moved only when going without it
        // has cost more than the move will.
        let table = &mut self.word_counts[size];
        table.credit += to_read / ENTRIES_PER_MOVE;
        let has_paid = table.credit >= table.covered.abs_diff(allowed.len());
        if !has_paid || !tuning.switches.word_counts.is_on() {
            return Ok(None);
        }
        table.credit = 0;
        while self.word_counts[size].covered != allowed.len() {
            let moved = self.word_counts[size].move_toward(self.text, allowed.clone(), max_len)?;
            // Every thread moves tables of its own along the whole text, so each is charged only
            // its share.
            self.spend(moved.div_ceil(self.trie.threads))?;
        }
        tuning.switches.word_counts.note();
        let place = place_of(text.window(self.pattern.position, 0), bits);
        let more_bits = (0..=max_len - len).map(|more| more * text.width);
        Ok(Some(more_bits.map(|more| self.word_counts[size].sum(place, more)).sum()))
    }
}

impl WordCounts {
    /// The sum over the words that are `more` bits longer than that at `place`, and start with it.
    fn sum(&self, place: usize, more: usize) -> usize {
        // A table that has never covered a suffix has no counts yet.
        let counts = self.counts.get(place << more..(place + 1) << more).unwrap_or_default();
        counts.iter().sum::<u32>() as usize
    }

    /// Comes nearer to covering `goal`, an end of the strand, with words of up to `max_len`
    /// symbols. Returns by how many positions, which are few enough not to delay an interrupt.
    fn move_toward(
        &mut self,
        text: &PackedText,
        goal: Range<usize>,
        max_len: usize,
    ) -> Result<usize> {
        let bits = text.bits();
        if self.counts.is_empty() {
            self.counts = memory::zeroed(2 << (max_len * bits.width))?;
        }
        let from = goal.end - self.covered;
        let to = goal.start.clamp(from.saturating_sub(Interrupt::STRIDE), from + Interrupt::STRIDE);
        let (passed, change) = if to < from { (to..from, 1) } else { (from..to, -1) };
        let counts = &mut self.counts[..];
        for (part, stretch_end) in text.stretches.within(passed.clone()) {
            for position in part {
                let len = max_len.min(stretch_end - position);
                let count = &mut counts[place_of(bits.window(position, 0), len * bits.width)];
                debug_assert!(change > 0 || *count > 0, "only a counted suffix is taken away");
                *count = count.wrapping_add_signed(change);
            }
        }
        self.covered = goal.end - to;
        Ok(passed.len())
    }
}
