//! Measures matches in the packed text, and remembers the long ones.
//!
//! Every site in one copy of a long inverted repeat matches the other copy to the same end. Without
//! this memory the repeat would be read once for each.

use crate::runtime::memory;
use crate::search::sagps::unbounded::packed::{Bits, WINDOW};

const REMEMBERED: usize = 1 << 10;

#[derive(Default)]
pub(super) struct LongMatches(Vec<LongMatch>);

/// The patterns from `start` on match the suffixes at `distance` from them as far as `end`.
#[derive(Clone, Copy, Default)]
struct LongMatch {
    distance: u32,
    start: u32,
    end: u32,
}

/// A suffix whose longest match is sought.
#[derive(Clone, Copy)]
pub(super) struct Pattern<'a> {
    pub text: Bits<'a>,
    pub position: usize,
    /// How many of its symbols can pair.
    pub len: usize,
    /// See `Limits::long_match`.
    pub long_match: usize,
}

impl Pattern<'_> {
    /// Keeps those of `gaps` after `after` that match longest, a window at a time, from `known`
    /// symbols on. Returns their number and that length, and whether they may match further.
    ///
    /// Comparing each to its end would mispredict a branch for each.
    #[inline(always)]
    pub fn narrow(self, after: usize, gaps: &mut [u32], mut known: usize) -> (usize, usize, bool) {
        let Self { text, position, len, long_match } = self;
        let (step, mut count) = (text.symbols(WINDOW), gaps.len());
        for _ in 0..long_match / WINDOW {
            let (mut most, mut kept, depth) = (0, 0, known * text.width);
            for tie in 0..count {
                let bits = text.shared_in_window(position, after + gaps[tie] as usize, depth);
                let matched = text.symbols(bits).min(len - known);
                kept = std::hint::select_unpredictable(matched > most, 0, kept);
                most = most.max(matched);
                gaps[kept] = gaps[tie];
                kept += usize::from(matched == most);
            }
            (count, known) = (kept, known + most);
            if most < step {
                return (count, known, false);
            }
        }
        (count, known, true)
    }
}

impl LongMatches {
    /// How many symbols of `pattern` have the same bits at `other`, where `known` bits do. Adds
    /// the work to `steps`.
    #[inline(always)]
    pub fn measure(
        &mut self,
        pattern: Pattern,
        other: usize,
        known: usize,
        steps: &mut usize,
    ) -> usize {
        let Pattern { text, position, len, long_match } = pattern;
        let bits = text.shared(position, other, known..known + long_match);
        let short = text.symbols(bits).min(len);
        *steps += 6;
        if bits < known + long_match || short == len {
            return short;
        }
        self.extend(pattern, other, short, steps)
    }

    /// Like [`Self::measure`], for a match that is long already, with `known` in symbols.
    #[inline(never)]
    pub fn extend(
        &mut self,
        pattern: Pattern,
        other: usize,
        known: usize,
        steps: &mut usize,
    ) -> usize {
        let Pattern { text, position, len, .. } = pattern;
        let distance = other.wrapping_sub(position) as u32;
        let place = distance.wrapping_mul(0x9e37_79b9) >> (32 - REMEMBERED.ilog2());
        // Without room, nothing is remembered.
        let _ = memory::resize(&mut self.0, REMEMBERED, LongMatch::default());
        let mut blank = LongMatch::default();
        let earlier = self.0.get_mut(place as usize).unwrap_or(&mut blank);
        let (start, end) = (earlier.start as usize, earlier.end as usize);
        let helps =
            earlier.distance == distance && (position + known..=position + len).contains(&end);
        let goal = if helps { start.saturating_sub(position).max(known) } else { len };
        let bits = text.shared(position, other, known * text.width..goal * text.width);
        *steps += 10 + (bits - known * text.width) / 32;
        let len =
            if helps && bits == goal * text.width { end - position } else { bits / text.width };
        *earlier = LongMatch { distance, start: position as u32, end: (position + len) as u32 };
        len
    }
}
