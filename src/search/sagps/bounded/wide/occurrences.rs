//! Where each class of symbol occurs: all that an outer part of one pair needs.

use super::super::trial::Trial;
use super::counting::sort_by_class;
use crate::engine::Want;
use crate::structures::Symbol;
use crate::text::Paired;
use crate::{Interrupt, Result, Side, memory};

pub(super) struct Occurrences {
    /// By class, and then ascending.
    positions: Vec<u32>,
    /// Where each class starts in `positions`.
    starts: Vec<u32>,
}

impl Occurrences {
    pub fn new<S: Symbol>(text: Paired<S>, interrupt: &Interrupt) -> Result<Self> {
        let classes = text.symbols.iter().max().map_or(0, |largest| largest.index()).max(255) + 1;
        let keyed = |at: usize| (text.rule.class(text.symbols[at]) as usize, at as u32);
        let (positions, starts) =
            sort_by_class(classes, text.symbols.len(), |part| part.map(keyed), interrupt)?;
        Ok(Self { positions, starts })
    }

    pub fn settle<S: Symbol>(&self, trial: &mut Trial<S>) -> Result<()> {
        let class = trial.extender.text.rule.partner(trial.opposite(0)) as usize;
        let all = &self.positions[self.starts[class] as usize..self.starts[class + 1] as usize];
        let (side, span, gaps) = (trial.side, &trial.span, &trial.gaps);
        let allowed = match side {
            Side::Left => span.start - gaps.end..span.start - gaps.start,
            Side::Right => span.end + gaps.start..span.end + gaps.end,
        };
        let before = |end| all.partition_point(|&position| (position as usize) < end);
        let ties = &all[before(allowed.start)..before(allowed.end)];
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
}
