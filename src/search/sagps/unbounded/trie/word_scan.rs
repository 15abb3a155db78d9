//! Lists the ties of a frequent word, or finds the nearest, by scanning the packed text.
//!
//! Just before an N or a masked base a pattern has only a few symbols, and up to a quarter of the
//! text ties. Among the entries those ties are spread over many leaves: all would have to be read
//! to find the nearest, and sorted to be listed. In the text they come in order, and the nearest is
//! a few places away. Without the scan, the shortest gaps of the masked fly take many times as
//! long.
//!
//! It cannot change an answer, as it finds the same word in the same allowed positions. A scan
//! that is abandoned leaves nothing behind.

use super::meter::Metered;
use super::single::SingleLookup;
use crate::runtime::vectors::vectorized;
use crate::runtime::{Interrupt, memory};
use crate::search::sagps::ties::Want;
use crate::search::sagps::unbounded::packed::MAX_WORD_BITS;

/// Scanning so many positions costs about as much as reading and sorting one tie's entry.
const POSITIONS_PER_SORTED_TIE: usize = 256;
/// Whatever it finds, a scan may go on for one position in every so many entries of the word.
const ENTRIES_PER_FREE_POSITION: usize = 4;
/// The positions in the first piece of a scan, which is short because the nearest tie may be all
/// that is wanted. Each later piece is half as long again.
const FIRST_PIECE: usize = 64;
/// A step compares so many bits of the word with the text.
const BITS_PER_STEP: usize = 64;

impl SingleLookup<'_, '_> {
    /// Does what `find_ties` does, or returns `None` if the entries are the quicker way. The word
    /// has `frequency` entries, and going through them would cost as much as reading `to_read`.
    pub(super) fn scan_for_frequent_word(
        &mut self,
        len: usize,
        frequency: usize,
        to_read: usize,
    ) -> Metered<Option<usize>> {
        let tuning = &self.trie.tuning;
        if frequency <= tuning.max_unscanned || len * self.pattern.text.width > MAX_WORD_BITS {
            return Ok(None);
        }
        let spacing = (self.trie.strand.end - self.table.start) / frequency + 1;
        let pays = match self.request.want {
            // Scanning a position costs about as much as reading an entry.
            Want::Shortest => spacing <= to_read,
            Want::All | Want::Count => spacing <= POSITIONS_PER_SORTED_TIE,
        };
        if !pays || !tuning.switches.word_scan.is_on() {
            return Ok(None);
        }
        if self.scan(len, frequency, spacing)? {
            tuning.switches.word_scan.note();
            return Ok(Some(self.ties.len()));
        }
        tuning.switches.abandoned_scan.note();
        self.ties.clear();
        Ok(None)
    }

    /// Scans for a word that is expected once in `spacing` positions. Returns false if it is much
    /// rarer here, as when nearly all its occurrences lie in one repeat elsewhere.
    fn scan(&mut self, len: usize, frequency: usize, spacing: usize) -> Metered<bool> {
        let word = self.pattern.position..self.pattern.position + len;
        let allowed = self.trie.allowed_positions(self.request.query);
        // Growing a long list step by step would cost as much as filling it.
        let expected = allowed.len() / spacing;
        if self.request.want == Want::All && expected > self.ties.capacity() {
            *self.ties = memory::with_capacity(expected + expected / 3)?;
        }
        let mut start = allowed.start;
        let mut piece_len = FIRST_PIECE;
        while start < allowed.end {
            let patience = frequency / ENTRIES_PER_FREE_POSITION
                + self.trie.tuning.scan_patience * spacing * (self.ties.len() + 1);
            if start - allowed.start > patience {
                return Ok(false);
            }
            let piece = start..allowed.end.min(start + piece_len);
            vectorized!(self.trie.tuning.vectors, |_simd| {
                self.text.find(word.clone(), piece.clone(), self.ties)
            })?;
            self.spend(piece.len() * len * self.pattern.text.width / BITS_PER_STEP)?;
            if self.request.want == Want::Shortest && !self.ties.is_empty() {
                self.ties.truncate(1);
                break;
            }
            start = piece.end;
            piece_len = (piece_len + piece_len / 2).min(Interrupt::STRIDE);
        }
        Ok(true)
    }
}
