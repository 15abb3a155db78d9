//! Chooses among the sieve, the scan and the seeds by what each would cost.
//!
//! Costs are in nanoseconds for one pivot, as fitted on one machine. Only their ratios matter.

use super::classes::LANES;
use super::seeds::Shape;
use super::{Bounds, scan};
use crate::engine::Tuning;
use crate::pairing::Paired;
use crate::search::palindromes::PalindromeOptions;
use crate::structures::Symbol;
use crate::text::Text;

/// With so few loop lengths no seeds pay, on any text.
const FEW_LOOPS: usize = 100;
/// The sieve sorts the sites of thousands of pivots at once. With more loop lengths the scan is as
/// quick, and sooner gives its first hit.
const MAX_SIEVED_LOOPS: usize = 1 << 11;
const SIEVED_SITE: f64 = 0.028;
const SCANNED_SITE: f64 = 0.032;
const LEFT_SEED: f64 = 5.0;
const RIGHT_SEED: f64 = 15.0;
/// A right seed that a query meets.
const MEETING: f64 = 15.0;
/// How much more a perfect stem costs when it comes from seeds.
const SORTED_STEM: f64 = 40.0;
/// The symbols from which their frequencies are estimated.
const SAMPLE: usize = 1 << 10;

/// A way to find the sites that may have a stem.
#[derive(Clone, Copy, Debug)]
pub(in super::super) enum Plan {
    /// It allows no mismatch.
    Sieve,
    Scan,
    Seeds(Shape),
}

impl Plan {
    pub fn choose(text: &Text, options: &PalindromeOptions, tuning: Tuning) -> Self {
        let (bounds, rule) = (Bounds::new(text, options), text.rule(&options.common));
        let can_sieve = bounds.max_mismatches == 0 && bounds.loops() <= MAX_SIEVED_LOOPS;
        let sieve = can_sieve.then_some(Self::Sieve);
        // What pairs under wobble has no common hash.
        let seeds = Shape::all(&bounds).filter(|_| rule.is_transitive());
        let plans = sieve.into_iter().chain([Self::Scan]).chain(seeds.map(Self::Seeds));
        let forced = tuning.or_in_tests("forced plan", None, &[0, 1, 2, 3, 4, 5, 6, 11].map(Some));
        if let Some(place) = forced.or((bounds.loops() <= FEW_LOOPS).then_some(0)) {
            return plans.cycle().nth(place).unwrap_or(Self::Scan);
        }
        let chance = with_paired!(text, rule, |paired| chance_to_pair(paired));
        let cost = |plan: &Self| plan.cost(&bounds, chance);
        plans.min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(Self::Scan)
    }

    /// What it costs if symbols pair at random, by `chance`.
    fn cost(&self, bounds: &Bounds, chance: f64) -> f64 {
        let (loops, helix) =
            (bounds.loops() as f64, |pairs: usize| chance.powi(pairs.min(1000) as i32));
        match self {
            Self::Sieve => SIEVED_SITE * loops,
            Self::Scan => scan_cost(bounds),
            Self::Seeds(shape) => {
                let spacing = shape.spacing();
                let innermost = helix(shape.seed_len()) * (1.0 - helix(spacing)) / spacing as f64;
                LEFT_SEED / shape.left_stride as f64
                    + RIGHT_SEED / shape.right_stride as f64
                    + loops * (MEETING * innermost + SORTED_STEM * helix(bounds.min_arm))
            }
        }
    }
}

fn scan_cost(bounds: &Bounds) -> f64 {
    let loops = bounds.loops();
    SCANNED_SITE * (loops + loops.min(2) * scan::depth(bounds)) as f64
}

/// How many right seeds the queries for `pivots` may meet before the scan would be quicker.
pub(super) fn budget(bounds: &Bounds, pivots: usize) -> usize {
    ((pivots + 2 * LANES) as f64 * scan_cost(bounds) / MEETING) as usize
}

/// How likely two symbols of the text are to pair, by their low bits, if neither is inert.
fn chance_to_pair<S: Symbol>(Paired { symbols, rule }: Paired<S>) -> f64 {
    let (mut counts, mut live) = ([0u32; 256], Vec::new());
    // No period of the text falls in step with multiples of the golden ratio.
    let place = |index| (index as f64 * 0.618_033_988_749_895).fract() * symbols.len() as f64;
    for index in 0..symbols.len().min(SAMPLE) {
        let symbol = symbols[place(index) as usize];
        if !rule.is_inert(rule.class(symbol)) {
            counts[rule.class(symbol) as usize % 256] += 1;
            live.push(rule.partner(symbol) as usize % 256);
        }
    }
    let partners = |partner: usize| match rule.is_identity() {
        true => counts[partner],
        false => [1, 2, 4, 8].iter().map(|base| counts[base & partner]).sum(),
    };
    let pairs: u32 = live.iter().copied().map(partners).sum();
    f64::from(pairs) / (live.len().max(1) as f64).powi(2)
}
