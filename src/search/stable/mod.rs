//! Hairpins by free energy, and terminators.

mod energy;
mod engine;
mod hit;
mod options;
#[cfg(feature = "python")]
pub(crate) mod python;
mod shape;
mod terminators;
#[cfg(test)]
mod tests;

use std::ops::Range;

use engine::Finder;
pub use hit::StableHairpin;
pub use options::{Molecule, StableOptions, Strands};
pub use terminators::{Terminator, TerminatorOptions, Terminators, terminators};

use super::options::Common;
use super::{Search, Setting};
use crate::stream::{BoxedFeed, Scheduler, Stream, lazy_iterator};
use crate::{IntoText, Result, Text};

lazy_iterator! {
    /// The lazy iterator that [`stable_hairpins`] returns.
    StableHairpins of StableHairpin
}

/// Finds each site's hairpin of lowest free energy, by start, end and strand.
///
/// A hairpin is one stem of helices of two pairs or more, with at most one bulge and a few
/// mismatches between them.
///
/// ```
/// use sagp::{StableOptions, Strands};
///
/// let (tar, options) = ("GGCAGAUCUGAGCCUGGGAGCUCUCUGCC", StableOptions::new().strand(Strands::Plus));
/// let hit = sagp::stable_hairpins(tar, &options)?.next().unwrap()?;
/// assert_eq!(hit.energy(), -13.1);
/// assert_eq!(hit.dot_bracket(), "((((((...((((......))))))))))");
/// # Ok::<(), sagp::Error>(())
/// ```
pub fn stable_hairpins<'a>(
    text: impl IntoText<'a>,
    options: &StableOptions,
) -> Result<StableHairpins<'a>> {
    Stream::new(options, text).map(StableHairpins)
}

impl Search for StableOptions {
    type Hit = StableHairpin;
    const SETTINGS: &[Setting<Self>] = options::SETTINGS;

    fn common(&self) -> &Common {
        &self.common
    }

    fn common_mut(&mut self) -> &mut Common {
        &mut self.common
    }

    fn feed<'a>(
        &self,
        text: Text<'a>,
        starts: Range<usize>,
        scheduler: &Scheduler<'a>,
    ) -> BoxedFeed<'a, StableHairpin> {
        scheduler.feed(Finder::new(text, &self.common, self.goal(), scheduler.tuning), starts)
    }

    fn reach(&self, _arm: usize) -> Option<usize> {
        Some(0)
    }

    fn feature_type(&self) -> &'static str {
        "stem_loop"
    }

    fn drops_overlaps(&self) -> bool {
        !self.overlaps
    }
}
