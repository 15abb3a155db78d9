//! For tests: the definition read literally, and texts and options to try against it.

#[path = "../benches/common/texts.rs"]
mod generated;

pub use generated::{complement, families, random};
use std::cell::Cell;
use std::fmt::Debug;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::engine::{Trace, Tuning};
use crate::options::Common;
use crate::{Gaps, Options, Pairing, Palindrome, PalindromeOptions, Sagp, SagpType, Side, Sides};

/// A seeded configuration that writes no files.
pub fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(0x5a69);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// The least share of a test's cases, as one in so many, that must take a path that it is about.
const CASES_PER_TRIGGER: u32 = 50;

/// Runs `test` on so many `cases`, each of `inputs` with one of [`tunings`]. Fails if any of the
/// `paths`, which are the names of switches, was taken in too few of them.
pub fn check_reaching<I: Strategy>(
    paths: &[&'static str],
    cases: u32,
    inputs: I,
    test: impl Fn(I::Value, Tuning),
) {
    let reached = Vec::from_iter(paths.iter().map(|_| Cell::new(0)));
    let outcome = TestRunner::new(config(cases)).run(&(inputs, tunings()), |(input, tuning)| {
        let trace = Trace::new();
        test(input, Tuning { trace: Some(trace), ..tuning });
        for (path, reached) in paths.iter().zip(&reached) {
            reached.update(|cases| cases + u32::from(trace.count(path) > 0));
        }
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    for (path, reached) in paths.iter().zip(reached.iter().map(Cell::get)) {
        let is_enough = reached >= cases.div_ceil(CASES_PER_TRIGGER);
        assert!(is_enough, "only {reached} of {cases} cases reached {path:?}");
    }
}

/// Checks that `search` gives the same with and without `shortcut`, and that it did take it.
pub fn check_shortcut<I: Strategy, R: PartialEq + Debug>(
    shortcut: &'static str,
    cases: u32,
    inputs: I,
    search: impl Fn(&I::Value, Tuning) -> R,
) {
    check_reaching(&[shortcut], cases, inputs, |input, tuning| {
        let without = Tuning { without: Some(shortcut), ..tuning };
        assert_eq!(
            search(&input, tuning),
            search(&input, without),
            "{shortcut:?} changed a result"
        );
    });
}

/// Shares no code with the product's pairing tables.
pub fn pair(a: u32, b: u32, options: &Common) -> bool {
    let base = |symbol: u32| match if symbol < 128 { symbol as u8 } else { b'N' } {
        b'a'..=b'z' if options.skip_masked => b'N',
        b'u' | b'U' => b'T',
        letter => letter.to_ascii_uppercase(),
    };
    match (options.pairing, base(a), base(b)) {
        (Pairing::Identity, ..) => a == b,
        (Pairing::Mirror, a, b) => a == b && matches!(a, b'A' | b'C' | b'G' | b'T'),
        (_, b'A', b'T') | (_, b'T', b'A') | (_, b'C', b'G') | (_, b'G', b'C') => true,
        (Pairing::Wobble, b'G', b'T') | (Pairing::Wobble, b'T', b'G') => true,
        _ => false,
    }
}

/// How many pairs the text before `left` and the text from `right` make, outward.
fn pairs_outward<S: Copy + Into<u32>>(text: &[S], left: usize, right: usize, o: &Common) -> usize {
    // Tests would share the code for iterators with their unoptimised dependencies, and crawl.
    let (most, mut pairs) = (left.min(text.len() - right), 0);
    while pairs < most && pair(text[left - 1 - pairs].into(), text[right + pairs].into(), o) {
        pairs += 1;
    }
    pairs
}

/// The maximal stems, by the definition.
pub fn brute_palindromes<S: Copy + Into<u32>>(
    text: &[S],
    options: &PalindromeOptions,
) -> Vec<Palindrome> {
    let common = &options.common;
    let mut stems = Vec::new();
    for pivot in 0..text.len() {
        for loop_len in common.min_loop..=common.max_loop.min(text.len() - pivot) {
            let closes = loop_len >= common.min_loop + 2
                && pair(text[pivot].into(), text[pivot + loop_len - 1].into(), common);
            let arm = pairs_outward(text, pivot, pivot + loop_len, common);
            if !closes && arm >= options.min_arm {
                stems.push(Palindrome::new(pivot, loop_len, arm, &[]));
            }
        }
    }
    stems
}

/// The hits in the default order, by the definition: every inner length with every gap.
pub fn brute_force<S: Copy + Into<u32>>(text: &[S], options: &Options) -> Vec<Sagp> {
    let mut hits = Vec::new();
    let all_stems = PalindromeOptions { common: options.common.clone(), ..Default::default() };
    for Palindrome { pivot, loop_len, arm: radius, .. } in brute_palindromes(text, &all_stems) {
        for &side in options.side.each() {
            let mut all = Vec::new();
            for inner in 1..=radius {
                let (start, end) = (pivot - inner, pivot + loop_len + inner);
                let room = if side == Side::Left { start } else { text.len() - end };
                for gap in 1..=room.min(options.max_gap.unwrap_or(usize::MAX)) {
                    let outer = match side {
                        Side::Left => pairs_outward(text, start - gap, end, &options.common),
                        Side::Right => pairs_outward(text, start, end + gap, &options.common),
                    };
                    let kind = if inner == radius { SagpType::One } else { SagpType::Two };
                    if outer > 0 {
                        all.push(Sagp { pivot, loop_len, side, gap, outer, inner, kind });
                    }
                }
            }
            let longest = all.iter().map(|hit| (hit.arm(), hit.inner)).max();
            all.retain(|hit| {
                Some((hit.arm(), hit.inner)) == longest
                    && hit.inner >= options.min_inner
                    && hit.outer >= options.min_outer
                    && hit.arm() >= options.min_arm
            });
            all.truncate(if options.gaps == Gaps::Shortest { 1 } else { usize::MAX });
            hits.extend(all);
        }
    }
    hits
}

/// Texts of up to `max_len` letters that suit every pairing: random pieces, repeats, and mirrored
/// or reverse-complemented copies of what came before.
pub fn texts(max_len: usize) -> impl Strategy<Value = Vec<u8>> {
    let alphabets: &[&[u8]] = &[b"A", b"AT", b"GT", b"ACG", b"ACGT", b"ACGTN", b"ACGTUacgtuNn-"];
    (select(alphabets), 0..=max_len, any::<u64>()).prop_map(|(alphabet, len, seed)| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut text: Vec<u8> = Vec::new();
        while text.len() < len {
            let size = rng.usize(1..=len.div_ceil(2));
            let earlier = text[..text.len().saturating_sub(rng.usize(..6))].to_vec();
            let backward = earlier.iter().rev().take(size);
            let mut random =
                |len| Vec::from_iter((0..len).map(|_| alphabet[rng.usize(..alphabet.len())]));
            match seed.rotate_right(text.len() as u32) % 6 {
                0 if !earlier.is_empty() => text.extend(backward),
                1 if !earlier.is_empty() => text.extend(backward.map(|&base| complement(base))),
                2 => text.extend(random(1 + size % 5).iter().cycle().take(size)),
                3 => text.extend(random(1 + size % 3)),
                _ => text.extend(random(size)),
            }
        }
        text.truncate(len);
        text
    })
}

/// Valid options of every kind with an unbounded gap.
pub fn unbounded_options() -> impl Strategy<Value = Options> {
    options(&[Pairing::Identity, Pairing::WatsonCrick, Pairing::Mirror])
}

/// Valid options of every kind with a bounded gap.
pub fn bounded_options() -> impl Strategy<Value = Options> {
    let max_gap = prop_oneof![4 => 1..8usize, 1 => 8..100usize, 1 => Just(usize::MAX)];
    (options(Pairing::ALL), max_gap).prop_map(|(options, max_gap)| options.max_gap(max_gap))
}

fn options(pairings: &'static [Pairing]) -> impl Strategy<Value = Options> {
    let loops = prop_oneof![Just((0, 0)), (0..5usize, 0..6usize)];
    let filters = prop_oneof![Just((1, 1, 2)), (1..5usize, 1..4usize, 1..14usize)];
    let choices = (select(pairings), select(Sides::ALL), select(Gaps::ALL));
    (choices, loops, filters, prop::bool::weighted(0.2)).prop_map(
        |((pairing, side, gaps), (min_loop, more), (inner, outer, arm), skip_masked)| {
            let sites = Options::new().pairing(pairing).loops(min_loop..=min_loop + more);
            let filtered = sites.min_inner(inner).min_outer(outer).min_arm(arm);
            filtered.side(side).gaps(gaps).skip_masked(skip_masked && pairing != Pairing::Identity)
        },
    )
}

/// Valid options of every kind.
pub fn any_options() -> impl Strategy<Value = Options> {
    prop_oneof![unbounded_options(), bounded_options()]
}

/// The parents of trees in postorder, from paths to stars.
pub fn trees() -> impl Strategy<Value = Vec<u32>> {
    (0..800u32, 0.0..1.0, 1..4usize, any::<u64>()).prop_map(|(len, leafiness, width, seed)| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (mut parents, mut orphans) = (vec![len; len as usize], Vec::new());
        for node in 0..len {
            let children = if rng.f64() < leafiness { 0 } else { rng.usize(1..=width.pow(3)) };
            let adopted = orphans.drain(orphans.len().saturating_sub(children)..);
            adopted.for_each(|child: u32| parents[child as usize] = node);
            orphans.push(node);
        }
        parents
    })
}

/// `node` and its ancestors.
pub fn path_to_root(parents: &[u32], node: u32) -> Vec<u32> {
    std::iter::successors(Some(node), |&node| parents.get(node as usize).copied()).collect()
}

/// The usual sizes, or ones so small that the rare paths run.
pub fn tunings() -> impl Strategy<Value = Tuning> {
    let (pivots, hits) = (select(&[1, 7, 64, 1000][..]), select(&[1, 3, 1000][..]));
    let shrunk = (any::<bool>(), pivots, hits, select(&[2, 20, 1000][..]), 2..9usize, any::<u64>());
    let shrunk = shrunk.prop_map(
        |(vectors, max_task_pivots, task_hits, max_kept_sites, long_match, variant)| {
            let variant = Some(variant);
            Tuning {
                vectors,
                max_task_pivots,
                task_hits,
                max_kept_sites,
                long_match,
                variant,
                ..Tuning::default()
            }
        },
    );
    prop_oneof![1 => Just(Tuning::default()), 4 => shrunk]
}

/// Mostly one, which is quicker.
pub fn threads() -> impl Strategy<Value = usize> {
    prop_oneof![7 => Just(1), 1 => 2..4usize]
}
