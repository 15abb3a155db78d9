//! The paper's `T$Tᴿ#`, coded so that pairing becomes equality.

use std::array::from_fn;
use std::ops::Range;

use super::{Rule, Symbols, Text};
use crate::search::options::Common;
use crate::structures::{SuffixArrays, Symbol, sais};
use crate::{Interrupt, Result, Side, memory, parallel};

/// A thread takes this many symbols at a time.
const PIECE: usize = 1 << 18;

/// The *forward strand* (each symbol's partner), `$`, the *reverse strand* (the symbols from last
/// to first), and `#`.
///
/// A common prefix of a forward suffix and a reverse suffix is a run of pairs that grows outward.
/// Reading outward is moving to the right on both strands, so the two sides differ only in which
/// strand has the gap. Wobble cannot be coded this way.
pub(crate) struct Joined {
    pub codes: Codes,
    /// The length of the text, `n`. There are `2n + 2` codes.
    pub text_len: usize,
    /// Every code is below this.
    pub alphabet: usize,
    /// For each symbol of the text, its codes on the two strands and how often it occurs.
    census: Vec<([u32; 2], u32)>,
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
            $crate::text::Codes::Narrow($codes) => $body,
            $crate::text::Codes::Wide($codes) => $body,
        }
    };
}
pub(crate) use with_codes;

/// The question behind every hit: what is the longest match of the suffix at `pattern` among the
/// suffixes of the other strand that start after `after`? One that starts at `p` means a gap of
/// `p - after`.
#[derive(Clone, Copy)]
pub(crate) struct Query {
    pub pattern: usize,
    pub after: usize,
}

impl Joined {
    /// `#`: unique, last and smallest.
    pub const END: u32 = 0;
    /// `$`: unique.
    pub const SEPARATOR: u32 = 1;
    /// What pairs with nothing has one code on each strand, so it never matches across them.
    const INERT_FORWARD: u32 = 2;
    const INERT_REVERSE: u32 = 3;
    /// Codes from this one on stand for symbols that can pair.
    pub const FIRST_SYMBOL: u32 = 4;

    pub fn new(text: &Text, options: &Common, interrupt: &Interrupt) -> Result<Self> {
        let rule = Rule::of(text, options);
        match text.symbols() {
            Symbols::Bytes(symbols) => Self::join(symbols, rule, options.threads, interrupt),
            Symbols::Wide(symbols) => Self::join(symbols, rule, options.threads, interrupt),
        }
    }

    /// For loops that are not hot enough for [`with_codes`].
    #[inline]
    pub fn code(&self, position: usize) -> u32 {
        match &self.codes {
            Codes::Narrow(codes) => codes[position].into(),
            Codes::Wide(codes) => codes[position],
        }
    }

    /// The positions of the strand that holds the gap on `side`, without its end mark.
    pub fn gapped_strand(&self, side: Side) -> Range<usize> {
        match side {
            Side::Left => self.text_len + 1..2 * self.text_len + 1,
            Side::Right => 0..self.text_len,
        }
    }

    /// What the outer part of a hit must answer, if its inner part covers `span` of the text.
    #[inline]
    pub fn beyond(&self, span: Range<usize>, side: Side) -> Query {
        let (rightward, leftward) = (span.end, 2 * self.text_len + 1 - span.start);
        match side {
            Side::Left => Query { pattern: rightward, after: leftward },
            Side::Right => Query { pattern: leftward, after: rightward },
        }
    }

    /// How often each code occurs on the strand that holds the gap on `side`.
    pub fn counts(&self, side: Side) -> Result<Vec<u32>> {
        let mut counts = memory::zeroed(self.alphabet)?;
        for &([forward, reverse], count) in &self.census {
            counts[if side == Side::Left { reverse } else { forward } as usize] += count;
        }
        Ok(counts)
    }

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

