//! The options of the search for terminators, and the weights of its score.

use crate::error::Result;
use crate::options::Common;
use crate::pairing::Pairing;
use crate::search::stable::energy::{Energy, Parameters, hundredths_up_to};
use crate::search::stable::engine::{Goal, Weights};
use crate::search::stable::options::stranded_setters;
use crate::search::stable::shape::Limits;
use crate::search::stable::{Molecule, Strands};
use crate::settings::Setting;
use crate::stream::Search;

/// The options of [`terminators`](crate::terminators).
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct TerminatorOptions {
    pub(super) common: Common,
    min_score: f64,
    strand: Strands,
    /// The weights, in hundredths.
    interruption: usize,
    wobble: usize,
    loop_base: usize,
    tail: usize,
}

pub(super) const SETTINGS: &[Setting<TerminatorOptions>] = {
    type Own = Setting<TerminatorOptions>;
    &[
        Own::new("min_score", "the lowest score", |o| &mut o.min_score),
        Own::new("strand", Strands::HELP, |o| &mut o.strand),
        Own::THREADS,
        Own::SKIP_MASKED,
        // No command or function offers the weights. The benchmark that chooses them sets these.
        Own::new("interruption", "", |o| &mut o.interruption).within(0, 1000),
        Own::new("wobble", "", |o| &mut o.wobble).within(0, 1000),
        Own::new("loop_base", "", |o| &mut o.loop_base).within(0, 1000),
        Own::new("tail", "", |o| &mut o.tail).within(0, 1000),
    ]
};

impl Default for TerminatorOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl TerminatorOptions {
    /// Both strands, and a score of at least 18.
    pub fn new() -> Self {
        Self {
            common: Common {
                pairing: Pairing::Wobble,
                min_loop: 3,
                max_loop: 12,
                ..Common::DEFAULT
            },
            min_score: 18.0,
            strand: Strands::Both,
            interruption: 450,
            wobble: 200,
            loop_base: 30,
            tail: 300,
        }
    }

    stranded_setters!();

    /// Drops terminators with a lower score.
    pub fn min_score(self, min_score: f64) -> Self {
        Self { min_score, ..self }
    }

    pub(in crate::search::stable) fn goal(&self) -> Goal {
        let Common { min_loop, max_loop, .. } = self.common;
        Goal {
            parameters: Parameters::of(Molecule::Rna),
            limits: Limits { min_loop, max_loop, max_gap: 3, max_mismatches: 1, max_arm: 20 },
            weights: Weights {
                interruption: self.interruption as Energy,
                wobble: self.wobble as Energy,
                loop_base: self.loop_base as Energy,
                tail: Some(self.tail as Energy),
            },
            max_cost: hundredths_up_to(-self.min_score),
            strands: self.strand,
            overlaps: false,
        }
    }
}
