//! Numbers the symbols of a text densely, and writes any piece of its joined text.
//!
//! The pairing rule sorts symbols into *classes*, such as T, t, U and u, and gives each class one
//! partner. Every class that occurs, or whose partner does, gets the next free code. So DNA has
//! four codes besides the marks, however it is spelled.

use std::array::from_fn;
use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use fearless_simd::prelude::*;
use fearless_simd::u8x64;

use super::{Joined, PIECE};
use crate::error::Result;
use crate::options::Common;
use crate::runtime::vectors::vectorized;
use crate::runtime::{Interrupt, memory, parallel};
use crate::search::sagps::Side;
use crate::structures::Symbol;
use crate::text::{Symbols, Text};

/// The 64 bytes that hold the ASCII letters. One vector lookup translates these.
const LETTERS: Range<usize> = 64..128;
/// A text that is shorter than this is counted plainly, as clearing more tables would take longer.
const MIN_TABLED_LEN: usize = 1024;
/// Zeros are skipped this many at a time, with vectors.
const ZEROS_AT_ONCE: usize = 16;

/// The codes of one text under one pairing.
pub(crate) struct Coder<'t> {
    symbols: Symbols<'t>,
    /// Every code is below this.
    pub alphabet: usize,
    /// For each symbol, how often it occurs.
    counts: Vec<u32>,
    /// For each symbol that occurs, its code on the forward strand and on the reverse strand.
    forward: Vec<u32>,
    reverse: Vec<u32>,
    /// No other symbol occurs. Going through all 256 would be much of a short text's set-up.
    span: Range<usize>,
    /// Whether to use AVX2 where the processor has it.
    pub vectors: bool,
}

impl<'t> Coder<'t> {
    pub fn new(
        text: &'t Text,
        options: &Common,
        vectors: bool,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let rule = text.rule(options);
        let symbols = text.symbols();
        let counts = match symbols {
            Symbols::Bytes(bytes) => count_bytes(bytes, options.threads, interrupt)?,
            Symbols::Wide(symbols) => count_wide(symbols, interrupt)?,
        };
        let span = occupied(&counts);
        let present =
            || span.clone().filter(|&symbol| counts[symbol] > 0).map(|symbol| symbol as u32);
        let can_pair = |symbol: u32| !rule.is_inert(rule.class(symbol));

        // The classes that need a code are first marked, and then numbered in order.
        let mut class_codes = memory::zeroed(counts.len())?;
        for symbol in present().filter(|&symbol| can_pair(symbol)) {
            class_codes[rule.class(symbol) as usize] = 1;
            class_codes[rule.partner(symbol) as usize] = 1;
        }
        let mut alphabet = Joined::FIRST_SYMBOL as usize;
        let classes = occupied(&class_codes);
        for code in class_codes[classes].iter_mut().filter(|code| **code != 0) {
            *code = alphabet as u32;
            alphabet += 1;
        }

        let mut forward = memory::zeroed(counts.len())?;
        let mut reverse = memory::zeroed(counts.len())?;
        for symbol in present() {
            (forward[symbol as usize], reverse[symbol as usize]) = if can_pair(symbol) {
                (
                    class_codes[rule.partner(symbol) as usize],
                    class_codes[rule.class(symbol) as usize],
                )
            } else {
                (Joined::INERT_FORWARD, Joined::INERT_REVERSE)
            };
        }
        Ok(Self { symbols, alphabet, counts, forward, reverse, span, vectors })
    }

    pub fn text_len(&self) -> usize {
        match self.symbols {
            Symbols::Bytes(symbols) => symbols.len(),
            Symbols::Wide(symbols) => symbols.len(),
        }
    }

    /// Whether a byte holds every code.
    pub fn is_narrow(&self) -> bool {
        self.alphabet <= 256
    }

    /// How often each code occurs on the strand that holds the gap on `side`.
    pub fn counts(&self, side: Side) -> Result<Vec<u32>> {
        let mut counts = memory::zeroed(self.alphabet)?;
        let codes = match side {
            Side::Left => &self.reverse,
            Side::Right => &self.forward,
        };
        for symbol in self.span.clone() {
            counts[codes[symbol] as usize] += self.counts[symbol];
        }
        Ok(counts)
    }

    /// Fills `out` with the codes from position `start` of the joined text.
    pub fn write<C: Symbol>(&self, start: usize, out: &mut [C]) {
        match self.symbols {
            Symbols::Bytes(symbols) => self.write_from(symbols, start, out),
            Symbols::Wide(symbols) => self.write_from(symbols, start, out),
        }
    }

