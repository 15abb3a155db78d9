//! The *joined text*: the paper's `T$Tᴿ#`, coded so that pairing becomes equality.
//!
//! Its *forward strand* has each symbol's partner, in order. After a `$` comes the *reverse
//! strand*, which has the symbols themselves from last to first, and then a `#`. Under
//! `watson-crick`:
//!
//! ```text
//! text         G  A  C  G  T  A                          a stem of two pairs, AC·GT
//! joined       C  T  G  C  A  T  $  A  T  G  C  A  G  #
//!                       →  →                 →  →
//! ```
//!
//! To read outward from a site is to go right from its pivot on the forward strand, and right from
//! the pivot's mirror image on the reverse strand. Two symbols pair just where those two readings
//! are equal, as `CA` is here. So a run of pairs is a common prefix of two suffixes, which any text
//! index can find, and the two sides differ only in which strand has the gap.
//!
//! Wobble cannot be coded this way, because G has two partners.

mod coder;

use std::ops::Range;

pub(crate) use coder::Coder;

use crate::error::Result;
use crate::options::Common;
use crate::runtime::{Interrupt, memory, parallel};
use crate::search::sagps::Side;
use crate::structures::{SuffixArrays, Symbol, sais};
use crate::text::Text;

/// A thread takes this many symbols at a time.
const PIECE: usize = 1 << 18;

/// A joined text, with a whole code for each position.
pub(crate) struct Joined {
    pub codes: Codes,
    /// The length of the text, `n`. There are `2n + 2` codes.
    pub text_len: usize,
    /// Every code is below this.
    pub alphabet: usize,
}

/// The codes, in the narrowest type that holds them.
pub(crate) enum Codes {
    Narrow(Vec<u8>),
    Wide(Vec<u32>),
}

/// Evaluates an expression with the codes of a [`Joined`] as a slice of their own type.
macro_rules! with_codes {
    ($joined:expr, |$codes:ident| $body:expr) => {
        match &$joined.codes {
            $crate::search::sagps::joined::Codes::Narrow($codes) => $body,
            $crate::search::sagps::joined::Codes::Wide($codes) => $body,
        }
    };
}
pub(crate) use with_codes;

/// The question behind every hit: what is the longest match of the suffix at `pattern` among the
/// suffixes of the other strand that start after `after`? One that starts at `p` means a gap of
/// `p - after`.
#[derive(Clone, Copy)]
pub(crate) struct Query {
    /// The position just beyond the arm that has no gap.
    pub pattern: usize,
    /// The position just beyond the other arm's inner part, where the gap starts.
    pub after: usize,
}

impl Query {
    /// What the outer part of a hit must answer, if its inner part covers `span` of the text.
    #[inline]
    pub fn beyond(span: Range<usize>, side: Side, text_len: usize) -> Self {
        // Position `p` of the text is `p` on the forward strand, and `2n - p` on the reverse.
        let rightward = span.end;
        let leftward = 2 * text_len + 1 - span.start;
        match side {
            Side::Left => Self { pattern: rightward, after: leftward },
            Side::Right => Self { pattern: leftward, after: rightward },
        }
    }
}

/// The positions of the strand that holds the gap on `side`, without its end mark.
pub(crate) fn gapped_strand(side: Side, text_len: usize) -> Range<usize> {
    match side {
        Side::Left => text_len + 1..2 * text_len + 1,
        Side::Right => 0..text_len,
    }
}

impl Joined {
    /// The code of `#`, which is the smallest and occurs only at the end.
    pub const END: u32 = 0;
    /// The code of `$`, which occurs only between the strands.
    pub const SEPARATOR: u32 = 1;
    /// What pairs with nothing has one code on each strand, so it never matches across them.
    const INERT_FORWARD: u32 = 2;
    const INERT_REVERSE: u32 = 3;
    /// Codes from this one on stand for symbols that can pair.
    pub const FIRST_SYMBOL: u32 = 4;

    pub fn new(text: &Text, options: &Common, interrupt: &Interrupt) -> Result<Self> {
        let coder = Coder::new(text, options, true, interrupt)?;
        let codes = if coder.is_narrow() {
            Codes::Narrow(all_codes(&coder, options.threads, interrupt)?)
        } else {
            Codes::Wide(all_codes(&coder, options.threads, interrupt)?)
        };
        Ok(Self { codes, text_len: text.len(), alphabet: coder.alphabet })
    }

    /// The code at `position`. A hot loop uses [`with_codes`], which asks for their type only once.
    #[inline]
    pub fn code(&self, position: usize) -> u32 {
        match &self.codes {
            Codes::Narrow(codes) => codes[position].into(),
            Codes::Wide(codes) => codes[position],
        }
    }

    /// See [`gapped_strand`].
    pub fn gapped_strand(&self, side: Side) -> Range<usize> {
        gapped_strand(side, self.text_len)
    }

    /// See [`Query::beyond`].
    #[inline]
    pub fn beyond(&self, span: Range<usize>, side: Side) -> Query {
        Query::beyond(span, side, self.text_len)
    }

    /// The positions, in the sorted order of their suffixes.
    pub fn suffix_array(&self, interrupt: &Interrupt) -> Result<Vec<u32>> {
        with_codes!(self, |codes| sais::sort_suffixes(codes, self.alphabet, interrupt))
    }

    /// Adds the ranks and LCP values to the suffix array.
    pub fn complete_arrays(
        &self,
        suffixes: Vec<u32>,
        interrupt: &Interrupt,
    ) -> Result<SuffixArrays> {
        with_codes!(self, |codes| SuffixArrays::complete(codes, suffixes, interrupt))
    }
}

fn all_codes<C: Symbol>(coder: &Coder, threads: usize, interrupt: &Interrupt) -> Result<Vec<C>> {
    let mut codes = memory::zeroed(2 * coder.text_len() + 2)?;
    let pieces = codes.chunks_mut(PIECE).enumerate();
    parallel::for_each(threads, pieces, interrupt, |(index, piece)| {
        coder.write(index * PIECE, piece);
        Ok(())
    })?;
    Ok(codes)
}
