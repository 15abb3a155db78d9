//! Matches so short that much of the text ties, as before every masked base or N.
//!
//! Their ties are spread over many leaves. So they are listed, or the nearest is found, by scanning
//! the packed text; and they are counted in a table that follows the search along the text.

use std::ops::Range;

use super::meter::Metered;
use super::single::Lookup;
use super::table::top_bits;
use crate::error::Result;
use crate::runtime::vectors::vectorized;
use crate::runtime::{Interrupt, memory};
use crate::search::sagps::ties::Want;
use crate::search::sagps::unbounded::packed::Packed;

/// The bits of the longest words in each of two [`WordCounts`]. The small one spares the shortest
/// words a long sum.
pub(super) const WORD_BITS: [usize; 2] = [8, 16];
/// Listing by a scan pays if at least one position in this many ties.
const MAX_SPACING: usize = 256;

/// How the last `covered` suffixes of a strand start.
#[derive(Default)]
pub(super) struct WordCounts {
    /// Each suffix counts once, at its first bits with a one before them. A suffix that is cut
    /// short has fewer bits.
    counts: Vec<u32>,
    covered: usize,
    /// What the queries since the table last moved would cost without it.
    credit: usize,
}

impl Lookup<'_, '_> {
    /// Whether the ties of the pattern's first `len` symbols are best sought in the text.
    #[inline(always)]
    pub(super) fn is_frequent(&mut self, len: usize) -> bool {
        let (text, bits) = (self.pattern.text, len * self.pattern.text.width);
        if len > self.max_scanned || len < self.longest {
            return false;
        }
        let (table, allowed) = (self.table, self.allowed_span().len());
        let frequency = table.frequency(text.window(self.pattern.position, 0), bits);
        frequency > self.trie.limits.frequent
            && match self.request.want {
                Want::All => frequency * MAX_SPACING > table.entries.len(),
                Want::Shortest => 8 * frequency * frequency > table.entries.len(),
                Want::Count => {
                    let counts = &mut self.word_counts[usize::from(bits > WORD_BITS[0])];
                    counts.credit += frequency;
                    counts.credit >= counts.covered.abs_diff(allowed)
                }
            }
    }

    /// Starts anew, knowing that no match is longer than `most`. Returns the number of ties, or
    /// `None` if a word is rarer here than it seemed, and is left to the trie after all.
    #[inline(never)]
    pub(super) fn search_text(&mut self, most: usize) -> Metered<Option<usize>> {
        self.ties.clear();
        for len in (self.request.min_len..=most).rev() {
            let word = self.pattern.position..self.pattern.position + len;
            let count = match self.request.want {
                Want::Count => Some(self.count_word(word)?),
                Want::All | Want::Shortest => self.find_word(word)?,
            };
            if count != Some(0) {
                (self.longest, self.max_scanned) = (len, len - 1);
                return Ok(count);
            }
        }
        Ok(Some(0))
    }

    fn allowed_span(&self) -> Range<usize> {
        let end = self.trie.strand.end;
        end.min(self.request.query.after + 1)..end
    }

    fn find_word(&mut self, word: Range<usize>) -> Metered<Option<usize>> {
        let (text, allowed) = (self.pattern.text, self.allowed_span());
        let frequency = self.table.frequency(text.window(word.start, 0), word.len() * text.width);
        let spacing = (self.trie.strand.end - self.table.start) / frequency.max(1) + 1;
        let (mut rest, mut stride, expected) = (allowed.clone(), 64, allowed.len() / spacing);
        // Growing a long list step by step would cost as much as filling it.
        if self.request.want == Want::All && expected > self.ties.capacity() {
            *self.ties = memory::with_capacity(expected + expected / 3)?;
        }
        while !rest.is_empty() {
            let worthwhile =
                frequency / 4 + self.trie.limits.spacings * spacing * (self.ties.len() + 1);
            if rest.start - allowed.start > worthwhile {
                return Ok(None);
            }
            let piece = rest.start..rest.end.min(rest.start + stride);
            vectorized!(self.trie.limits.vectors, |_simd| {
                self.text.find(word.clone(), piece.clone(), self.ties)
            })?;
            self.spend(piece.len() * word.len() * self.pattern.text.width / 64)?;
            if self.request.want == Want::Shortest && !self.ties.is_empty() {
                self.ties.truncate(1);
                break;
            }
            (rest.start, stride) = (piece.end, (stride + stride / 2).min(Interrupt::STRIDE));
        }
        Ok(Some(self.ties.len()))
    }

    fn count_word(&mut self, word: Range<usize>) -> Metered<usize> {
        let (text, allowed) = (self.pattern.text, self.allowed_span());
        let (window, bits) = (text.window(word.start, 0), word.len() * text.width);
        let size = usize::from(bits > WORD_BITS[0]);
        let max_len = text.symbols(WORD_BITS[size]);
        while self.word_counts[size].covered != allowed.len() {
            let moved = self.word_counts[size].move_toward(self.text, allowed.clone(), max_len)?;
            // Every thread moves tables of its own along the whole text.
            self.spend(moved.div_ceil(self.trie.threads))?;
        }
        let WordCounts { counts, credit, .. } = &mut self.word_counts[size];
        *credit = 0;
        let with_len = |len: usize| {
            let more = len * text.width - bits;
            let first = (1 << bits | top_bits(window, bits)) << more;
            counts.get(first..first + (1 << more)).map_or(0, |counts| counts.iter().sum::<u32>())
        };
        Ok((word.len()..=max_len).map(with_len).sum::<u32>() as usize)
    }
}

impl WordCounts {
    /// Comes nearer to covering `goal`, an end of the strand. Returns by how many positions.
    fn move_toward(&mut self, text: &Packed, goal: Range<usize>, max_len: usize) -> Result<usize> {
        let bits = text.bits();
        if self.counts.is_empty() {
            self.counts = memory::zeroed(2 << (max_len * bits.width))?;
        }
        let from = goal.end - self.covered;
        let to = goal.start.clamp(from.saturating_sub(Interrupt::STRIDE), from + Interrupt::STRIDE);
        let (span, change) = if to < from { (to..from, 1) } else { (from..to, u32::MAX) };
        let counts = &mut self.counts[..];
        for (part, stretch_end) in text.stretches.within(span.clone()) {
            for position in part {
                let len = max_len.min(stretch_end - position) * bits.width;
                let count =
                    &mut counts[((bits.window(position, 0) >> 1 | 1 << 63) >> (63 - len)) as usize];
                *count = count.wrapping_add(change);
            }
        }
        self.covered = goal.end - to;
        Ok(span.len())
    }
}
