//! Measures matches in the packed text, and remembers the long ones.
//!
//! Every site in one copy of a long inverted repeat matches the other copy, up to the same end.
//! Reading the repeat once for each would be quadratic. But two suffixes a fixed *distance* apart
//! that match up to some end still do so when both start later. So we remember, for that distance,
//! from where to where the text was found to match. A later comparison at the same distance reads
//! only what lies before that start, if anything.
//!
//! It cannot change an answer, since what is remembered is a fact about the text: these bits are
//! equal, and at `end` they differ or the pattern's stretch is over.

use crate::engine::Switch;
use crate::runtime::memory;
use crate::search::sagps::unbounded::packed::Bits;

/// How many matches are remembered, each at a place that its distance chooses. They take 12 kB.
const REMEMBERED: usize = 1 << 10;
/// It is 2³² over the golden ratio. The top bits of a product with it spread distances evenly.
const HASH_FACTOR: u32 = 0x9e37_79b9;
/// The steps that a short comparison costs, those that a look at the memory costs, and the bits
/// that a step compares.
const SHORT_STEPS: usize = 6;
const MEMORY_STEPS: usize = 10;
const BITS_PER_STEP: usize = 32;

/// One thread's memory of long matches. It takes no room until there is one.
#[derive(Default)]
pub(super) struct LongMatches(Vec<LongMatch>);

/// The patterns from `start` on match the suffixes at `distance` from them as far as `end`.
#[derive(Clone, Copy, Default)]
struct LongMatch {
    /// It wraps around if it is negative. No two different suffixes have the default, 0.
    distance: u32,
    start: u32,
    end: u32,
}

/// A suffix that others are compared with.
#[derive(Clone, Copy)]
pub(super) struct Pattern<'a> {
    pub text: Bits<'a>,
    pub position: usize,
    /// No match counts beyond this many symbols. They run to the end of its stretch, or else are so
    /// few that a key holds them. A pattern that is cut off short must never get as far as being
    /// remembered, since its end is not that of a match.
    pub len: usize,
    /// A match is long when it has been followed for this many bits.
    pub long_match: usize,
    pub remember: Switch,
}

impl LongMatches {
    /// How many symbols of `pattern` have the same bits at `other`, given that `known_bits` do. The
    /// other suffix may leave its stretch sooner. The work is added to `steps`.
    #[inline(always)]
    pub fn measure(
        &mut self,
        pattern: Pattern,
        other: usize,
        known_bits: usize,
        steps: &mut usize,
    ) -> usize {
        let long = known_bits + pattern.long_match;
        let bits = pattern.text.shared(pattern.position, other, known_bits..long);
        let len = pattern.text.symbols(bits).min(pattern.len);
        *steps += SHORT_STEPS;
        if bits < long || len == pattern.len {
            return len;
        }
        self.extend(pattern, other, len, steps)
    }

    /// Like [`Self::measure`], for a match that is likely to be long, with `known` in symbols.
    #[inline(never)]
    pub fn extend(
        &mut self,
        pattern: Pattern,
        other: usize,
        known: usize,
        steps: &mut usize,
    ) -> usize {
        let Pattern { text, position, remember, .. } = pattern;
        let distance = other.wrapping_sub(position) as u32;
        let place = distance.wrapping_mul(HASH_FACTOR) >> (u32::BITS - REMEMBERED.ilog2());
        // If there is no room, nothing is remembered.
        if self.0.is_empty() {
            self.0 = memory::filled(REMEMBERED, LongMatch::default()).unwrap_or_default();
        }
        let mut blank = LongMatch::default();
        let earlier = self.0.get_mut(place as usize).unwrap_or(&mut blank);

        // An end within this pattern's stretch is where the bits differ, or that stretch's end.
        let helps = earlier.distance == distance
            && (position + known..=position + pattern.len).contains(&(earlier.end as usize))
            && remember.is_on();
        let goal = match helps {
            true => (earlier.start as usize).saturating_sub(position).max(known),
            false => pattern.len,
        };
        let bits = text.shared(position, other, known * text.width..goal * text.width);
        *steps += MEMORY_STEPS + (bits - known * text.width) / BITS_PER_STEP;
        let len = if helps && bits == goal * text.width {
            remember.note();
            earlier.end as usize - position
        } else {
            bits / text.width
        };
        *earlier = LongMatch { distance, start: position as u32, end: (position + len) as u32 };
        len
    }
}
