//! Builds the [blocks](super::block) that are worth it, and keeps each while a thread is near it.
//!
//! With G for `max_gap`, block `k` of a strand has the places from `k·G` to `(k + 2)·G`. A trial
//! whose inner part ends in the first half of a block finds all its gaps in that block.
//!
//! ```text
//! places     0         G         2G        3G        4G
//! block 0    |-------------------|
//! block 1              |-------------------|
//! block 2                        |-------------------|
//! a trial                    ^=========   is served by block 1
//! ```
//!
//! A thread's stems move along the text, so it holds only the last two blocks that it asked for on
//! each side. Threads that need the same block share it, and it is freed when the last moves on.
//! The blocks' memory thus grows only with G, though the keys cover the whole text.
//!
//! A block makes a trial's cost nearly independent of G. But where stems are rare, scanning for
//! each is cheaper than building it. So each thread pays [rent](super::deferred) for a block first.
//! Where they are dense, what one block has saved pays for the next at once, which spares up to a
//! third of the time. When a block is built changes no answer, as a scan finds the same ties.

use std::sync::{Arc, Mutex, Weak};

use super::super::trial::Trial;
use super::block::{KeyBlock, MAX_UNSORTED_BUCKET, SORTED_BUCKETS};
use super::deferred::OnDemand;
use super::keys::{Keys, place_beyond};
use crate::engine::{Switch, Tuning};
use crate::error::Result;
use crate::pairing::Paired;
use crate::runtime::{Interrupt, lock};
use crate::search::sagps::Side;
use crate::structures::Symbol;

/// The switch of the blocks, and so of the keys.
pub(in super::super) const BLOCKS: &str = "blocks";
/// The switch of building a block at once if its neighbour has saved enough to pay for it.
pub(in super::super) const NEIGHBOUR_BLOCK: &str = "neighbour block";

/// The cost of building a block, for each place, in rough nanoseconds.
const PLACE_COST: usize = 5;

/// The blocks of both strands, which all threads share.
pub(super) struct Blocks {
    text_len: usize,
    max_gap: usize,
    /// The number of the first block that reaches the end of its strand. It is the last one.
    last_number: usize,
    keys: OnDemand<Keys>,
    /// The blocks that some thread holds.
    held: Mutex<Vec<HeldBlock>>,
    /// The cost of building one block.
    build_cost: usize,
    max_unsorted_bucket: usize,
    switch: Switch,
    neighbour_block: Switch,
}

struct HeldBlock {
    side: Side,
    number: usize,
    block: Weak<OnDemand<KeyBlock>>,
}

/// For each side, the last two blocks that one thread asked for, the latest first. Stems differ in
/// radius, so near a border they ask for two blocks in turn.
#[derive(Default)]
pub(in super::super) struct RecentBlocks([[Demand; 2]; 2]);

/// One thread's need for one block.
#[derive(Default)]
struct Demand {
    /// Which block it is, or `None` before the thread has asked for any.
    number: Option<usize>,
    /// The cost of the scans that the block has spared this thread, or would have spared it.
    saving: usize,
    /// The block, once it has been worth building.
    block: Option<Arc<OnDemand<KeyBlock>>>,
}

impl Blocks {
    pub fn new(text_len: usize, max_gap: usize, tuning: Tuning) -> Self {
        let switch = tuning.switch(BLOCKS);
        let block_len = text_len.min(2 * max_gap);
        // A block counts its entries in 32 bits.
        let may_build = u32::try_from(block_len).is_ok() && switch.is_on();
        let place_cost = tuning.or_in_tests("place cost", PLACE_COST, &[0, 0, 1]);
        let max_unsorted_bucket = match tuning.switch(SORTED_BUCKETS).is_on() {
            true => tuning.or_in_tests("small bucket", MAX_UNSORTED_BUCKET, &[0, 3, 48]),
            false => usize::MAX,
        };
        Self {
            text_len,
            max_gap,
            last_number: text_len.div_ceil(max_gap).saturating_sub(2),
            keys: OnDemand::default(),
            held: Mutex::default(),
            build_cost: if may_build { place_cost * block_len } else { usize::MAX },
            max_unsorted_bucket,
            switch,
            neighbour_block: tuning.switch(NEIGHBOUR_BLOCK),
        }
    }

    /// The block with all the gaps of `trial`, unless it is not yet worth building or does not fit.
    #[inline]
    pub fn serving<'s, S: Symbol>(
        &'s self,
        trial: &Trial,
        text: Paired<S>,
        recent: &'s mut RecentBlocks,
        interrupt: &Interrupt,
    ) -> Result<Option<(&'s KeyBlock, &'s Keys)>> {
        let side = trial.side;
        let origin = place_beyond(&trial.span, side, self.text_len);
        let number = self.last_number.min(origin / self.max_gap);
        let Some(block) = self.demand(recent, side, number, trial.least_scan_cost()) else {
            return Ok(None);
        };
        let Some(keys) = self.keys.get_or_build(|| Keys::new(text, interrupt))? else {
            return Ok(None);
        };
        let places = number * self.max_gap..self.text_len.min((number + 2) * self.max_gap);
        debug_assert!(places.start <= origin && origin + trial.gaps.end <= places.end);
        let build = || KeyBlock::new(text, keys, side, places, self.max_unsorted_bucket, interrupt);
        self.switch.note();
        Ok(block.get_or_build(build)?.map(|block| (block, keys)))
    }

    /// Counts a `saving` that a block would bring, and returns the block if it is worth building.
    #[inline]
    fn demand<'r>(
        &self,
        recent: &'r mut RecentBlocks,
        side: Side,
        number: usize,
        saving: usize,
    ) -> Option<&'r OnDemand<KeyBlock>> {
        let [latest, earlier] = &mut recent.0[side as usize];
        if latest.number != Some(number) {
            std::mem::swap(latest, earlier);
        }
        if latest.number != Some(number) {
            *latest = Demand { number: Some(number), ..Demand::default() };
        }
        latest.saving += saving;
        if latest.block.is_none()
            && (latest.saving >= self.build_cost || self.is_paid_by_neighbour(number, earlier))
        {
            latest.block = Some(self.hold(side, number));
        }
        latest.block.as_deref()
    }

    /// Takes the cost of block `number` out of what the `earlier` one has saved, if it can. Stems
    /// are about as dense in a neighbour, but a long stem can also ask for a block far away.
    fn is_paid_by_neighbour(&self, number: usize, earlier: &mut Demand) -> bool {
        let is_neighbour = earlier.number.is_some_and(|other| other.abs_diff(number) == 1);
        let can_pay =
            is_neighbour && earlier.saving >= self.build_cost && self.neighbour_block.is_on();
        if can_pay {
            self.neighbour_block.note();
            earlier.saving -= self.build_cost;
        }
        can_pay
    }

    /// The block that another thread holds already, or else a new one that is still to be built.
    fn hold(&self, side: Side, number: usize) -> Arc<OnDemand<KeyBlock>> {
        let mut held = lock(&self.held);
        held.retain(|other| other.block.strong_count() > 0);
        let same = held.iter().find(|other| (other.side, other.number) == (side, number));
        same.and_then(|same| same.block.upgrade()).unwrap_or_else(|| {
            let block = Arc::default();
            held.push(HeldBlock { side, number, block: Arc::downgrade(&block) });
            block
        })
    }
}
