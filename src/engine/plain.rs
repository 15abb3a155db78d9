//! Palindromes with no gap: the stems themselves.

use super::Tuning;
use super::batch::Batch;
use super::periodic::Walker;
use super::rounds::Job;
use super::sieve::Sieve;
use super::stems::{Finisher, Scratch, Sites, Stem, Stems};
use crate::structures::Symbol;
use crate::{Interrupt, Palindrome, PalindromeOptions, Result, Side, Text};

pub(super) struct Plain<'a>(Stems<'a>);

impl<'a> Plain<'a> {
    pub fn new(text: Text<'a>, options: &PalindromeOptions, tuning: Tuning) -> Self {
        let sieve = Sieve::for_stems(options.common.pairing, options.min_arm, tuning.vectors);
        Self(Stems::new(text, &options.common, options.min_arm, sieve, tuning))
    }
}

impl Job for Plain<'_> {
    type Item = Palindrome;
    type Scratch = Scratch;

    fn run(
        &self,
        sites: &mut Sites,
        batch: &mut Batch<Palindrome>,
        scratch: &mut Scratch,
        interrupt: &Interrupt,
    ) -> Result<()> {
        self.0.run(sites, &[Side::Left], batch, scratch, interrupt)
    }
}

impl Finisher for Batch<Palindrome> {
    #[inline]
    fn finish<S: Symbol>(
        &mut self,
        _: &mut Walker<S>,
        _: usize,
        stem: &Stem,
        _: Side,
    ) -> Result<bool> {
        if self.is_full() {
            return Ok(false);
        }
        self.push(Palindrome { pivot: stem.pivot, loop_len: stem.loop_len, arm: stem.radius });
        Ok(true)
    }
}
