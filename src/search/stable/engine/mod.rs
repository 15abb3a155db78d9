//! Finds each site's best candidate: a vector sieve, then an exact search of the sites that pass.

mod echoes;
mod front;
mod goal;
mod levels;
mod nested;
mod rows;
mod sieve;
mod site;
mod steps;
mod window;

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use echoes::Echoes;
pub(super) use goal::{Goal, Weights};
use nested::Nested;
use sieve::{Block, Sieve};
use site::{Best, Site, Stem};
use window::{Reward, Window};

use super::StableHairpin;
use super::energy::Energy;
use super::terminators::tail_rewards;
use crate::engine::{Engine, Found, Sites, Tuning};
use crate::error::Result;
use crate::hit::Strand;
use crate::options::Common;
use crate::pairing::{Paired, Rule};
use crate::runtime::{Interrupt, Pace, memory};
use crate::text::{Symbols, Text};

/// The fewest starts that are worth the margins of a window.
const MIN_WINDOW: usize = 440;

/// A hit that can be made from a hairpin and its cost.
pub(crate) trait FromCost: Send + Sync {
    fn from_cost(hairpin: StableHairpin, cost: Energy) -> Self;
}

/// Its tasks are stretches of the hits' starts.
pub(super) struct Finder<'a, H> {
    text: Text<'a>,
    record_ends: Arc<[usize]>,
    rule: &'static Rule,
    goal: Goal,
    sieve: Sieve,
    rewards: Vec<Reward>,
    /// The most starts whose hits are sorted together.
    window_len: usize,
    hit: PhantomData<H>,
}

#[derive(Default)]
pub(super) struct Scratch {
    window: Window,
    block: Block,
    stems: Vec<Stem>,
    echoes: Echoes,
    nested: Nested,
    hits: Vec<(StableHairpin, Energy)>,
    /// The hits for each start of the last window. In a repeat, windows shrink to fit a task.
    density: usize,
}

impl<'a, H> Finder<'a, H> {
    pub fn new(text: Text<'a>, common: &Common, goal: Goal, tuning: Tuning) -> Self {
        let sieve = Sieve::new(&goal, tuning);
        let reward = |reward: Option<i16>| {
            (reward, reward.map_or(i8::MIN, |gain| sieve.levels.of(gain.into())))
        };
        let rewards = goal.weights.tail.map_or(vec![Some(0)], tail_rewards);
        let rewards = rewards.into_iter().map(reward).collect();
        Self {
            record_ends: text.record_ends(),
            rule: text.rule(common),
            text,
            sieve,
            goal,
            rewards,
            window_len: tuning.or_in_tests("window length", 8000, &[13, 300, 8000]),
            hit: PhantomData,
        }
    }

    /// Fills `scratch.hits` with those that start in `starts`, in order.
    fn search(&self, starts: Range<usize>, scratch: &mut Scratch, pace: &mut Pace) -> Result<()> {
        // A hit's loop is within an arm of its start. The site's other candidates, which it must
        // beat, reach out from there.
        let Goal { limits, strands, overlaps, .. } = self.goal;
        let loops =
            starts.start..self.text.len().min(starts.end + limits.max_arm_len() + limits.max_loop);
        let part = loops.start.saturating_sub(self.goal.reach())
            ..self.text.len().min(loops.end + self.goal.reach());
        let (rule, ends, margin) = (self.rule, &self.record_ends, self.sieve.margin());
        match self.text.symbols() {
            Symbols::Bytes(symbols) => {
                scratch.window.load(Paired { symbols, rule }, ends, part, margin)
            }
            Symbols::Wide(symbols) => {
                scratch.window.load(Paired { symbols, rule }, ends, part, margin)
            }
        }
        scratch.hits.clear();
        for &strand in strands.each() {
            if strand == Strand::Minus {
                scratch.window.reverse_complement();
            }
            scratch.window.prepare(&self.rewards);
            self.search_strand(scratch.window.inside(loops.clone()), scratch, pace)?;
        }
        scratch.hits.retain(|(hit, _)| starts.contains(&hit.start()));
        scratch.hits.sort_unstable_by_key(|(hit, _)| hit.order_from(starts.start));
        if !overlaps {
            drop_outdone(&mut scratch.hits);
        }
        Ok(())
    }

    /// Adds the hits of the window's sites whose loops have these centres.
    fn search_strand(
        &self,
        mut centres: Range<usize>,
        scratch: &mut Scratch,
        pace: &mut Pace,
    ) -> Result<()> {
        let Scratch { window, block, stems, echoes, nested, hits, .. } = scratch;
        let (goal, levels) = (&self.goal, &self.sieve.levels);
        echoes.clear();
        while let Some(first) = window.next_base(centres.start).filter(|&first| first < centres.end)
        {
            centres.start = self.sieve.mark(window, first..centres.end, block);
            pace.spend(8 * (centres.start - first))?;
            nested.clear();
            for &(closing, level) in block.sites.iter().rev() {
                pace.spend(goal.limits.max_arm)?;
                let Some(run) = window.run_around(closing.left, closing.right) else { continue };
                let site =
                    Site { goal, levels, window, block, closing, run, met_max_arm: false.into() };
                let answer = nested.best(&site).or_else(|| {
                    let best = match levels.is_unbounded(level) {
                        true => echoes.best(&site, || site.best(level, stems)),
                        false => site.best(level, stems),
                    };
                    best.map(|best| (best, false))
                });
                let Some((best @ Best { first, shape, energy, cost, .. }, is_outdone)) = answer
                else {
                    continue;
                };
                nested.note(closing, best);
                if cost <= goal.max_cost && (goal.overlaps || !is_outdone) {
                    let start = window.start_in_text(first..first + shape.span());
                    let hairpin = StableHairpin::new(start, window.strand, energy, shape);
                    memory::push(hits, (hairpin, cost))?;
                }
            }
        }
        Ok(())
    }
}

/// Drops most of the sorted hits that hold a better one of their strand, since whatever beats that
/// one beats them too. It leaves less to the greedy choice, which runs on one thread.
fn drop_outdone(hits: &mut Vec<(StableHairpin, Energy)>) {
    // For each strand, the end and cost of a good hit that starts no earlier.
    let mut rivals = [(usize::MAX, Energy::MAX); 2];
    hits.reverse();
    hits.retain(|&(hit, cost)| {
        let rival = &mut rivals[hit.strand() as usize];
        let is_outdone = rival.0 <= hit.end() && rival.1 < cost;
        if cost <= rival.1 || hit.end() + hit.arm() < rival.0 {
            *rival = (hit.end(), cost);
        }
        !is_outdone
    });
    hits.reverse();
}

impl<H: FromCost> Engine for Finder<'_, H> {
    type Hit = H;
    type Scratch = Scratch;

    fn min_task_len(&self) -> usize {
        2 * MIN_WINDOW
    }

    fn run(
        &self,
        sites: &mut Sites,
        found: &mut Found<H>,
        scratch: &mut Scratch,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let mut pace = Pace::new(interrupt);
        while !sites.is_empty() && !found.is_full() {
            let len = (found.limit() / scratch.density.max(1)).max(MIN_WINDOW).min(self.window_len);
            let starts = sites.next.0..sites.end.min(sites.next.0 + len);
            self.search(starts.clone(), scratch, &mut pace)?;
            scratch.density = scratch.hits.len().div_ceil(starts.len());
            for &(hairpin, cost) in &scratch.hits {
                found.push(H::from_cost(hairpin, cost));
            }
            sites.next.0 = starts.end;
        }
        Ok(())
    }
}