    fn write_from<S: Symbol, C: Symbol>(&self, symbols: &[S], start: usize, out: &mut [C]) {
        let n = symbols.len();
        let end = start + out.len();
        for (position, mark) in [(n, Joined::SEPARATOR), (2 * n + 1, Joined::END)] {
            if (start..end).contains(&position) {
                out[position - start] = C::truncate(mark);
            }
        }
        if start < n {
            let end = end.min(n);
            self.translate(&symbols[start..end], &self.forward, &mut out[..end - start]);
        }
        let reverse = start.max(n + 1)..end.min(2 * n + 1);
        if !reverse.is_empty() {
            let out = &mut out[reverse.start - start..reverse.end - start];
            let symbols = &symbols[2 * n + 1 - reverse.end..2 * n + 1 - reverse.start];
            self.translate(symbols, &self.reverse, out);
            out.reverse();
        }
    }

    /// Writes the code that `codes` has for each of `symbols`.
    fn translate<S: Symbol, C: Symbol>(&self, symbols: &[S], codes: &[u32], out: &mut [C]) {
        // This spares bytes their bounds checks.
        assert!(codes.len() >= 256);
        let has_only_letters = LETTERS.start <= self.span.start && self.span.end <= LETTERS.end;
        let are_bytes = size_of::<S>() == 1 && size_of::<C>() == 1;
        let mut done = 0;
        if are_bytes && has_only_letters && symbols.len() >= LETTERS.len() {
            let (letters, out) = (cast_slice(symbols), cast_slice_mut(out));
            done = translate_letters(letters, &codes[LETTERS], out, self.vectors);
        }
        let code = |symbol: S| C::truncate(codes[symbol.index()]);
        // Eight codes are gathered and then written together, which saves stores.
        let (blocks, rest) = symbols[done..].as_chunks::<8>();
        let (out, out_rest) = out[done..].as_chunks_mut();
        out.iter_mut().zip(blocks).for_each(|(out, block)| *out = block.map(code));
        out_rest.iter_mut().zip(rest).for_each(|(out, &symbol)| *out = code(symbol));
    }
}

/// A range outside which all `values` are zero. It may have a few zeros at either end.
fn occupied(values: &[u32]) -> Range<usize> {
    let pieces = || values.chunks(ZEROS_AT_ONCE);
    let is_used = |piece: &[u32]| piece.iter().fold(0, |all, value| all | value) != 0;
    let first = pieces().position(is_used).unwrap_or(0);
    let end = pieces().rposition(is_used).map_or(0, |last| last + 1);
    ZEROS_AT_ONCE * first..values.len().min(ZEROS_AT_ONCE * end)
}

/// Translates `letters` 64 at a time, by the `codes` of [`LETTERS`]. Returns how many that were.
fn translate_letters(letters: &[u8], codes: &[u32], out: &mut [u8], vectors: bool) -> usize {
    let blocks = letters.as_chunks::<64>().0;
    let out = out.as_chunks_mut().0;
    vectorized!(vectors, |simd| {
        let codes = u8x64::load_array(simd, from_fn(|index| codes[index] as u8));
        for (block, out) in blocks.iter().zip(out) {
            codes.swizzle_dyn(u8x64::load_array_ref(simd, block) & 63).store_array(out);
        }
    });
    64 * blocks.len()
}

/// How often each of the 256 bytes occurs.
fn count_bytes(bytes: &[u8], threads: usize, interrupt: &Interrupt) -> Result<Vec<u32>> {
    if bytes.len() < MIN_TABLED_LEN {
        let mut counts = memory::zeroed(256)?;
        bytes.iter().for_each(|byte| counts[byte.index()] += 1);
        return Ok(counts);
    }
    // Each thread has four tables, and neighbours count in different ones. In a single table, a
    // byte that repeats would wait for the count of the one before.
    let mut tallies = memory::filled(threads.min(bytes.len() / PIECE + 1), [[0u32; 256]; 4])?;
    parallel::for_each_with(&mut tallies, bytes.chunks(PIECE), interrupt, |tables, piece| {
        let (blocks, rest) = piece.as_chunks::<8>();
        for block in blocks {
            (0..8).for_each(|index| tables[index % 4][block[index].index()] += 1);
        }
        rest.iter().for_each(|byte| tables[0][byte.index()] += 1);
        Ok(())
    })?;
    let sum = |sum: [u32; 256], table: &[u32; 256]| from_fn(|byte| sum[byte] + table[byte]);
    memory::collect(tallies.iter().flatten().fold([0; 256], sum).into_iter())
}

/// How often each symbol occurs, in a table of at least 256. One thread counts them, because a
/// table for each could outgrow the text.
fn count_wide(symbols: &[u32], interrupt: &Interrupt) -> Result<Vec<u32>> {
    let largest = symbols.iter().copied().fold(255, u32::max);
    let mut counts = memory::zeroed::<u32>(largest.index() + 1)?;
    for piece in symbols.chunks(PIECE) {
        interrupt.check()?;
        piece.iter().for_each(|symbol| counts[symbol.index()] += 1);
    }
    Ok(counts)
}
