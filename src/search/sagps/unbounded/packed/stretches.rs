//! The maximal stretches of the joined text in which every symbol can pair.
//!
//! Every query asks where its stretch ends. A binary search in their list would be slow for a
//! masked genome, so each block of positions has a hint, which mostly is the answer.

use std::ops::Range;

use crate::error::Result;
use crate::runtime::memory;

/// There are about so many blocks for each stretch, so that most lie within one.
const BLOCKS_PER_STRETCH: usize = 16;
/// No block is shorter, which holds the hints to a bit for each position.
const MIN_BLOCK_LEN: usize = 64;

pub(crate) struct Stretches {
    /// They are in order. The last lies beyond every position, so that a search always finds one.
    list: Vec<Range<u32>>,
    /// One for each block of `1 << block_bits` positions.
    hints: Vec<StretchHint>,
    block_bits: u32,
}

/// The first stretch that ends after a block's start.
#[derive(Clone, Copy)]
struct StretchHint {
    /// Its place in the list.
    place: u32,
    /// Its end if it holds the block's start, and otherwise 0.
    end: u32,
}

impl Stretches {
    /// `list` holds the stretches of `len` positions.
    pub(super) fn new(mut list: Vec<Range<u32>>, len: usize) -> Result<Self> {
        debug_assert!(list.is_sorted_by(|a, b| a.end < b.start), "stretches do not touch");
        memory::push(&mut list, u32::MAX..u32::MAX)?;
        let block_bits = (len / list.len() / BLOCKS_PER_STRETCH).max(MIN_BLOCK_LEN).ilog2();
        let mut place = 0;
        // A search reads the hint of the next block too, so there is one after the last.
        let hints = memory::collect((0..(len >> block_bits) + 2).map(|block| {
            let position = len.min(block << block_bits) as u32;
            while list[place].end <= position {
                place += 1;
            }
            let Range { start, end } = list[place];
            StretchHint { place: place as u32, end: if start <= position { end } else { 0 } }
        }))?;
        Ok(Self { list, hints, block_bits })
    }

    /// How many symbols in a row, from `position` on, can pair.
    #[inline(always)]
    pub fn len_from(&self, position: usize) -> usize {
        match self.hints[position >> self.block_bits].end as usize {
            end if position < end => end - position,
            _ => self.search_len_from(position),
        }
    }

    fn search_len_from(&self, position: usize) -> usize {
        let stretch = &self.list[self.first_ending_after(position)];
        if stretch.start as usize <= position { stretch.end as usize - position } else { 0 }
    }

    /// The parts of `span` that can pair, in order, each with the end of its whole stretch.
    pub fn within(
        &self,
        span: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = (Range<usize>, usize)> {
        let stretches = if span.is_empty() {
            &[]
        } else {
            &self.list[self.first_ending_after(span.start)..=self.first_ending_after(span.end - 1)]
        };
        let part = move |&Range { start, end }: &Range<u32>| {
            (span.start.max(start as usize)..span.end.min(end as usize), end as usize)
        };
        stretches.iter().map(part).filter(|(part, _)| !part.is_empty())
    }

    /// The place in the list of the first stretch that ends after `position`.
    #[inline]
    fn first_ending_after(&self, position: usize) -> usize {
        let block = position >> self.block_bits;
        let [first, last] = [block, block + 1].map(|block| self.hints[block].place as usize);
        first + self.list[first..last].partition_point(|stretch| stretch.end as usize <= position)
    }
}
