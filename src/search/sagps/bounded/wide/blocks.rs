//! Builds the blocks that pay, and keeps each while a thread is near it.
//!
//! A block is twice `max_gap` long and overlaps the next by half, so one holds all gaps of a stem.

use std::sync::{Arc, Mutex, Weak};

use super::super::trial::Trial;
use super::block::Block;
use super::keys::{Keys, place_beyond};
use super::{Lazy, built_once};
use crate::engine::Tuning;
use crate::engine::scan::stems::Stem;
use crate::error::Result;
use crate::runtime::{Interrupt, lock};
use crate::search::sagps::Side;
use crate::structures::Symbol;

/// A block's side and number.
type Name = (Side, usize);

pub(super) struct Blocks {
    text_len: usize,
    max_gap: usize,
    /// The last block, which reaches the end of the strand.
    last: usize,
    keys: Lazy<Keys>,
    shared: Mutex<Vec<(Name, Weak<Lazy<Block>>)>>,
    build_cost: usize,
    small_bucket: usize,
}

/// The blocks that a thread has last asked for, by side, the latest first.
#[derive(Default)]
pub(in super::super) struct Recent([[Demand; 2]; 2]);

#[derive(Default)]
struct Demand {
    number: Option<usize>,
    /// The work that the block has saved, or would have.
    saving: usize,
    block: Option<Arc<Lazy<Block>>>,
}

impl Blocks {
    pub fn new(text_len: usize, max_gap: usize, tuning: Tuning) -> Self {
        let len = text_len.min(2 * max_gap);
        let place_cost = tuning.or_in_tests("place cost", Block::PLACE_COST, &[0, 0, 1]);
        Self {
            text_len,
            max_gap,
            last: text_len.div_ceil(max_gap).saturating_sub(2),
            keys: Lazy::new(),
            shared: Mutex::default(),
            build_cost: if u32::try_from(len).is_ok() { place_cost * len } else { usize::MAX },
            small_bucket: tuning.or_in_tests("small bucket", 48, &[0, 3, 48]),
        }
    }

    /// The block for `trial`, unless a scan is still cheaper.
    #[inline]
    pub fn serving<'s, S: Symbol>(
        &'s self,
        trial: &Trial<S>,
        recent: &'s mut Recent,
        interrupt: &Interrupt,
    ) -> Result<Option<(&'s Block, &'s Keys)>> {
        let (side, text) = (trial.side, trial.extender.text);
        let number = self.last.min(place_beyond(&trial.span, side, self.text_len) / self.max_gap);
        let [latest, earlier] = &mut recent.0[side as usize];
        if latest.number != Some(number) {
            std::mem::swap(latest, earlier);
        }
        if latest.number != Some(number) {
            *latest = Demand { number: Some(number), ..Demand::default() };
        }
        latest.saving += trial.scan_cost();
        if latest.block.is_none() {
            // If its neighbour paid, so will it. But a long stem can ask for one that is far off.
            let is_neighbour = earlier.number.is_some_and(|other| other.abs_diff(number) == 1);
            if latest.saving.max(if is_neighbour { earlier.saving } else { 0 }) < self.build_cost {
                return Ok(None);
            }
            latest.block = Some(self.share((side, number)));
        }
        let (Some(block), Some(keys)) =
            (&latest.block, built_once(&self.keys, || Keys::new(text, interrupt))?)
        else {
            return Ok(None);
        };
        let places = number * self.max_gap..self.text_len.min((number + 2) * self.max_gap);
        let build = || Block::new((text, keys), side, places, self.small_bucket, interrupt);
        Ok(built_once(block, build)?.map(|block| (block, keys)))
    }

    /// Prepares for `stems` the blocks that are too large for the cache.
    pub fn prefetch(&self, stems: &[Stem], recent: &Recent) {
        let Some(Ok(Some(keys))) = self.keys.get().filter(|_| self.max_gap > 1 << 15) else {
            return;
        };
        for (side, [latest, _]) in [Side::Left, Side::Right].into_iter().zip(&recent.0) {
            if let Some(Ok(Some(block))) = latest.block.as_deref().and_then(Lazy::get) {
                let word = |stem: &Stem| keys.opposite(&stem.span(stem.radius), side).word(0);
                block.prefetch(stems.iter().map(word));
            }
        }
    }

    fn share(&self, name: Name) -> Arc<Lazy<Block>> {
        let mut shared = lock(&self.shared);
        shared.retain(|(_, block)| block.strong_count() > 0);
        let named = shared.iter().find(|(other, _)| *other == name);
        named.and_then(|(_, block)| block.upgrade()).unwrap_or_else(|| {
            let block = Arc::default();
            shared.push((name, Arc::downgrade(&block)));
            block
        })
    }
}
