//! Answers many queries at once, each from one leaf.
//!
//! A leaf settles its query if the match is so long that no other leaf can tie. The few other
//! queries are left to [`Trie::answer`].

use fearless_simd::Simd;

use super::Trie;
use super::leaf::{MAX_LISTED, Scan};
use super::matches::{LongMatches, Pattern};
use super::paths::{LOOKAHEAD, Paths};
use super::table::{KEY_BITS, Slot, Table};
use crate::error::Result;
use crate::runtime::vectors::vectorized;
use crate::runtime::{Interrupt, memory};
use crate::search::sagps::joined::Query;
use crate::search::sagps::unbounded::packed::Packed;

#[derive(Default)]
pub(in crate::search::sagps::unbounded) struct Answers {
    answers: Vec<Answer>,
    gaps: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Answer {
    /// The longest match, or 0 if it is not settled.
    len: u32,
    /// Where its gaps are.
    first: u32,
    count: u32,
}

impl Answers {
    pub fn clear(&mut self) {
        self.answers.clear();
    }

    /// The length of the `index`th query's match and its number of ties, if it was settled. The
    /// slice starts with their gaps, ascending.
    #[inline]
    pub fn get(&self, index: usize) -> Option<(usize, usize, &[u32])> {
        let Answer { len, first, count } = *self.answers.get(index)?;
        (len > 0).then(|| (len as usize, count as usize, &self.gaps[first as usize..]))
    }
}

#[derive(Default)]
pub(super) struct Scratch {
    paths: Paths,
    /// The queries whose keys did not say enough.
    unsure: Vec<u32>,
}

/// A trie's table and the queries that are put to it.
struct Bulk<'a> {
    trie: &'a Trie,
    table: &'a Table,
    text: &'a Packed,
    queries: &'a [Query],
}

impl Trie {
    /// Settles most of `queries`, which are neighbours, into `scratch.answers`.
    pub fn answer_all(
        &self,
        text: &Packed,
        queries: &[Query],
        scratch: &mut super::Scratch,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let super::Scratch { answers, bulk: scratch, long_matches, .. } = scratch;
        let Some(earliest) = queries.iter().map(|query| query.after).min() else { return Ok(()) };
        let bulk = Bulk { trie: self, table: self.table_after(earliest), text, queries };
        let share =
            256 * (self.strand.end - earliest) / (self.strand.end - bulk.table.start).max(1);
        memory::resize(&mut scratch.unsure, queries.len(), 0)?;
        memory::resize(&mut answers.answers, queries.len(), Answer::default())?;
        vectorized!(self.limits.vectors, |_simd| scratch.paths.follow(bulk.table, text, queries))?;
        vectorized!(self.limits.vectors, |simd| bulk.scan_leaves(
            simd,
            share as u32,
            scratch,
            answers
        ))?;
        vectorized!(self.limits.vectors, |_simd| {
            bulk.read_text(scratch, long_matches, answers, interrupt)
        })
    }
}

impl Bulk<'_> {
    /// Answers each query as far as keys can. Of every leaf, about `share` in 256 is allowed.
    #[inline(always)]
    fn scan_leaves<V: Simd>(
        &self,
        simd: V,
        share: u32,
        Scratch { paths: Paths { paths, leaves, .. }, unsure }: &mut Scratch,
        Answers { answers, gaps }: &mut Answers,
    ) -> Result<()> {
        let (entries, text) = (&self.table.entries[..], self.text.bits());
        let (mut scan, mut listed, mut unsure_len) = (Scan::new(), 0, 0);
        leaves[..LOOKAHEAD].iter().for_each(|leaf| leaf.prefetch(entries, share));
        let each = answers.iter_mut().zip(&*paths).zip(leaves.array_windows::<{ LOOKAHEAD + 1 }>());
        for (index, ((answer, path), [leaf, .., ahead])) in each.enumerate() {
            ahead.prefetch(entries, share);
            let (groups, matched) = scan.measure(simd, entries, *leaf, path.entry);
            let key_depth = path.key_depth as usize;
            let len = text.symbols(key_depth + matched.unwrap_or(0)).min(path.pattern_len as usize);
            if matched.is_none() || len * text.width < path.depth.max(1) as usize {
                self.prefetch_neighbours(self.queries[index]);
                continue;
            }
            if gaps.len() < listed + MAX_LISTED {
                memory::resize(gaps, 2 * listed + MAX_LISTED, 0)?;
            }
            let room = gaps[listed..].first_chunk_mut().expect("room was made");
            let (count, is_cut) = scan.list(simd, groups, len * text.width - key_depth, room);
            *answer = Answer { len: len as u32, first: listed as u32, count: count as u32 };
            unsure[unsure_len] = index as u32;
            unsure_len += usize::from((matched == Some(KEY_BITS)) | is_cut);
            listed += count;
        }
        unsure.truncate(unsure_len);
        Ok(())
    }

    /// A query that its leaf did not settle mostly has its ties in the buckets next to its own.
    #[cold]
    fn prefetch_neighbours(&self, query: Query) {
        let (table, window) = (self.table, self.text.bits().window(query.pattern, 0));
        let partition = table.partition(window);
        let depth = table.partition_bits + partition.bucket_bits as usize;
        for (partition, slots) in table.buckets_sharing(window, depth.saturating_sub(2)) {
            slots.iter().take(4).for_each(|&slot| table.prefetch_child(partition, Slot(slot)));
        }
    }

    /// Keeps the ties that match the most text, where keys matched to their end or may be cut.
    #[inline(always)]
    fn read_text(
        &self,
        scratch: &Scratch,
        long_matches: &mut LongMatches,
        out: &mut Answers,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let (text, long_match) = (self.text.bits(), self.trie.limits.long_match);
        for &index in &scratch.unsure {
            let (Answer { len, first, count }, query) =
                (out.answers[index as usize], self.queries[index as usize]);
            for &gap in &out.gaps[first as usize..][..count as usize] {
                text.prefetch(query.after + gap as usize + len as usize, 0);
            }
        }
        for &index in &scratch.unsure {
            let (answer, query) = (&mut out.answers[index as usize], self.queries[index as usize]);
            let gaps = &mut out.gaps[answer.first as usize..][..answer.count as usize];
            let len = scratch.paths.paths[index as usize].pattern_len as usize;
            let pattern = Pattern { text, position: query.pattern, len, long_match };
            let (mut ties, mut longest, goes_on) =
                pattern.narrow(query.after, gaps, answer.len as usize);
            if goes_on {
                let (gaps, known) = (&mut gaps[..ties], longest);
                let narrowed = self.trie.budget.run(interrupt, |meter| {
                    let (mut count, mut longest) = (0, 0);
                    for tie in 0..gaps.len() {
                        let other = query.after + gaps[tie] as usize;
                        let len = long_matches.extend(pattern, other, known, &mut meter.steps);
                        meter.check(0)?;
                        count = if len > longest { 0 } else { count };
                        longest = longest.max(len);
                        gaps[count] = gaps[tie];
                        count += usize::from(len == longest);
                    }
                    Ok((count, longest))
                })?;
                (ties, longest) = narrowed.unwrap_or_default();
            }
            let mut count = 0;
            for tie in 0..ties {
                let len = self.text.stretches.len_from(query.after + gaps[tie] as usize);
                gaps[count] = gaps[tie];
                count += usize::from(len >= longest);
            }
            // If every tie is cut short, the longest match may be anywhere.
            (answer.len, answer.count) = (if count > 0 { longest as u32 } else { 0 }, count as u32);
        }
        Ok(())
    }
}
