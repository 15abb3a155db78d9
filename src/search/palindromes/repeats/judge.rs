//! The definition: whether a site has a stem to report, and which.

use std::ops::Range;

use fearless_simd::Simd;

use super::Bounds;
use super::classes::{Classifier, LANES};
use super::pending::Pending;
use crate::engine::scan::periodic::Extender;
use crate::error::{Error, Phrase, Refusal, Result, message};
use crate::search::palindromes::options::MAX_MISMATCHES;
use crate::structures::Symbol;
use crate::text::ends::{index_at, nth_range};

/// Measures the sites that the scan or the seeds offer, and keeps those with a stem to report.
pub(super) struct Judge<'a, V: Simd, S> {
    pub bounds: Bounds,
    pub classifier: Classifier<V>,
    pub extender: Extender<'a, S>,
    pub pending: &'a mut Pending,
    pub record_ends: &'a [usize],
    /// The record that was last asked for.
    pub record: Range<usize>,
    /// After so many pairs in a row, the text may be periodic, and the extender takes over.
    pub long_helix: usize,
}

impl<V: Simd, S: Symbol> Judge<'_, V, S> {
    /// The record that holds `position`.
    #[inline(always)]
    pub fn record_at(&mut self, position: usize) -> Range<usize> {
        if !self.record.contains(&position) {
            self.record = nth_range(self.record_ends, index_at(self.record_ends, position));
        }
        self.record.clone()
    }

    /// The loop lengths that are left to search.
    #[inline(always)]
    pub fn loops(&self) -> Range<usize> {
        self.pending.loops(self.bounds.min_loop..self.bounds.max_loop + 1)
    }

    /// Bit `t` is clear if `t < limit` and the symbols at `down - 1 - t` and `up + t` pair.
    #[inline(always)]
    pub fn unpaired(&self, down: usize, up: usize, limit: usize) -> u32 {
        self.classifier.unpaired(self.extender.text, down, up)
            | (u64::MAX << limit.min(LANES)) as u32
    }

    /// The same, inward from a loop, as far as the shortest loop.
    #[inline(always)]
    pub fn unpaired_inward(&self, loop_start: usize, loop_end: usize) -> u32 {
        self.unpaired(loop_end, loop_start, self.bounds.room(loop_end - loop_start))
    }

    /// How many pairs follow in a row from `down` and `up`, up to `limit`.
    #[inline(always)]
    pub fn helix_len(&self, down: usize, up: usize, limit: usize) -> usize {
        let mut len = 0;
        loop {
            match self.unpaired(down - len, up + len, limit - len) {
                0 => len += LANES,
                unpaired => return len + unpaired.trailing_zeros() as usize,
            }
        }
    }

    /// Takes any site whose loop is not too short, but each only once.
    #[inline(always)]
    pub fn offer(&mut self, pivot: usize, loop_len: usize) -> Result<()> {
        if loop_len > self.bounds.max_loop || !self.pending.covers((pivot, loop_len)) {
            return Ok(());
        }
        self.measure(pivot, loop_len)
    }

    #[inline(never)]
    fn measure(&mut self, pivot: usize, loop_len: usize) -> Result<()> {
        let simd = self.classifier.simd;
        simd.vectorize(
            #[inline(always)]
            || {
                let (record, loop_end) = (self.record_at(pivot), pivot + loop_len);
                if loop_end >= record.end {
                    return Ok(());
                }
                // So many mismatches part this site from the next stem around the same centre.
                let to_inner = (!self.unpaired_inward(pivot, loop_end)).trailing_zeros() as usize;
                if to_inner == 0 {
                    return Ok(());
                }
                let mut depths = [0; MAX_MISMATCHES + 1];
                let (arm, mismatches) = self.longest_stem(pivot, loop_end, &record, &mut depths)?;
                self.extender.pace.spend(16 + arm.min(self.long_helix) / 4)?;
                // Even a stem that is not reported may have been cut by the end of an excerpt.
                if arm >= self.extender.max_extension {
                    return Err(Error::BeyondExcerpt);
                }
                if arm < self.bounds.min_arm || to_inner + mismatches <= self.bounds.max_mismatches
                {
                    return Ok(());
                }
                if mismatches > 0 && u32::try_from(arm).is_err() {
                    return Err(arm_too_long());
                }
                self.pending.push((pivot, loop_len), arm, &depths[..mismatches])
            },
        )
    }

    /// The arm and the number of mismatches of the longest stem around a loop, and in `depths`
    /// how far from the loop each mismatch is.
    #[inline(always)]
    fn longest_stem(
        &mut self,
        down: usize,
        up: usize,
        record: &Range<usize>,
        depths: &mut [u32],
    ) -> Result<(usize, usize)> {
        let limit = (down - record.start).min(record.end - up);
        let mut unpaired = self.unpaired(down, up, limit);
        if unpaired & 1 != 0 {
            return Ok((0, 0));
        }
        // `unpaired` starts at `depth`. Past the limit all is mismatch, which ends the search.
        let (mut depth, mut helix_start, mut stem) = (0, 0, (0, 0));
        for (mismatches, noted) in depths[..=self.bounds.max_mismatches].iter_mut().enumerate() {
            while unpaired == 0 {
                depth += LANES;
                if depth > limit {
                    return Ok(stem);
                }
                if depth - helix_start >= self.long_helix {
                    depth += self.extender.pairs_outward(down - depth, up + depth, record)?;
                }
                unpaired = self.unpaired(down - depth, up + depth, limit - depth);
            }
            let mismatch = depth + unpaired.trailing_zeros() as usize;
            unpaired &= unpaired - 1;
            if mismatch > helix_start {
                stem = (mismatch, mismatches);
            }
            (*noted, helix_start) = (mismatch as u32, mismatch + 1);
        }
        Ok(stem)
    }
}

#[cold]
fn arm_too_long() -> Error {
    let why = format!(" must be 0 for this text, in which an arm is longer than {}", u32::MAX);
    Refusal::new("max_mismatches", message![Phrase::Option("max_mismatches"), why]).into()
}
