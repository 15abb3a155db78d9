//! Where each class of symbol occurs: all that an outer part of one pair needs.

use super::super::trial::Trial;
use crate::error::Result;
use crate::pairing::Paired;
use crate::runtime::{Interrupt, memory};
use crate::search::sagps::Side;
use crate::search::sagps::ties::Want;
use crate::structures::{Occurrences, Symbol};

/// Lists the positions of `text` by their class.
pub(super) fn list<S: Symbol>(text: Paired<S>, interrupt: &Interrupt) -> Result<Occurrences> {
    let classes = text.symbols.iter().max().map_or(0, |largest| largest.index()).max(255) + 1;
    let keyed = |at: usize| (text.rule.class(text.symbols[at]) as usize, at as u32);
    Occurrences::new(classes, 0..text.symbols.len(), |part| part.map(keyed), interrupt)
}

/// Settles a trial whose outer part can have only one pair.
pub(super) fn settle<S: Symbol>(lists: &Occurrences, trial: &mut Trial<S>) -> Result<()> {
    let class = trial.extender.text.rule.partner(trial.opposite(0)) as usize;
    let (side, span, gaps) = (trial.side, &trial.span, &trial.gaps);
    let allowed = match side {
        Side::Left => span.start - gaps.end..span.start - gaps.start,
        Side::Right => span.end + gaps.start..span.end + gaps.end,
    };
    let ties = &lists.positions[lists.within(class, allowed)];
    let listed = match trial.want {
        Want::All => ties.len(),
        Want::Shortest => ties.len().min(1),
        Want::Count => {
            trial.unlisted = ties.len();
            0
        }
    };
    memory::reserve(trial.ties, listed)?;
    let ties = ties.iter().map(|&position| position as usize);
    match side {
        Side::Left => trial.ties.extend(ties.rev().take(listed).map(|at| span.start - 1 - at)),
        Side::Right => trial.ties.extend(ties.take(listed).map(|at| at - span.end)),
    }
    Ok(())
}
