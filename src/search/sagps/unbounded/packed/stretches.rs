//! The maximal stretches of the joined text in which every symbol can pair.

use std::ops::Range;

use crate::error::Result;
use crate::runtime::memory;

pub(in crate::search::sagps::unbounded) struct Stretches {
    /// In order, and then one beyond every position.
    list: Vec<Range<u32>>,
    blocks: Vec<Block>,
    block_bits: u32,
}

/// What is known of an aligned block of positions.
#[derive(Clone, Copy)]
struct Block {
    /// The first stretch that does not end before it.
    first: u32,
    /// The end of that stretch if it starts no later than the block, else 0.
    end: u32,
}

impl Stretches {
    /// `list` holds the stretches of `len` positions.
    pub(super) fn new(mut list: Vec<Range<u32>>, len: usize) -> Result<Self> {
        memory::push(&mut list, u32::MAX..u32::MAX)?;
        // Most blocks then lie within one stretch.
        let block_bits = (len / list.len() / 16).max(64).ilog2();
        let mut first = 0;
        let blocks = memory::collect((0..(len >> block_bits) + 2).map(|block| {
            let position = len.min(block << block_bits) as u32;
            while list[first].end <= position {
                first += 1;
            }
            let Range { start, end } = list[first];
            Block { first: first as u32, end: if start <= position { end } else { 0 } }
        }))?;
        Ok(Self { list, blocks, block_bits })
    }

    /// How many symbols from `position` on can pair.
    #[inline(always)]
    pub fn len_from(&self, position: usize) -> usize {
        match self.blocks[position >> self.block_bits].end as usize {
            end if position < end => end - position,
            _ => self.search_len_from(position),
        }
    }

    fn search_len_from(&self, position: usize) -> usize {
        let stretch = &self.list[self.first_from(position)];
        if stretch.start as usize <= position { stretch.end as usize - position } else { 0 }
    }

    /// The parts of `span` that can pair, each with the end of its stretch.
    pub fn within(
        &self,
        span: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = (Range<usize>, usize)> {
        let stretches = if span.is_empty() {
            &[]
        } else {
            &self.list[self.first_from(span.start)..=self.first_from(span.end - 1)]
        };
        let part = move |&Range { start, end }: &Range<u32>| {
            (span.start.max(start as usize)..span.end.min(end as usize), end as usize)
        };
        stretches.iter().map(part).filter(|(part, _)| !part.is_empty())
    }

    /// The first stretch that ends after `position`.
    #[inline]
    fn first_from(&self, position: usize) -> usize {
        let block = position >> self.block_bits;
        let [first, last] = [block, block + 1].map(|block| self.blocks[block].first as usize);
        first + self.list[first..last].partition_point(|stretch| stretch.end as usize <= position)
    }
}
