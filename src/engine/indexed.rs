//! An unbounded gap: builds an index, and replaces it with the fallback if it gives up.

use std::sync::atomic::AtomicBool;

use super::Tuning;
use super::batch::{Batch, Want};
use super::fallback::Fallback;
use super::lookups::{self, Built, Index, Lookups};
use super::occurrences::Occurrences;
use super::radix::Radix;
use super::rounds::Job;
use super::sieve::Sieve;
use super::stems::{self, Sites, Stems};
use crate::text::{Joined, with_codes};
use crate::{Interrupt, Options, Result, Sagp, Text};

pub(super) struct Indexed<'a> {
    stems: Stems<'a>,
    options: Options,
    tuning: Tuning,
    /// Built before the first round.
    built: Option<Built>,
}

impl<'a> Indexed<'a> {
    pub fn new(text: Text<'a>, options: &Options, tuning: Tuning) -> Self {
        let sieve = Sieve::for_stems(options.common.pairing, options.min_inner, tuning.vectors);
        let stems = Stems::new(text, &options.common, options.min_inner, sieve, tuning);
        Self { stems, options: options.clone(), tuning, built: None }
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
                    self.tuning,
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

impl Job for Indexed<'_> {
    type Item = Sagp;
    type Scratch = (stems::Scratch, lookups::Scratch);

    fn prepare(&mut self, counting: bool, interrupt: &Interrupt) -> Result<()> {
        let built = self.built.take().map_or_else(|| self.build(interrupt), Ok)?;
        let built = self.built.insert(built);
        let summarise = Want::new(self.options.gaps, counting) != Want::All;
        let lacks_summary =
            summarise && matches!(&built.index, Index::Fallback(index) if !index.is_summarised());
        if std::mem::take(built.needs_fallback.get_mut()) || lacks_summary {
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
        batch: &mut Batch<Sagp>,
        (stem_scratch, scratch): &mut Self::Scratch,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let (options, built) =
            (&self.options, self.built.as_ref().expect("prepared before each round"));
        let want = Want::new(options.gaps, batch.is_counting());
        with_codes!(built.joined, |codes| {
            let mut finisher = Lookups { codes, built, options, want, scratch, batch, interrupt };
            self.stems.run(sites, options.side.each(), &mut finisher, stem_scratch, interrupt)
        })
    }
}
