//! Puts in order the stems of a stretch of sites, which are found in no order.

use std::ops::Range;

use crate::engine::Found;
use crate::error::Result;
use crate::runtime::memory;
use crate::search::palindromes::Palindrome;

/// A pivot and a loop length.
pub(super) type Site = (usize, usize);

/// A small stand-in for a [`Palindrome`], which sorts faster.
#[derive(Clone, Copy, Default)]
struct Stem {
    site: Site,
    arm: usize,
    /// Where its mismatches start in [`Pending::depths`], and their number.
    first: u32,
    mismatches: u32,
}

impl Stem {
    fn depths<'d>(&self, all: &'d [u32]) -> &'d [u32] {
        &all[self.first as usize..][..self.mismatches as usize]
    }
}

/// One pivot can have as many stems as the text has symbols. So when there are too many, the later
/// half is dropped and the stretch ends there.
#[derive(Default)]
pub(super) struct Pending {
    sites: Range<Site>,
    capacity: usize,
    stems: Vec<Stem>,
    depths: Vec<u32>,
    /// How many there are, if they are not listed.
    counted: Option<usize>,
    /// The stems by pivot, and where each pivot's end among these.
    grouped: Vec<Stem>,
    ends: Vec<usize>,
}

impl Pending {
    pub fn start(&mut self, sites: Range<Site>, capacity: usize, counting: bool) {
        (self.sites, self.capacity, self.counted) = (sites, capacity, counting.then_some(0));
        self.clear();
    }

    pub fn clear(&mut self) {
        self.stems.clear();
        self.depths.clear();
        self.counted = self.counted.and(Some(0));
    }

    pub fn len(&self) -> usize {
        self.stems.len()
    }

    /// The first site after the stretch.
    pub fn end(&self) -> Site {
        self.sites.end
    }

    /// The pivots that have a site in the stretch.
    #[inline]
    pub fn pivots(&self) -> Range<usize> {
        let (pivot, loop_len) = self.sites.end;
        self.sites.start.0..pivot + usize::from(loop_len > 0)
    }

    /// The loop lengths in the stretch, of `all`. Only a lone pivot may have fewer.
    #[inline]
    pub fn loops(&self, all: Range<usize>) -> Range<usize> {
        let Range { start: (first_pivot, shortest), end: (last_pivot, too_long) } = self.sites;
        all.start.max(shortest)..if last_pivot == first_pivot { too_long } else { all.end }
    }

    #[inline]
    pub fn covers(&self, site: Site) -> bool {
        self.sites.contains(&site)
    }

    #[inline(always)]
    pub fn push(&mut self, site: Site, arm: usize, depths: &[u32]) -> Result<()> {
        if let Some(counted) = &mut self.counted {
            *counted += 1;
            return Ok(());
        }
        let (first, mismatches) = (self.depths.len() as u32, depths.len() as u32);
        memory::push(&mut self.stems, Stem { site, arm, first, mismatches })?;
        depths.iter().try_for_each(|&depth| memory::push(&mut self.depths, depth))?;
        if self.stems.len() >= self.capacity { self.halve() } else { Ok(()) }
    }

    #[cold]
    fn halve(&mut self) -> Result<()> {
        let half = self.stems.len() / 2;
        self.sites.end = self.stems.select_nth_unstable_by_key(half, |stem| stem.site).1.site;
        self.stems.truncate(half);
        let mut kept = memory::with_capacity(self.depths.len())?;
        for stem in &mut self.stems {
            let depths = stem.depths(&self.depths);
            stem.first = kept.len() as u32;
            kept.extend(depths);
        }
        self.depths = kept;
        Ok(())
    }

    /// Gives `found` the stems, by pivot and then loop.
    pub fn deliver(&mut self, found: &mut Found<Palindrome>) -> Result<()> {
        found.count(self.counted.unwrap_or(0));
        if self.stems.len() <= self.pivots().len() / 32 {
            self.stems.sort_unstable_by_key(|stem| stem.site);
        } else {
            self.group_by_pivot()?;
            for own in self.stems.chunk_by_mut(|a, b| a.site.0 == b.site.0) {
                own.sort_unstable_by_key(|stem| stem.site.1);
            }
        }
        for stem @ &Stem { site: (pivot, loop_len), arm, .. } in &self.stems {
            found.push(Palindrome::new(pivot, loop_len, arm, stem.depths(&self.depths)));
        }
        Ok(())
    }

    /// A counting sort. Each pivot's stems were mostly found by rising loop, and stay so.
    fn group_by_pivot(&mut self) -> Result<()> {
        let pivots = self.pivots();
        let Self { stems, grouped, ends, .. } = self;
        memory::reserve(grouped, stems.len().saturating_sub(grouped.len()))?;
        grouped.resize(stems.len(), Stem::default());
        ends.clear();
        ends.resize(pivots.len(), 0);
        stems.iter().for_each(|stem| ends[stem.site.0 - pivots.start] += 1);
        ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        for &stem in &*stems {
            let end = &mut ends[stem.site.0 - pivots.start];
            grouped[*end] = stem;
            *end += 1;
        }
        std::mem::swap(stems, grouped);
        Ok(())
    }
}
