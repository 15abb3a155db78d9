//! What the threads of a search share, and the change from the trie to the fallback.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::fallback::Fallback;
use super::occurrences::SymbolIndex;
use super::packed::PackedText;
use super::trie::Trie;
use super::tuning::TrieTuning;
use crate::error::Result;
use crate::runtime::Interrupt;
use crate::search::sagps::joined::{Coder, Joined, Query, gapped_strand};
use crate::search::sagps::ties::Want;
use crate::search::sagps::{Options, Side};
use crate::text::Text;

pub(super) struct Indexes {
    pub text: PackedText,
    /// One for each side that is searched, in order.
    symbols: Vec<SymbolIndex>,
    pub matches: MatchIndex,
    /// A task sets this before it pauses at a query that `matches` cannot answer.
    is_fallback_wanted: AtomicBool,
}

/// What finds longest matches.
pub(super) enum MatchIndex {
    /// One for each side that is searched, in order.
    Tries(Vec<Trie>),
    Fallback(Box<Fallback>),
    /// A trie could not be built. The fallback waits for a query that needs it, which a text such
    /// as poly-A, whose sites are all of type 2, never has.
    Neither,
}

impl Indexes {
    pub fn new(
        text: &Text,
        options: &Options,
        tuning: &TrieTuning,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let threads = options.common.threads;
        let coder = Coder::new(text, &options.common, tuning.vectors, interrupt)?;
        let text = PackedText::new(&coder, threads, interrupt)?;
        let mut symbols = Vec::new();
        let mut matches = MatchIndex::Tries(Vec::new());
        for &side in options.side.each() {
            let strand = gapped_strand(side, text.text_len);
            let code_counts = coder.counts(side)?;
            let counts = &code_counts[Joined::FIRST_SYMBOL as usize..];
            symbols.push(SymbolIndex::new(&text, counts, strand.clone(), interrupt)?);
            let MatchIndex::Tries(tries) = &mut matches else { continue };
            match Trie::new(&text, strand, counts, threads, tuning, interrupt)? {
                Some(trie) => tries.push(trie),
                None => matches = MatchIndex::Neither,
            }
        }
        Ok(Self { text, symbols, matches, is_fallback_wanted: AtomicBool::new(false) })
    }

    /// Has the fallback built before any further task starts.
    pub fn ask_for_fallback(&self) {
        self.is_fallback_wanted.store(true, Relaxed);
    }

    /// Whether the fallback must be built. One that was built to list ties cannot count them, so it
    /// is built again if the user turns from listing to counting.
    pub fn needs_fallback(&self, want: Want) -> bool {
        match &self.matches {
            MatchIndex::Fallback(fallback) => !fallback.serves(want),
            MatchIndex::Tries(_) | MatchIndex::Neither => self.is_fallback_wanted.load(Relaxed),
        }
    }

    pub fn build_fallback(
        &mut self,
        text: &Text,
        options: &Options,
        want: Want,
        interrupt: &Interrupt,
    ) -> Result<()> {
        // The old index goes first, so that the two never hold memory together.
        self.matches = MatchIndex::Neither;
        let joined = Joined::new(text, &options.common, interrupt)?;
        let fallback = Fallback::new(&joined, options.side.each(), want, interrupt)?;
        self.matches = MatchIndex::Fallback(Box::new(fallback));
        Ok(())
    }

    /// See [`Query::beyond`].
    #[inline(always)]
    pub fn query_beyond(&self, span: Range<usize>, side: Side) -> Query {
        Query::beyond(span, side, self.text.text_len)
    }

    /// Where `side` is among the sides that are searched: first, unless it is the right of both.
    #[inline(always)]
    pub fn place_of(&self, side: Side) -> usize {
        (side as usize).min(self.symbols.len() - 1)
    }

    #[inline(always)]
    pub fn symbols(&self, side: Side) -> &SymbolIndex {
        &self.symbols[self.place_of(side)]
    }
}
