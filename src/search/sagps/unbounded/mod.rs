//! An unbounded gap: builds an index, and replaces it with the fallback if it gives up.

mod fallback;
mod limits;
mod lookups;
mod occurrences;
mod radix;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::engine::Engine;
use crate::engine::scan::sieve::Sieve;
use crate::engine::scan::stems::{self, Stems};
use crate::engine::{Found, Want};
use crate::engine::{Sites, Tuning};
use crate::text::{Joined, with_codes};
use crate::{Interrupt, Options, Result, Sagp, Text};
use fallback::Fallback;
use limits::Limits;
use lookups::{Built, Index, Lookups};
use occurrences::Occurrences;
use radix::Radix;

pub(super) struct Indexed<'a> {
    stems: Stems<'a>,
    options: Options,
    limits: Limits,
    /// Built before the first task.
    built: Option<Built>,
}

impl<'a> Indexed<'a> {
    pub fn new(text: Text<'a>, options: &Options, tuning: Tuning) -> Self {
        let sieve = Sieve::for_stems(options.common.pairing, options.min_inner, tuning.vectors);
        let stems = Stems::new(text, &options.common, options.min_inner, sieve, tuning);
        Self { stems, options: options.clone(), limits: Limits::new(tuning), built: None }
    }

    fn needs_fallback(&self, built: &Built, counting: bool) -> bool {
        let lacks_summary = Want::new(self.options.gaps, counting) != Want::All
            && matches!(&built.index, Index::Fallback(index) if !index.is_summarised());
        built.needs_fallback.load(Relaxed) || lacks_summary
    }

    fn build(&self, interrupt: &Interrupt) -> Result<Built> {
        let joined = Joined::new(&self.stems.text, &self.options.common, interrupt)?;
        let (threads, sides) = (self.options.common.threads, self.options.side.each());
        let (occurrences, radixes) = with_codes!(joined, |codes| {
            let locate = |&side| {
                Occurrences::new(codes, joined.counts(side)?, joined.gapped_strand(side), interrupt)
            };
            let occurrences: Vec<_> = sides.iter().map(locate).collect::<Result<_>>()?;
            let index = |(&side, found): (_, &Occurrences)| {
                Radix::new(
                    codes,
                    joined.gapped_strand(side),
                    &found.counts,
                    threads,
                    self.limits,
                    interrupt,
                )
            };
            let radixes: Option<_> =
                sides.iter().zip(&occurrences).map(index).collect::<Result<_>>()?;
            (occurrences, radixes)
        });
        let index = radixes.map_or(Index::None, Index::Radix);
        Ok(Built { joined, occurrences, index, needs_fallback: AtomicBool::new(false) })
    }
}

impl Engine for Indexed<'_> {
    type Hit = Sagp;
    type Scratch = (stems::Scratch, lookups::Scratch);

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
            let fallback =
                Fallback::new(&built.joined, self.options.side.each(), summarise, interrupt)?;
            built.index = Index::Fallback(Box::new(fallback));
        }
        Ok(())
    }

    fn run(
        &self,
        sites: &mut Sites,
        batch: &mut Found<Sagp>,
        (stem_scratch, scratch): &mut Self::Scratch,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let (options, built) =
            (&self.options, self.built.as_ref().expect("prepared before any task"));
        let want = Want::new(options.gaps, batch.is_counting());
        with_codes!(built.joined, |codes| {
            let mut finisher = Lookups { codes, built, options, want, scratch, batch, interrupt };
            self.stems.run(sites, options.side.each(), &mut finisher, stem_scratch, interrupt)
        })
    }
}