    fn join<S: Symbol>(
        symbols: &[S],
        rule: &Rule,
        threads: usize,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let counts = count_symbols(symbols, threads, interrupt)?;
        let present = || (0..counts.len() as u32).filter(|&symbol| counts[symbol as usize] > 0);
        let mut class_codes = memory::zeroed(counts.len())?;
        for symbol in present().filter(|&symbol| !rule.is_inert(rule.class(symbol))) {
            class_codes[rule.class(symbol) as usize] = 1;
            class_codes[rule.partner(symbol) as usize] = 1;
        }
        let mut alphabet = Self::FIRST_SYMBOL as usize;
        for code in class_codes.iter_mut().filter(|code| **code != 0) {
            *code = alphabet as u32;
            alphabet += 1;
        }
        let coder = Coder { rule, class_codes: &class_codes };
        let mut census = memory::with_capacity(present().count())?;
        census.extend(present().map(|symbol| (coder.both_codes(symbol), counts[symbol as usize])));
        let codes = if alphabet <= 256 {
            Codes::Narrow(coder.strands(symbols, threads, interrupt)?)
        } else {
            Codes::Wide(coder.strands(symbols, threads, interrupt)?)
        };
        Ok(Self { codes, text_len: symbols.len(), alphabet, census })
    }
}

/// How often each symbol occurs. There is an entry for every byte.
fn count_symbols<S: Symbol>(
    symbols: &[S],
    threads: usize,
    interrupt: &Interrupt,
) -> Result<Vec<u32>> {
    let is_narrow = size_of::<S>() == 1;
    let largest =
        if is_narrow { 0 } else { symbols.iter().max().map_or(0, |largest| largest.index()) };
    // Each thread has its own counts, which for wide symbols could be as large as the text.
    let threads = if is_narrow { threads.min(symbols.len() / PIECE + 1) } else { 1 };
    let mut tallies = (0..threads)
        .map(|_| memory::zeroed::<u32>(256.max(largest + 1)))
        .collect::<Result<Vec<_>>>()?;
    parallel::for_each_with(&mut tallies, symbols.chunks(PIECE), interrupt, |counts, piece| {
        piece.iter().for_each(|symbol| counts[symbol.index()] += 1);
        Ok(())
    })?;
    let mut counts = tallies.swap_remove(0);
    for tally in tallies {
        counts.iter_mut().zip(tally).for_each(|(count, more)| *count += more);
    }
    Ok(counts)
}

struct Coder<'a> {
    rule: &'a Rule,
    class_codes: &'a [u32],
}

impl Coder<'_> {
    fn strands<S: Symbol, C: Symbol>(
        &self,
        symbols: &[S],
        threads: usize,
        interrupt: &Interrupt,
    ) -> Result<Vec<C>> {
        let n = symbols.len();
        let mut codes = memory::zeroed::<C>(2 * n + 2)?;
        codes[n] = C::truncate(Joined::SEPARATOR);
        codes[2 * n + 1] = C::truncate(Joined::END);
        let (forward, rest) = codes.split_at_mut(n);
        let outputs = forward.chunks_mut(PIECE).zip(rest[1..=n].rchunks_mut(PIECE));
        let pieces = symbols.chunks(PIECE).zip(outputs);
        let of_byte: [_; 256] = from_fn(|byte| self.both_codes(byte as u8));
        parallel::for_each(threads, pieces, interrupt, |(symbols, (forward, reverse))| {
            let codes = |symbol: S| {
                of_byte.get(symbol.index()).copied().unwrap_or_else(|| self.both_codes(symbol))
            };
            // Eight codes make one store.
            let ((blocks, rest), (forward, forward_rest)) =
                (symbols.as_chunks::<8>(), forward.as_chunks_mut());
            let (reverse_rest, reverse) = reverse.as_rchunks_mut();
            for ((block, forward), reverse) in
                blocks.iter().zip(forward).zip(reverse.iter_mut().rev())
            {
                let both: [[C; 2]; 8] = block.map(codes);
                (*forward, *reverse) =
                    (from_fn::<_, 8, _>(|i| both[i][0]), from_fn::<_, 8, _>(|i| both[7 - i][1]));
            }
            for ((&symbol, forward), reverse) in
                rest.iter().zip(forward_rest).zip(reverse_rest.iter_mut().rev())
            {
                [*forward, *reverse] = codes(symbol);
            }
            Ok(())
        })?;
        Ok(codes)
    }

    /// The codes of `symbol` on the forward and the reverse strand.
    fn both_codes<S: Symbol, C: Symbol>(&self, symbol: S) -> [C; 2] {
        let (class, partner) = (self.rule.class(symbol), self.rule.partner(symbol));
        if self.rule.is_inert(class) {
            return [Joined::INERT_FORWARD, Joined::INERT_REVERSE].map(C::truncate);
        }
        [partner, class].map(|class| C::truncate(self.class_codes[class as usize]))
    }
}
