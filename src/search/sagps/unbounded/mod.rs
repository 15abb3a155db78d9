//! An unbounded gap: builds an index, and replaces it with the fallback if it gives up.

mod fallback;
mod limits;
mod lookups;
mod occurrences;
mod packed;
#[cfg(test)]
mod tests;
mod trie;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::engine::scan::sieve::Sieve;
use crate::engine::scan::stems::{self, Stems};
use crate::engine::{Engine, Found, Sites, Tuning};
use crate::error::Result;
use crate::runtime::Interrupt;
use crate::search::sagps::joined::{Coder, Joined, gapped_strand};
use crate::search::sagps::sides::run_each_side;
use crate::search::sagps::ties::Want;
use crate::search::sagps::{Options, Sagp};
use crate::text::Text;
use fallback::Fallback;
use limits::Limits;
use lookups::{Built, Index, Lookups};
use occurrences::SymbolIndex;
use packed::Packed;
use trie::Trie;

pub(super) struct Indexed<'a> {
    stems: Stems<'a>,
    options: Options,
    limits: Limits,
    /// Built before the first task.
    built: Option<Built>,
}

impl<'a> Indexed<'a> {
    pub fn new(text: Text<'a>, options: &Options, tuning: Tuning) -> Self {
        let sieve = Sieve::for_stems(text.rule(&options.common), options.min_inner, tuning.vectors);
        let stems = Stems::new(text, &options.common, options.min_inner, sieve, tuning);
        Self { stems, options: options.clone(), limits: Limits::new(tuning), built: None }
    }

    fn needs_fallback(&self, built: &Built, counting: bool) -> bool {
        let lacks_summary = Want::new(self.options.gaps, counting) != Want::All
            && matches!(&built.index, Index::Fallback(index) if !index.is_summarised());
        built.needs_fallback.load(Relaxed) || lacks_summary
    }

    fn build(&self, interrupt: &Interrupt) -> Result<Built> {
        let (common, sides) = (&self.options.common, self.options.side.each());
        let coder = Coder::new(&self.stems.text, common, interrupt)?;
        let text = Packed::new(&coder, common.threads, interrupt)?;
        let (mut occurrences, mut tries) = (Vec::new(), Some(Vec::new()));
        for &side in sides {
            let (counts, strand) = (coder.counts(side)?, gapped_strand(side, text.text_len));
            let counts = &counts[Joined::FIRST_SYMBOL as usize..];
            occurrences.push(SymbolIndex::new(&text, counts, strand.clone(), interrupt)?);
            let Some(list) = &mut tries else { continue };
            match Trie::new(&text, strand, counts, common.threads, self.limits, interrupt)? {
                Some(trie) => list.push(trie),
                None => tries = None,
            }
        }
        let index = tries.map_or(Index::None, Index::Trie);
        Ok(Built { text, occurrences, index, needs_fallback: AtomicBool::new(false) })
    }
}

impl Engine for Indexed<'_> {
    type Hit = Sagp;
    type Scratch = (stems::Scratch, lookups::Scratch);

    fn min_task_len(&self) -> usize {
        self.stems.min_task_len()
    }

    fn is_prepared(&self, counting: bool) -> bool {
        self.built.as_ref().is_some_and(|built| !self.needs_fallback(built, counting))
    }

    fn prepare(&mut self, counting: bool, interrupt: &Interrupt) -> Result<()> {
        let built = self.built.take().map_or_else(|| self.build(interrupt), Ok)?;
        let needs_fallback = self.needs_fallback(&built, counting);
        let built = self.built.insert(built);
        if needs_fallback {
            *built.needs_fallback.get_mut() = false;
            let summarise = Want::new(self.options.gaps, counting) != Want::All;
            // The two must never hold memory together.
            built.index = Index::None;
            let joined = Joined::new(&self.stems.text, &self.options.common, interrupt)?;
            let fallback = Fallback::new(&joined, self.options.side.each(), summarise, interrupt)?;
            built.index = Index::Fallback(Box::new(fallback));
        }
        Ok(())
    }

    fn run(
        &self,
        sites: &mut Sites,
        found: &mut Found<Sagp>,
        (stem_scratch, scratch): &mut Self::Scratch,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let (options, built) =
            (&self.options, self.built.as_ref().expect("prepared before any task"));
        let want = Want::new(options.gaps, found.is_counting());
        let finisher = Lookups { built, options, want, scratch, found, interrupt };
        run_each_side(&self.stems, sites, options.side, finisher, stem_scratch, interrupt)
    }
}
