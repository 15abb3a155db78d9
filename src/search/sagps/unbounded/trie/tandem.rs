//! Leaps over the entries that an exact tandem repeat puts in one leaf.
//!
//! Such a leaf has an entry for each period, and no node can part them. If the repeat's unit holds
//! both arms of a hairpin, some patterns in every period fall into that leaf, and comparing each
//! with every entry would be quadratic. But the entries all go on alike until the repeat ends:
//!
//! ```text
//! text      G A T C G A T C G A T C G A T C G A A
//! entries   ↑       ↑       ↑       ↑       ↑
//! pattern   G A T T     three symbols match at the first entry, and the fourth differs
//! ```
//!
//! Wherever the repeat still has room for the symbols that match and the one that differs, those
//! are the same as at the first entry, and so the match is just as long. Here that settles four
//! entries with one comparison. The fifth is compared on its own.

use super::entry::Entry;
use super::matches::Pattern;
use super::single::SingleLookup;

impl SingleLookup<'_, '_> {
    /// `entries` are the end of the pattern's leaf, and the bits of the first match `len` symbols.
    /// Returns how many of them, from the first on, are sure to match alike: at least that one.
    #[inline]
    pub(super) fn count_alike(&mut self, entries: &[u64], len: usize, leaf_depth: usize) -> usize {
        let tuning = &self.trie.tuning;
        // A table that is a single leaf has every position, which is no sign of a repeat.
        let is_worth_trying = leaf_depth > 0 && entries.len() > tuning.min_leap;
        if !is_worth_trying || !tuning.switches.tandem_leap.is_on() {
            return 1;
        }
        let position = |index: usize| self.table.position(Entry(entries[index]));
        let period = position(1) - position(0);
        let is_in_step = |index: usize| position(index) == position(0) + index * period;
        if !is_in_step(tuning.min_leap) {
            return 1;
        }
        let deciding = len + 1;
        let in_stretch = self.text.stretches.len_from(position(0));
        if in_stretch < period + deciding {
            return 1;
        }
        // The repeat goes on for as long as the second suffix matches the first.
        let second = Pattern { position: position(1), len: in_stretch - period, ..self.pattern };
        let repeat_len =
            period + self.long_matches.extend(second, position(0), 0, &mut self.meter.steps);
        let last = repeat_len.saturating_sub(deciding) / period;
        // The deciding symbols cover the leaf's depth, so each of those periods has an entry here.
        // If the last is where it should be, no entry from elsewhere in a period lies between.
        debug_assert!(deciding * self.pattern.text.width > leaf_depth);
        if last == 0 || !is_in_step(last) {
            return 1;
        }
        debug_assert!((0..last).all(is_in_step));
        tuning.switches.tandem_leap.note();
        last + 1
    }
}
