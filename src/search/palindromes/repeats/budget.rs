//! Decides when the seeds should give a stretch up to the scan.
//!
//! Seeds are slower than the scan where they match very often, and no survey can say where in a
//! genome that will be. So they may spend on a stretch what the scan would, and if that is not
//! enough, the scan does the stretch from its start. The aim is that a stretch costs at most about
//! twice what the better method would have. Either method finds all its stems, so no answer
//! changes.
//!
//! The scan's cost has two parts: a fixed one for each site, and the sites that it offers in vain.
//! The second is usually nothing, but in a tandem repeat it can be far the greater. It is therefore
//! taken from the last scan.
//!
//! Where the seeds fail again and again, as in a run that is mutated throughout, they *rest*: for
//! some pivots they are not tried. A rest is never longer than all that has been scanned since the
//! seeds last succeeded, so it at most doubles their cost, and a long row of failures costs little
//! more than the scan.

use super::bounds::Bounds;
use super::judge::JudgeSetup;
use super::pending::Pending;
use super::plan;

/// A rest lasts at most so many times the stretch that failed. The seeds must be tried now and
/// then, as it takes a few attempts to make the shortlists that get them through a tandem repeat.
const MAX_REST: usize = 8;
/// So many meetings for each pivot are allowed on top. A run needs them for its shortest loops, and
/// giving up there would mean measuring its long stems twice.
const FREE_MEETINGS: usize = 4;

/// What one thread has learnt from its last stretches.
#[derive(Default)]
pub(super) struct SeedBudget {
    /// The share of all sites that the scan is expected to offer in vain.
    vain_share: f64,
    /// The pivots that have been scanned since the seeds last finished a stretch.
    scanned: usize,
    /// The pivots that are still to be scanned before the seeds are tried again.
    rest: usize,
}

/// What the seeds may spend on one stretch.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// The scan's fixed cost in meetings, and the free ones.
    meetings: usize,
    /// The sites that the scan would offer in vain. Each takes about as long as a meeting.
    vain_offers: usize,
}

impl Allowance {
    /// Whether so many `meetings` and `vain_offers` of the seeds are too much.
    #[inline]
    pub fn is_exceeded(&self, meetings: usize, vain_offers: usize) -> bool {
        meetings.saturating_sub(self.vain_offers.saturating_sub(vain_offers)) > self.meetings
    }
}

impl SeedBudget {
    /// The most pivots that the next stretch may have, so that it does not outlast a rest.
    pub fn max_pivots(&self) -> usize {
        if self.rest > 0 { self.rest } else { usize::MAX }
    }

    /// What the seeds may spend on the stretch of `pending`, unless they are resting.
    pub fn allowance(&self, pending: &Pending, setup: &JudgeSetup) -> Option<Allowance> {
        if !setup.switches.scan_instead.is_on() {
            return Some(Allowance { meetings: usize::MAX, vain_offers: 0 });
        }
        if self.rest > 0 {
            setup.switches.rest.note();
            return None;
        }
        let (pivots, loops) = (pending.pivots().len(), pending.loops(&setup.bounds).len());
        let usual =
            plan::meetings_worth_a_scan(&setup.bounds, pivots, loops) + FREE_MEETINGS * pivots;
        Some(Allowance {
            meetings: setup.tuning.or_in_tests("seed budget", usual, &[20, usize::MAX, usize::MAX]),
            vain_offers: (self.vain_share * sites(pending, &setup.bounds)) as usize,
        })
    }

    /// Learns that the seeds kept within their allowance.
    pub fn seeds_finished(&mut self) {
        // The text may have changed since the last scan, which therefore counts for less and less.
        self.vain_share /= 2.0;
        self.scanned = 0;
    }

    /// Learns that the stretch of `pending` was scanned, with so many `vain_offers`.
    pub fn scan_finished(&mut self, vain_offers: usize, pending: &Pending, setup: &JudgeSetup) {
        let pivots = pending.pivots().len();
        self.vain_share = vain_offers as f64 / sites(pending, &setup.bounds).max(1.0);
        if self.rest > 0 {
            self.rest = self.rest.saturating_sub(pivots);
        } else if setup.switches.rest.is_on() {
            self.rest = self.scanned.min(MAX_REST * pivots);
        }
        self.scanned += pivots;
    }
}

fn sites(pending: &Pending, bounds: &Bounds) -> f64 {
    pending.pivots().len() as f64 * pending.loops(bounds).len() as f64
}
