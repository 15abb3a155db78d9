//! Finds a short word in the packed text, trying all the positions of a window at once.
//!
//! Take a window as a row of *fields*, one for each symbol. Its exclusive or with a row that has
//! the word's first symbol in every field is zero in the fields where that symbol stands. The
//! window is then shifted by a symbol and compared with the word's second, and so on. A field that
//! is zero every time is where the word starts:
//!
//! ```text
//! window             C A C G C A T
//! differs from C     . x . x . x x
//! shifted, from A    . x x x . x x      so CA starts in fields 0 and 4
//! ```

use std::ops::Range;

use super::{PackedText, WINDOW_BITS};
use crate::error::Result;
use crate::runtime::memory;

/// The most bits in a word. Each symbol of it costs a step for each window, and leaves one field
/// fewer in which the whole word fits.
pub(crate) const MAX_WORD_BITS: usize = 16;
/// So many windows make a batch, whose finds are turned into positions together.
const BATCH_WINDOWS: usize = 16;
/// Finds are written so many at a time, wanted or not, which makes that loop predictable.
const FINDS_AT_ONCE: usize = 8;

/// A word, made ready to be compared with windows.
struct SpreadWord {
    /// For each of its symbols, that symbol in every field.
    rows: [u64; MAX_WORD_BITS],
    len: usize,
    width: usize,
    /// How many fields of a window have room for the whole word.
    fields: usize,
    /// The top bit of each of those fields, and their other bits.
    top_bits: u64,
    low_bits: u64,
}

impl PackedText {
    /// Appends to `found`, ascending, the positions in `span` where the symbols at `word` occur
    /// within a stretch. They may reach beyond `span`.
    #[inline(always)]
    pub fn find(&self, word: Range<usize>, span: Range<usize>, found: &mut Vec<u32>) -> Result<()> {
        let (bits, word) = (self.bits(), SpreadWord::new(self, word));
        let batch_len = BATCH_WINDOWS * word.fields;
        // It divides by the width, exactly for the bits of a batch, and in lanes of 32 bits.
        let reciprocal = (1u32 << 16).div_ceil(bits.width as u32);
        // Where each find starts, in bits from the start of its batch, the latest first.
        let mut finds = [0; BATCH_WINDOWS * WINDOW_BITS + FINDS_AT_ONCE];
        for (part, stretch_end) in self.stretches.within(span) {
            let end = part.end.min((stretch_end + 1).saturating_sub(word.len));
            for start in (part.start..end).step_by(batch_len) {
                let positions = (end - start).min(batch_len);
                let mut count = 0;
                // It goes backward, as the lowest bit of a number is the one that is quick to
                // clear.
                for first in (0..positions.div_ceil(word.fields)).rev().map(|n| n * word.fields) {
                    let tried = word.fields.min(positions - first);
                    let starts = word.starts_in(bits.window(start + first, 0))
                        & !(u64::MAX >> (tried * bits.width));
                    count += list_backward(starts, first * bits.width, &mut finds[count..]);
                }
                let len = found.len();
                memory::resize(found, len + count, 0)?;
                for (position, &bit) in found[len..].iter_mut().zip(finds[..count].iter().rev()) {
                    *position = start as u32 + ((bit * reciprocal) >> 16);
                }
            }
        }
        Ok(())
    }
}

impl SpreadWord {
    #[inline(always)]
    fn new(text: &PackedText, word: Range<usize>) -> Self {
        let (bits, width) = (text.bits(), text.width);
        debug_assert!((1..=MAX_WORD_BITS).contains(&(word.len() * width)));
        let fields = bits.symbols(WINDOW_BITS) + 1 - word.len();
        // This quotient has a one in the lowest bit of every field, as 999 999 / 99 is 10 101.
        let ones = (u64::MAX / ((1 << width) - 1)) & !(u64::MAX >> (fields * width));
        let mut rows = [0; MAX_WORD_BITS];
        for (row, position) in rows.iter_mut().zip(word.clone()) {
            *row = ones * bits.symbol(position) as u64;
        }
        let top_bits = ones << (width - 1);
        Self { rows, len: word.len(), width, fields, top_bits, low_bits: top_bits - ones }
    }

    /// The top bit of each field of `window` in which the word starts.
    #[inline(always)]
    fn starts_in(&self, mut window: u64) -> u64 {
        let mut differing = 0;
        for row in &self.rows[..self.len] {
            differing |= row ^ window;
            window <<= self.width;
        }
        // The sum carries into a field's top bit if any of its other bits is set.
        let is_not_zero = differing | ((differing & self.low_bits) + self.low_bits);
        self.top_bits & !is_not_zero
    }
}

/// Writes where the ones of `window` are, from the last to the first, given that its top bit is at
/// `first_bit`. Returns their number, and may leave rubbish after them.
#[inline(always)]
fn list_backward(mut window: u64, first_bit: usize, out: &mut [u32]) -> usize {
    let (count, last_bit) = (window.count_ones(), first_bit as u32 + 63);
    for finds in out.as_chunks_mut::<FINDS_AT_ONCE>().0 {
        for bit in finds {
            *bit = last_bit.wrapping_sub(window.trailing_zeros());
            window &= window.wrapping_sub(1);
        }
        if window == 0 {
            break;
        }
    }
    count as usize
}
