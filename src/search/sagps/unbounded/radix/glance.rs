//! Answers many queries at once, each from the end of one small bucket.
//!
//! A query on its own waits for two cache misses and mispredicts a dozen branches. Here each stage
//! prefetches for a later one. A bucket settles its query if the match is so long that no other
//! bucket can tie.

use std::ops::Range;

use super::bucket::{Probe, list_candidates, nearest_in_bucket, prefetch_end};
use super::code::Pattern;
use super::table::{GROUP, Table};
use super::{FREE_STEPS, Radix, text_steps};
use crate::engine::vectors::vectorized;
use crate::memory::prefetch;
use crate::structures::{Symbol, common_prefix};
use crate::text::Query;

/// How many queries ahead a bucket is prefetched.
const LOOKAHEAD: usize = 8;

/// A batch of queries, and one thread's working memory for them.
#[derive(Default)]
pub(in crate::search::sagps::unbounded) struct Glances {
    /// The table that they were put to.
    pub(super) table: usize,
    pub(super) probes: Vec<Probe>,
    answers: Vec<Answer>,
    gaps: Vec<u32>,
    patterns: Vec<Pattern>,
    need_text: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
struct Answer {
    /// The longest match, or 0 if it is not settled.
    len: u32,
    /// Where its gaps are.
    first: u32,
    count: u32,
}

impl Glances {
    pub fn clear(&mut self) {
        self.answers.clear();
    }

    /// The length of the `index`th query's match and its number of ties, if it was settled. The
    /// slice starts with their gaps, ascending.
    #[inline]
    pub fn answer(&self, index: usize) -> Option<(usize, usize, &[u32])> {
        let Answer { len, first, count } = *self.answers.get(index)?;
        (len > 0).then(|| (len as usize, count as usize, &self.gaps[first as usize..]))
    }
}

impl Radix {
    /// Settles most of `queries`, into `glances`, which comes cleared.
    pub fn glance<C: Symbol>(&self, codes: &[C], queries: &[Query], glances: &mut Glances) {
        let Some(earliest) = queries.iter().map(|query| query.after).min() else { return };
        glances.table = self.tables.iter().rposition(|table| table.start <= earliest).unwrap_or(0);
        let table = &self.tables[glances.table];
        // The queries are neighbours, so about the same share of every bucket starts late enough.
        let share = 256 * (self.end - earliest) / (self.end - table.start).max(1);
        vectorized!(self.tuning.vectors, |simd| {
            self.make_probes(table, codes, queries, glances);
            let Glances { probes, answers, gaps, need_text, .. } = glances;
            answers.resize(probes.len(), Answer::default());
            let (small_bucket, mut listed, mut previous) = (self.tuning.small_bucket, 0, None);
            // Each turn prefetches for one query, reads for an earlier one, and lists for the one
            // before that.
            for turn in 0..probes.len() + LOOKAHEAD + 1 {
                if let Some(probe) = probes.get(turn) {
                    prefetch_end(table, probe, share, small_bucket);
                }
                let nearest = match probes.get(turn.wrapping_sub(LOOKAHEAD)) {
                    Some(probe) => nearest_in_bucket(simd, table, probe, small_bucket),
                    None => None,
                };
                let Some(nearest) = std::mem::replace(&mut previous, nearest) else { continue };
                let (index, room) = (turn - LOOKAHEAD - 1, listed + nearest.0.len() + GROUP);
                if gaps.len() < room {
                    gaps.resize(2 * room, 0);
                }
                let Some(found) =
                    list_candidates(simd, table, &probes[index], nearest, &mut gaps[listed..])
                else {
                    continue;
                };
                answers[index] =
                    Answer { len: found.len, first: listed as u32, count: found.count as u32 };
                if found.need_text {
                    need_text.push(index);
                    for &gap in gaps[listed..].iter().take(found.count.min(8)) {
                        prefetch(codes, queries[index].after + gap as usize);
                    }
                }
                listed += found.count;
            }
            for index in need_text.drain(..) {
                answers[index] =
                    consult_text(codes, queries[index], answers[index], gaps).unwrap_or_default();
            }
        });
    }

    #[inline(always)]
    fn make_probes<C: Symbol>(
        &self,
        table: &Table,
        codes: &[C],
        queries: &[Query],
        glances: &mut Glances,
    ) {
        let Glances { probes, patterns, .. } = glances;
        let near = self.roll_patterns(codes, queries, patterns);
        probes.clear();
        for query in queries {
            let rolled = patterns[..near.len()].get(query.pattern.wrapping_sub(near.start));
            let mut pattern = match rolled {
                Some(&pattern) => pattern,
                None => self.code.coder().pattern(&codes[query.pattern..]),
            };
            pattern.key &= table.layout.key_mask;
            let (bucket, least_offset) =
                (table.bucket(pattern.key), (query.after + 1 - table.start) as u32);
            probes.push(Probe { pattern, bucket, least_offset });
        }
        // A prefetch waits for its address to be translated. In so short a loop the waits overlap.
        for probe in probes.iter_mut() {
            table.locate(&mut probe.bucket);
        }
    }

    /// Most of a batch's patterns start close together, and there one pass gives them all.
    /// Returns the positions that `patterns` now covers.
    #[inline(always)]
    fn roll_patterns<C: Symbol>(
        &self,
        codes: &[C],
        queries: &[Query],
        patterns: &mut Vec<Pattern>,
    ) -> Range<usize> {
        let coder = self.code.coder();
        let starts = queries.iter().map(|query| query.pattern);
        let near = starts.clone().min().unwrap_or(0)..starts.max().map_or(0, |last| last + 1);
        if near.len() > coder.reach * queries.len() {
            return 0..0;
        }
        patterns.resize(patterns.len().max(near.len()), Pattern::default());
        let mut pattern = self.code.coder().pattern(&codes[near.end..]);
        for (slot, &code) in patterns[..near.len()].iter_mut().zip(&codes[near.clone()]).rev() {
            pattern = coder.prepend_to_pattern(code, pattern);
            *slot = pattern;
        }
        near
    }
}

/// Keeps the candidates that match the most text, unless that is too much work to go unmetered.
#[inline(always)]
fn consult_text<C: Symbol>(
    codes: &[C],
    query: Query,
    by_keys: Answer,
    gaps: &mut [u32],
) -> Option<Answer> {
    let gaps = &mut gaps[by_keys.first as usize..][..by_keys.count as usize];
    let pattern = super::table::prefix(codes, query.pattern, 8 * FREE_STEPS);
    let (mut longest, mut count, mut steps) = (0, 0, 0);
    for index in 0..gaps.len() {
        let len = common_prefix(pattern, &codes[query.after + gaps[index] as usize..]);
        steps += text_steps(len);
        if steps > FREE_STEPS {
            return None;
        }
        if len > longest {
            (longest, count) = (len, 0);
        }
        gaps[count] = gaps[index];
        count += usize::from(len == longest);
    }
    // If doubtful keys promised too much, others may tie.
    (longest >= by_keys.len as usize).then_some(Answer {
        len: longest as u32,
        count: count as u32,
        ..by_keys
    })
}
