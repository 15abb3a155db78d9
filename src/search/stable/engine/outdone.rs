//! Drops, early, hits that cannot survive the choice among overlapping hits.
//!
//! That choice goes through a strand's hits from the cheapest, and keeps each that overlaps none
//! kept so far. Call a hit *outdone* if a cheaper hit of its strand lies wholly within it. If the
//! cheaper one is kept, the outdone hit overlaps it. If not, the cheaper one overlaps a still
//! better hit that was kept, and the outdone hit, which covers it, overlaps that too. So an outdone
//! hit is never kept, and a hit that is not kept has no effect on the others.
//!
//! The choice runs on one thread, while this runs on all. So it gains most with many hits and many
//! threads: about 15% on two threads, in a genome rich in G and C under a loose `max_energy`.

use super::CostedHairpin;
use crate::engine::Switch;
use crate::search::stable::energy::Energy;

pub(crate) const OUTDONE_HITS: &str = "outdone hits";

/// A hit that may outdo those that start at or before its own start.
#[derive(Clone, Copy)]
struct Rival {
    end: usize,
    cost: Energy,
}

/// Drops most of the outdone among `hits`, which are sorted by start.
///
/// It goes from the last hit to the first, and compares each with just one rival on its strand.
/// Which rival is held decides only how many outdone hits are noticed.
pub(super) fn drop_outdone(hits: &mut Vec<CostedHairpin>, switch: Switch) {
    debug_assert!(hits.is_sorted_by_key(|hit| hit.hairpin.start()));
    let mut rival_by_strand = [Rival { end: usize::MAX, cost: Energy::MAX }; 2];
    hits.reverse();
    hits.retain(|&CostedHairpin { hairpin, cost }| {
        let rival = &mut rival_by_strand[hairpin.strand() as usize];
        let is_outdone = rival.end <= hairpin.end() && rival.cost < cost;
        // The hits to come are unlikely to cover a rival that ends an arm's length beyond this one.
        let is_left_behind = hairpin.end() + hairpin.arm() < rival.end;
        if cost <= rival.cost || is_left_behind {
            *rival = Rival { end: hairpin.end(), cost };
        }
        if is_outdone {
            switch.note();
        }
        !is_outdone
    });
    hits.reverse();
}
