//! Completes the trials whose outer part can have only one pair.
//!
//! The ties of such a trial are just the places within its gaps where the partner of one symbol
//! stands. They are a piece of the list of that partner's positions, which two binary searches
//! find. So counting them, or finding the shortest or that there is none, takes O(log n) where a
//! scan takes O(`max_gap`). The pairing must be transitive, so that a symbol has one partner class.

use std::ops::Range;

use super::super::trial::Trial;
use crate::error::Result;
use crate::pairing::Paired;
use crate::runtime::{Interrupt, memory};
use crate::search::sagps::Side;
use crate::search::sagps::ties::Want;
use crate::structures::{Occurrences, Symbol};

/// The switch of these lists.
pub(in super::super) const OCCURRENCES: &str = "occurrence lists";

/// Lists the positions of `text` by their class, less those of symbols that pair with nothing.
pub(super) fn list<S: Symbol>(text: Paired<S>, interrupt: &Interrupt) -> Result<Occurrences> {
    debug_assert!(text.rule.is_transitive());
    // The class of a byte is a byte, and that of a wider symbol is at most the symbol itself.
    let largest = text.symbols.iter().max().map_or(0, |symbol| symbol.index());
    let classes = largest.max(u8::MAX.into()) + 1;
    let classed = |at: usize| (text.rule.class(text.symbols[at]) as usize, at as u32);
    let can_pair = |&(class, _): &(usize, u32)| !text.rule.is_inert(class as u32);
    let symbols_in = |part: Range<usize>| part.map(classed).filter(can_pair);
    Occurrences::new(classes, 0..text.symbols.len(), symbols_in, interrupt)
}

/// Completes a new `trial`, whose one pair needs a symbol of the class `partner` after the gap.
pub(super) fn complete(trial: &mut Trial, lists: &Occurrences, partner: u32) -> Result<()> {
    debug_assert!(trial.outer == 1 && trial.max_outer == 1 && trial.ties.is_empty());
    let Trial { side, span, gaps, .. } = &*trial;
    let (side, span) = (*side, span.clone());
    let after_a_gap = match side {
        Side::Left => span.start - gaps.end..span.start - gaps.start,
        Side::Right => span.end + gaps.start..span.end + gaps.end,
    };
    let positions = &lists.positions[lists.within(partner as usize, after_a_gap)];
    let listed = match trial.want {
        Want::All => positions.len(),
        Want::Shortest => positions.len().min(1),
        Want::Count => {
            trial.unlisted_ties = positions.len();
            0
        }
    };
    memory::reserve(trial.ties, listed)?;
    let positions = positions.iter().map(|&position| position as usize);
    match side {
        Side::Left => trial.ties.extend(positions.rev().take(listed).map(|at| span.start - 1 - at)),
        Side::Right => trial.ties.extend(positions.take(listed).map(|at| at - span.end)),
    }
    Ok(())
}
