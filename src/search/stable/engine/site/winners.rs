//! The best candidates that the search of one site has met so far.

use std::cmp::Ordering;

use crate::hit::Strand;
use crate::search::stable::energy::Energy;
use crate::search::stable::engine::Goal;
use crate::search::stable::engine::rung::Rung;
use crate::search::stable::shape::HairpinShape;

/// A stem that has ended.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub cost: Energy,
    /// The outermost pair's positions.
    pub last: Rung,
    pub shape: HairpinShape,
}

impl Candidate {
    /// Whether this wins over `other` at the same site: by cost, then by span, then by its start in
    /// the text, and then by its dot-bracket string.
    #[inline]
    pub fn beats(&self, other: &Self, strand: Strand) -> bool {
        let by_start = || match strand {
            Strand::Plus => self.last.left.cmp(&other.last.left),
            Strand::Minus => other.last.right.cmp(&self.last.right),
        };
        let by_span = || self.last.width().cmp(&other.last.width());
        match self.cost.cmp(&other.cost).then_with(by_span).then_with(by_start) {
            Ordering::Equal => self.shape.sorts_before(other.shape),
            order => order.is_lt(),
        }
    }
}

/// The best candidate within `max_arm`, which is the site's answer, and the best of each greater
/// length, which [nested sites](super::nested) need.
#[derive(Default)]
pub(super) struct Winners {
    max_arm: usize,
    bar: Energy,
    within_max_arm: Option<Candidate>,
    /// The entry at `i` has `max_arm + 1 + i` pairs. Only a long stem makes this grow.
    longer: Vec<Option<Candidate>>,
}

impl Winners {
    /// Starts on a new site.
    #[inline]
    pub fn reset(&mut self, goal: &Goal) {
        self.max_arm = goal.limits.max_arm;
        self.bar = goal.max_cost;
        self.within_max_arm = None;
        self.longer.clear();
    }

    /// The highest cost that is still of use: that of the best within `max_arm`, or `max_cost`.
    ///
    /// Nested sites compare the longer candidates with that best, so dearer ones are useless too.
    #[inline]
    pub fn bar(&self) -> Energy {
        self.bar
    }

    /// Keeps `candidate`, which costs at most the bar, if it beats the one that holds its place.
    #[inline(always)]
    pub fn enter(&mut self, candidate: Candidate, strand: Strand) {
        debug_assert!(candidate.cost <= self.bar);
        let holder = match usize::from(candidate.shape.arm).checked_sub(self.max_arm + 1) {
            None => {
                self.bar = candidate.cost;
                &mut self.within_max_arm
            }
            Some(index) => self.longer_entry(index),
        };
        if holder.as_ref().is_none_or(|holder| candidate.beats(holder, strand)) {
            *holder = Some(candidate);
        }
    }

    /// The best candidate with at most `max_arm` pairs.
    #[inline]
    pub fn within_max_arm(&self) -> Option<Candidate> {
        self.within_max_arm
    }

    /// The best candidate with exactly `excess` pairs more than `max_arm`. One that is dearer than
    /// the best within `max_arm` may be missing.
    #[inline]
    pub fn longer_by(&self, excess: usize) -> Option<Candidate> {
        self.longer.get(excess - 1).copied().flatten()
    }

    fn longer_entry(&mut self, index: usize) -> &mut Option<Candidate> {
        if self.longer.len() <= index {
            self.longer.resize(index + 1, None);
        }
        &mut self.longer[index]
    }
}
