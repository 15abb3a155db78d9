//! Where each symbol occurs on one strand of the joined text: all that an outer part of one
//! symbol needs.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use crate::structures::Symbol;
use crate::text::Joined;
use crate::{Interrupt, Result, memory};

pub(super) struct Occurrences {
    strand: Range<usize>,
    /// For each code, how often it occurs.
    pub counts: Vec<u32>,
    /// For each code, its last position, or 0.
    last: Vec<u32>,
    /// How many symbols may still be scanned before that has cost as much as the lists would.
    scan_allowance: AtomicUsize,
    /// Made when first needed, which for most texts is never.
    lists: OnceLock<Result<Lists>>,
}

/// Positions by code, and where each code's positions end.
struct Lists {
    positions: Arc<Vec<u32>>,
    ends: Vec<u32>,
}

impl Occurrences {
    pub fn new<C: Symbol>(
        codes: &[C],
        counts: Vec<u32>,
        strand: Range<usize>,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let mut last = memory::zeroed(counts.len())?;
        // Codes below the first symbol never match the other strand, whatever it holds.
        let first = Joined::FIRST_SYMBOL as usize;
        let mut unseen = counts[first..].iter().filter(|&&count| count > 0).count();
        for (code, position) in codes[strand.clone()].iter().zip(strand.clone()).rev() {
            if unseen == 0 {
                break;
            }
            interrupt.check_at(position)?;
            if code.index() >= first && last[code.index()] == 0 {
                last[code.index()] = position as u32;
                unseen -= 1;
            }
        }
        let scan_allowance = AtomicUsize::new(strand.len().saturating_mul(3));
        Ok(Self { strand, counts, last, scan_allowance, lists: OnceLock::new() })
    }

    /// The positions after `position` up to the last with `code`. Empty if there is none.
    #[inline]
    pub fn span_after<C: Symbol>(&self, code: C, position: usize) -> Range<usize> {
        position + 1..self.last[code.index()] as usize + 1
    }

    /// Puts the positions of `code` in `span` into `found`, unless it is time to use the lists.
    pub fn try_scan<C: Symbol>(
        &self,
        codes: &[C],
        code: C,
        span: Range<usize>,
        found: &mut Vec<u32>,
        interrupt: &Interrupt,
    ) -> Result<bool> {
        if self
            .scan_allowance
            .try_update(Relaxed, Relaxed, |left| left.checked_sub(span.len()))
            .is_err()
        {
            return Ok(false);
        }
        found.clear();
        memory::reserve(found, span.len().min(self.counts[code.index()] as usize))?;
        let mut kept = [0; 256];
        for (piece, start) in codes[span.clone()].chunks(kept.len()).zip(span.step_by(kept.len())) {
            interrupt.check_at(start / kept.len())?;
            let mut count = 0;
            for (&other, position) in piece.iter().zip(start as u32..) {
                kept[count % kept.len()] = position;
                count += usize::from(other == code);
            }
            found.extend(&kept[..count]);
        }
        Ok(true)
    }

    /// A list of positions, and the part of it that has those of `code` after `position`, ascending.
    pub fn listed_after<C: Symbol>(
        &self,
        codes: &[C],
        code: C,
        position: usize,
        interrupt: &Interrupt,
    ) -> Result<(&Arc<Vec<u32>>, Range<usize>)> {
        let lists = self
            .lists
            .get_or_init(|| self.list(codes, interrupt))
            .as_ref()
            .map_err(Clone::clone)?;
        let all = lists.ends[code.index() - 1] as usize..lists.ends[code.index()] as usize;
        let earlier =
            lists.positions[all.clone()].partition_point(|&other| other as usize <= position);
        Ok((&lists.positions, all.start + earlier..all.end))
    }

    fn list<C: Symbol>(&self, codes: &[C], interrupt: &Interrupt) -> Result<Lists> {
        let mut ends = memory::with_capacity(self.counts.len())?;
        ends.extend(
            self.counts.iter().scan(0, |sum, count| Some(std::mem::replace(sum, *sum + count))),
        );
        let mut positions = memory::zeroed(self.strand.len())?;
        for (code, position) in codes[self.strand.clone()].iter().zip(self.strand.start..) {
            interrupt.check_at(position)?;
            let index = ends[code.index()];
            ends[code.index()] = index + 1;
            positions[index as usize] = position as u32;
        }
        Ok(Lists { positions: Arc::new(positions), ends })
    }
}
