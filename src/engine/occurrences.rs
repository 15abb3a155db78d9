//! Where each symbol occurs on one strand of the joined text: all that a type-2 hit needs.

use std::ops::Range;
use std::sync::OnceLock;

use crate::text::{Joined, Symbol};
use crate::{Interrupt, Result, memory};

/// Up to this many symbols are scanned rather than looked up, which spares most texts the lists.
const SHORT_SCAN: usize = 1 << 8;

pub(super) struct Occurrences {
    strand: Range<usize>,
    /// For each code, how often it occurs.
    pub counts: Vec<u32>,
    /// For each code, its last position, or 0.
    last: Vec<u32>,
    lists: OnceLock<Result<Lists>>,
}

/// Positions by code, and where each code's positions end.
struct Lists {
    positions: Vec<u32>,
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
        Ok(Self { strand, counts, last, lists: OnceLock::new() })
    }

    #[inline]
    pub fn any_after<C: Symbol>(&self, code: C, position: usize) -> bool {
        self.last[code.index()] as usize > position
    }

    /// The positions of `code` after `position`, ascending. They may be put in `spare`.
    pub fn after<'a, C: Symbol>(
        &'a self,
        codes: &[C],
        code: C,
        position: usize,
        spare: &'a mut Vec<u32>,
        interrupt: &Interrupt,
    ) -> Result<&'a [u32]> {
        let candidates = position + 1..self.last[code.index()] as usize + 1;
        if candidates.len() <= SHORT_SCAN {
            spare.clear();
            spare.extend(candidates.filter(|&i| codes[i] == code).map(|i| i as u32));
            return Ok(spare);
        }
        let lists = self
            .lists
            .get_or_init(|| self.list(codes, interrupt))
            .as_ref()
            .map_err(Clone::clone)?;
        let all = &lists.positions
            [lists.ends[code.index() - 1] as usize..lists.ends[code.index()] as usize];
        Ok(&all[all.partition_point(|&earlier| earlier as usize <= position)..])
    }

    fn list<C: Symbol>(&self, codes: &[C], interrupt: &Interrupt) -> Result<Lists> {
        let mut ends = memory::with_capacity(self.counts.len())?;
        ends.extend(
            self.counts.iter().scan(0, |sum, count| Some(std::mem::replace(sum, *sum + count))),
        );
        let mut positions = memory::zeroed(self.strand.len())?;
        for (code, position) in codes[self.strand.clone()].iter().zip(self.strand.start..) {
            interrupt.check_at(position)?;
            let end = &mut ends[code.index()];
            positions[*end as usize] = position as u32;
            *end += 1;
        }
        Ok(Lists { positions, ends })
    }
}
