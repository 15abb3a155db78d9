//! Finds stems from their long helices, which a table of seeds gives at any distance.
//!
//! # The plain method
//!
//! At most `m` mismatches cut a stem into at most `m + 1` helices, so one of them is *long*: it has
//! `min_arm / (m + 1)` pairs. Call every piece of the text of that length a *seed*. Put each into a
//! hash table as a *right seed*. Then take each as a *left seed*, and ask the table for the right
//! seeds that pair with it. That is a *query*, and each right seed that it looks at is a *meeting*.
//!
//! With `min_arm` 6 and one mismatch, seeds have three bases, and `GGC` meets `GCC`:
//!
//! ```text
//! index    0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15
//! text     G G C A G T A A A A A  C  A  G  C  C
//! seeds    ( ( (                        )  )  )      the site with pivot 3 and loop 10
//! inward         x ( (         )  )  x               the site with pivot 6 and loop 4
//! ```
//!
//! A stem that holds this helix begins at its inner end, or at that of a helix further in. So both
//! sites are offered, and the walk inward stops when the mismatches are spent. A helix also ends
//! where the loop would fall below `min_loop`. The judge finds an arm of 3 at the first site, which
//! is too short, and one of 6 at the second.
//!
//! No site may be offered twice. So a stem is found only from its innermost long helix: the walk
//! inward also stops at another long one. And a helix is found only from its innermost seeds: a
//! meeting is dropped if the positions just inside it pair too.
//!
//! # The tricks
//!
//! - Hashing a seed at every position is slow. So slightly shorter seeds are taken, and only at
//!   strides, as [`shape`] explains.
//! - The two seeds read in opposite directions. The [`hasher`] reads both outward from the loop.
//! - Most queries match nothing. A filter in each bucket of the [`table`] turns them away.
//! - In a run of one base all seeds meet, and nearly all meetings are dropped. The [`table`] lets a
//!   query skip those together.
//! - Most matches are chance. A [`query`] first tests the positions beside the seeds.
//! - In a tandem repeat, the same meetings fail again and again. A [`shortlist`] remembers which
//!   right seeds were worth meeting.
//!
//! # The bound
//!
//! The time follows the length of the text plus the number of helices that hold two facing seeds,
//! and not their length: two runs of `a` and `b` symbols cost `a + b`, and not `a × b`. In an exact
//! tandem repeat whose unit has up to some thousands of symbols, only the helices that lie in a
//! stem of `min_arm` count.
//!
//! Elsewhere, a helix that holds seeds but lies in no such stem is work without output. Such
//! helices grow with length × loops in random text if the seeds are short, and in a run or tandem
//! repeat that is mutated throughout. The scan then caps the time.

mod build;
mod hasher;
mod query;
mod shape;
mod shortlist;
mod table;

use fearless_simd::Simd;

pub(super) use self::build::SeedSource;
use self::hasher::{BATCH, SeedBatch, SeedHasher};
use self::query::{LeftSeed, Querier};
pub(super) use self::shape::{QUICK_HELIX, SeedShape};
pub(super) use self::shortlist::Shortlists;
pub(super) use self::table::SeedTable;
use super::budget::Allowance;
use super::classes::StemArm;
use super::judge::Judge;
use super::switches::Switches;
use crate::error::Result;
use crate::runtime::memory;

/// Offers `judge` the sites of its stretch that may have a stem. Gives up and returns false if that
/// takes more than `allowance`.
#[inline(always)]
pub(super) fn search<V: Simd>(
    judge: &mut Judge<V>,
    shape: SeedShape,
    table: &SeedTable,
    shortlists: &mut Shortlists,
    allowance: Allowance,
) -> Result<bool> {
    let querier = Querier::new(judge, shape, table);
    let mut hasher = SeedHasher::new(judge.text, shape, StemArm::Left, judge.tuning.vectors);
    let mut batch = [LeftSeed::default(); BATCH];
    let mut meetings = 0;
    // The seeds from which a stem is found end at its pivot, or up to `reach` before it.
    let earliest = judge.pending.pivots().start.saturating_sub(shape.reach(&judge.bounds));
    let mut down = earliest.max(shape.seed_len()).next_multiple_of(shape.left_stride);
    // The end of the stretch moves back whenever its stems overflow.
    while down < judge.pending.pivots().end {
        let count = (judge.pending.pivots().end - down).div_ceil(shape.left_stride).min(BATCH);
        let seeds = hasher.batch::<false>(down - shape.seed_len(), count);
        for &left in promising(&seeds, down, table, judge.switches, &mut batch) {
            if left.down < judge.pending.pivots().end {
                meetings += querier.query(judge, left, shortlists)?;
                if allowance.is_exceeded(meetings, judge.vain_offers) {
                    return Ok(false);
                }
            }
        }
        down += count * shape.left_stride;
        judge.pace.spend(count)?;
    }
    Ok(true)
}

/// Those of the left `seeds` that the table may have a match for. The first ends at `down`.
///
/// A large table is not in the cache. So each pass starts to fetch what the next will read, and the
/// waits overlap. A seed is always written and then perhaps overwritten, which needs no branch.
#[inline(always)]
fn promising<'b>(
    seeds: &SeedBatch<false>,
    down: usize,
    table: &SeedTable,
    switches: Switches,
    batch: &'b mut [LeftSeed; BATCH],
) -> &'b [LeftSeed] {
    let mut len = 0;
    for index in 0..seeds.count {
        let place = index * seeds.stride;
        let seed = seeds.seed_at(place);
        table.prefetch_filter(seed.hash);
        batch[len % BATCH] = LeftSeed { down: down + place, hash: seed.hash };
        len += usize::from(seed.is_worth_keeping(switches.inert_seeds));
    }
    if switches.bucket_filter.is_on() {
        let mut kept = 0;
        for index in 0..len {
            batch[kept % BATCH] = batch[index];
            kept += usize::from(table.may_hold(batch[index].hash));
        }
        if kept < len {
            switches.bucket_filter.note();
        }
        len = kept;
    }
    for left in &batch[..len] {
        memory::prefetch(table.bucket(left.hash), 0);
    }
    &batch[..len]
}
