//! Remembers which right seeds were worth meeting, for left seeds that look the same.
//!
//! In a tandem repeat of `AAAAAAAAAAACG`, each row of A's makes a mirror helix with every other.
//! With two mismatches these are long enough to be seeds for an arm of 30, yet they lie in no such
//! stem. So the meetings are quadratic in number, and there is no output to pay for them.
//!
//! But whether a meeting can lead to a stem depends only on the right seed and on the *context* of
//! the left one, which is the text within [`context_radius`] of its end. A tandem repeat has no
//! more contexts than its period. So for a context that keeps coming back, the bucket is gone
//! through once, and the seeds that can lead to a stem are kept as its *shortlist*. Later queries
//! meet only those, in the usual way. That makes the time linear in the text and the output, as
//! long as the period is below [`MAX_CONTEXTS`].
//!
//! No answer changes. A list serves only a context that is equal, symbol for symbol, to the one
//! that it was made for. And it leaves out only seeds that a query would not use: those with
//! another tag, those that are not the innermost of their helix, those whose helix is not long, and
//! those in no stem of `min_arm` even if loops and records set no limit.
//!
//! [`context_radius`]: crate::search::palindromes::repeats::bounds::Bounds::context_radius

use std::hash::BuildHasher;
use std::ops::Range;

use fearless_simd::Simd;
use foldhash::fast::FixedState;

use super::query::{LeftSeed, Querier};
use super::table::{RightSeed, followers, has_tag_of, with_followers};
use crate::error::Result;
use crate::runtime::memory;
use crate::search::palindromes::options::MAX_MISMATCHES;
use crate::search::palindromes::repeats::judge::Judge;

/// A list is made once the queries of its context have gone through so many times as many seeds as
/// the bucket has. So a list that is never used costs no more than has been spent already.
const PASSES_BEFORE_A_LIST: usize = 2;
/// With so many contexts, all are forgotten. Their map stays within the cache.
const MAX_CONTEXTS: usize = 1 << 13;
/// With so many seeds on all lists, all are forgotten, which bounds their memory.
const MAX_LISTED_SEEDS: usize = 1 << 20;
/// For the checks of the interrupt, weighing a seed for a list counts as so many steps.
const STEPS_PER_SEED: usize = 16;

/// One thread's shortlists, which hold for one table.
#[derive(Default)]
pub(in crate::search::palindromes::repeats) struct Shortlists {
    /// What is known of each context, by its hash.
    contexts: std::collections::HashMap<u64, SeenContext, FixedState>,
    /// All lists, end to end. Each is in text order.
    seeds: Vec<RightSeed>,
    served_last: bool,
}

#[derive(Clone)]
enum SeenContext {
    /// It has no list yet, and its queries have gone through so many seeds.
    Unlisted { passed: usize },
    /// Its list is this part of all lists, and was made for the left seed that ends at `down`.
    Listed { down: usize, list: Range<usize> },
}

impl Shortlists {
    pub fn clear(&mut self) {
        self.contexts.clear();
        self.seeds.clear();
    }

    /// Whether the last query that asked for a list got one.
    #[inline]
    pub(super) fn served_last(&self) -> bool {
        self.served_last
    }

    /// The shortlist for `left`, if it has earned one. Without it, the query will go through so
    /// many `remaining` seeds.
    pub(super) fn get<V: Simd>(
        &mut self,
        judge: &mut Judge<V>,
        querier: &Querier,
        left: LeftSeed,
        remaining: usize,
    ) -> Result<Option<&[RightSeed]>> {
        self.served_last = false;
        let (text, radius) = (judge.text, judge.bounds.context_radius());
        if left.down < radius || left.down + radius > text.len() {
            return Ok(None);
        }
        if self.contexts.len() >= MAX_CONTEXTS || self.seeds.len() >= MAX_LISTED_SEEDS {
            self.clear();
        }
        let context = |down: usize| text.raw(down - radius..down + radius);
        let key = FixedState::default().hash_one(context(left.down));
        let seen = self.contexts.entry(key).or_insert(SeenContext::Unlisted { passed: 0 });
        if let SeenContext::Unlisted { passed } = seen {
            *passed += remaining;
            let passes = judge.tuning.or_in_tests("passes", PASSES_BEFORE_A_LIST, &[0, 1]);
            let start = self.seeds.len();
            if *passed >= passes * querier.table.bucket(left.hash).len()
                && append_list(judge, querier, left, &mut self.seeds)?
            {
                *seen = SeenContext::Listed { down: left.down, list: start..self.seeds.len() };
            }
        }
        Ok(match seen.clone() {
            SeenContext::Listed { down, list } if context(down) == context(left.down) => {
                self.served_last = true;
                Some(&self.seeds[list])
            }
            _ => None,
        })
    }
}

/// Appends the shortlist for `left` to `lists`. Returns false if they got too long to finish it.
fn append_list<V: Simd>(
    judge: &mut Judge<V>,
    querier: &Querier,
    left: LeftSeed,
    lists: &mut Vec<RightSeed>,
) -> Result<bool> {
    let bucket = querier.table.bucket(left.hash);
    let allowed = judge.bounds.max_mismatches;
    let mut place = 0;
    while let Some(&seed) = bucket.get(place) {
        judge.switches.meeting.note();
        judge.pace.spend(STEPS_PER_SEED)?;
        place += 1;
        if !has_tag_of(seed, left.hash) {
            place += followers(seed);
            continue;
        }
        let up = querier.table.start_of(seed);
        let inward = extents(judge, up, left.down);
        if inward[0] >= querier.shape.spacing() {
            place += followers(seed);
            continue;
        }
        // The mismatches of a stem can be divided between its two sides in any way.
        let outward = extents(judge, left.down, up);
        let is_long_enough =
            |inner| inward[inner] + outward[allowed - inner] >= judge.bounds.min_arm;
        if inward[0] + outward[0] >= querier.shape.helix && (0..=allowed).any(is_long_enough) {
            if lists.len() >= MAX_LISTED_SEEDS {
                return Ok(false);
            }
            // Its followers in the bucket need not be those after it on the list.
            memory::push(lists, with_followers(seed, 0))?;
        }
    }
    Ok(true)
}

/// For each number of mismatches that is allowed, how many positions a stem with at most so many
/// can cover outward from `down` and `up`, ending with a pair. It looks only within the context.
#[inline(never)]
fn extents<V: Simd>(judge: &Judge<V>, down: usize, up: usize) -> [usize; MAX_MISMATCHES + 1] {
    let limit = judge.bounds.context_radius().min(down).min(judge.text.len() - up);
    let mut extents = [0; MAX_MISMATCHES + 1];
    judge.classifier.simd.vectorize(
        #[inline(always)]
        || {
            let mut depth = 0;
            let mut after_last_pair = 0;
            for extent in &mut extents[..=judge.bounds.max_mismatches] {
                if depth < limit {
                    let pairs = judge.pairs_in_a_row(down - depth, up + depth, limit - depth);
                    if pairs > 0 {
                        after_last_pair = depth + pairs;
                    }
                    depth += pairs + 1;
                }
                *extent = after_last_pair;
            }
        },
    );
    extents
}
