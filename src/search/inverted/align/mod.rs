//! Grows a seed into alignments.
//!
//! A seed first grows without gaps, which is cheap, and most seeds end there. The others grow with
//! gaps, inward and outward, each way until the score has fallen by some *drop* below its best: the
//! X-drop rule of `blastn`. The drop is the score so far, within bounds. So a chance seed is given
//! up soon, while a true repeat is followed across a poor stretch or a gap of about 60 bases. If
//! it is given up inward for lack of score, a seed from further in grows outward across that place.
//!
//! [`band`] does the work, in legs of bounded length, so the memory does not grow with the arm.

pub(super) mod band;

use std::hint::select_unpredictable;
use std::iter::once;

use self::band::{Band, Leg};
use super::alignment::Alignment;
use super::arms::Arms;
use super::cigar::{MISMATCH, PAIR, Step, StepRun};
use super::molecule::{Bases, Molecule, Way};
use crate::error::Result;
use crate::runtime::{Pace, memory};

/// The drop that ends the growth without gaps.
const GAPLESS_DROP: i64 = 20;

/// What one thread needs to align, and keeps from seed to seed.
#[derive(Default)]
pub(super) struct Aligner {
    band: Band,
    /// Each way's steps, from the stem on.
    inward: Vec<StepRun>,
    outward: Vec<StepRun>,
}

/// Whether `stem` reaches `score` without gaps, and so is worth aligning.
pub(super) fn is_promising(bases: &Bases, stem: &Arms, zone: &Arms, score: usize) -> bool {
    let mut lacking = score as i64 - i64::from(PAIR) * stem.len() as i64;
    for way in [bases.inward(stem, zone), bases.outward(stem, zone)] {
        let (mut score, mut best) = (0, 0);
        for pairs in way.columns() {
            score += i64::from(MISMATCH) + i64::from(pairs) * i64::from(PAIR - MISMATCH);
            best = best.max(score);
            if best >= lacking || best - score > GAPLESS_DROP {
                break;
            }
        }
        lacking -= best;
    }
    lacking <= 0
}

impl Aligner {
    /// Appends the alignments that grow from the perfect `stem` within `zone`. That is one, or
    /// several if its score falls to nothing somewhere. One holds the stem, if that scores enough.
    pub fn align(
        &mut self,
        molecule: &Molecule,
        (stem, zone): (&Arms, &Arms),
        min_score: usize,
        pace: &mut Pace,
        out: &mut Vec<Alignment>,
    ) -> Result<()> {
        let (bases, Self { band, inward, outward }) = (molecule.bases(), self);
        let (way_in, way_out) = (bases.inward(stem, zone), bases.outward(stem, zone));
        let mut grow = |way, credit, runs: &mut _| grow(band, molecule, (way, credit), pace, runs);
        let stem_score = i64::from(PAIR) * stem.len() as i64;
        let inward_gain = grow(way_in, stem_score, inward)?;
        let outward_gain = grow(way_out, stem_score + inward_gain, outward)?;
        if stem_score + inward_gain + outward_gain < min_score as i64 {
            return Ok(());
        }
        let (mut start, mut end) = (stem.start, stem.end);
        for run in outward.iter() {
            let [on_left, on_right] = run.step().bases(run.len());
            (start, end) = (start - on_left, end + on_right);
        }
        let runs = outward;
        runs.reverse();
        append(runs, once(StepRun::new(Step::Pair, stem.len())))?;
        append(runs, inward.iter().copied())?;
        Alignment::add_best_stretches((start, end), runs, min_score, out)
    }
}

/// Sets `runs` to the best steps along `way`, for arms that score `credit`. Returns their score.
fn grow(
    band: &mut Band,
    molecule: &Molecule,
    (mut way, credit): (Way, i64),
    pace: &mut Pace,
    runs: &mut Vec<StepRun>,
) -> Result<i64> {
    runs.clear();
    let mut gain = 0;
    loop {
        // It is never better to put a gap before a pair than after it.
        let pairs = way.pairs_in_a_row(usize::MAX);
        append(runs, once(StepRun::new(Step::Pair, pairs)))?;
        (way, gain) = (way.after(pairs, pairs), gain + i64::from(PAIR) * pairs as i64);
        let Leg { score, bases: [forward, backward], is_last, effort, runs: steps } =
            band.align(molecule, &way, credit + gain)?;
        append(runs, steps.iter().rev().copied())?;
        (way, gain) = (way.after(forward, backward), gain + score);
        pace.spend(pairs + effort)?;
        if is_last {
            return Ok(gain);
        }
    }
}

/// Appends `more` to `runs`. Empty runs are left out, and neighbours with one step are joined.
fn append(runs: &mut Vec<StepRun>, more: impl ExactSizeIterator<Item = StepRun>) -> Result<()> {
    let mut last = runs.pop().unwrap_or(StepRun::new(Step::Pair, 0));
    let mut done = runs.len();
    memory::resize(runs, done + more.len() + 1, last)?;
    for run in more {
        // The steps follow no pattern that a processor could foresee, so this has no branch.
        let is_new = (run.step() != last.step()) & (run.len() > 0);
        runs[done] = last;
        done += usize::from(is_new & (last.len() > 0));
        last = select_unpredictable(is_new, run, StepRun::new(last.step(), last.len() + run.len()));
    }
    runs[done] = last;
    runs.truncate(done + usize::from(last.len() > 0));
    Ok(())
}
