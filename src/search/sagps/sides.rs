//! Has each side of each stem finished in turn, and lets a task pause between the two.

use super::{Side, Sides};
use crate::engine::Sites;
use crate::engine::scan::periodic::Extender;
use crate::engine::scan::stems::{Finisher, Scratch, Stem, Stems};
use crate::error::Result;
use crate::runtime::Interrupt;
use crate::structures::Symbol;

/// What finds the hits of one side of a stem.
pub(super) trait SideFinisher {
    /// Sees the stems that `finish` will be given next, to start on them all at once.
    fn preview(&mut self, _stems: &[Stem]) {}

    /// Reports the hits of one side of the `index`th stem. False pauses the task: nothing was
    /// reported, and this side comes again.
    fn finish<S: Symbol>(
        &mut self,
        extender: &mut Extender<S>,
        index: usize,
        stem: &Stem,
        side: Side,
    ) -> Result<bool>;
}

/// Gives `finisher` each of `sides` of each stem of `sites`, until it pauses.
pub(super) fn run_each_side(
    stems: &Stems,
    sites: &mut Sites,
    sides: Sides,
    finisher: impl SideFinisher,
    scratch: &mut Scratch,
    interrupt: &Interrupt,
) -> Result<()> {
    let mut each_side = EachSide { finisher, sides: sides.each(), sides_done: sites.steps_done };
    stems.run(sites, &mut each_side, scratch, interrupt)?;
    sites.steps_done = each_side.sides_done;
    Ok(())
}

struct EachSide<F> {
    finisher: F,
    sides: &'static [Side],
    /// How many sides of the next stem were finished before a pause.
    sides_done: usize,
}

impl<F: SideFinisher> Finisher for EachSide<F> {
    #[inline]
    fn finish<S: Symbol>(&mut self, extender: &mut Extender<S>, stems: &[Stem]) -> Result<usize> {
        debug_assert!(self.sides_done == 0 || !stems.is_empty(), "a paused stem is found again");
        self.finisher.preview(stems);
        let mut sides_done = std::mem::take(&mut self.sides_done);
        for (index, stem) in stems.iter().enumerate() {
            while let Some(&side) = self.sides.get(sides_done) {
                if !self.finisher.finish(extender, index, stem, side)? {
                    self.sides_done = sides_done;
                    return Ok(index);
                }
                sides_done += 1;
            }
            sides_done = 0;
        }
        Ok(stems.len())
    }
}
