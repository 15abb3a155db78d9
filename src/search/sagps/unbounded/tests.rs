//! The indexes against each other. `sagps/tests.rs` has them against the definition.

use std::ops::Range;

use proptest::prelude::*;
use proptest::sample::select;

use super::{Indexed, Limits};
use crate::engine::Tuning;
use crate::search::options::Common;
use crate::search::{Search, Setting};
use crate::stream::{BoxedFeed, Scheduler, Stream};
use crate::testing::*;
use crate::{Gaps, Hits, Options, Pairing, Sagp, Sides, Text};

fn usual() -> Limits {
    Limits::new(Tuning::default())
}

/// The options, with the index held to other limits.
#[derive(Clone)]
struct Limited(Options, Limits);

impl Search for Limited {
    type Hit = Sagp;
    const SETTINGS: &[Setting<Self>] = &[];

    fn common(&self) -> &Common {
        &self.0.common
    }

    fn common_mut(&mut self) -> &mut Common {
        &mut self.0.common
    }

    fn feed<'a>(
        &self,
        text: Text<'a>,
        pivots: Range<usize>,
        scheduler: &Scheduler<'a>,
    ) -> BoxedFeed<'a, Sagp> {
        scheduler.feed(
            Indexed { limits: self.1, ..Indexed::new(text, &self.0, scheduler.tuning) },
            pivots,
        )
    }

    fn reach(&self, _: usize) -> Option<usize> {
        None
    }

    fn feature_type(&self) -> &'static str {
        ""
    }
}

fn search<'a>(text: &'a [u8], options: &Options, limits: Limits) -> Hits<'a> {
    Hits(Stream::new(&Limited(options.clone(), limits), text).unwrap())
}

/// At sizes that brute force cannot reach, the two indexes check each other.
fn indexes_agree(text: &[u8], options: &Options, radix: Limits) {
    let fallback = Limits { patience: 0, max_key_bits: 1, ..usual() };
    let search = |options: &Options, limits| search(text, options, limits);
    let options = options.clone().threads(2);
    assert_eq!(search(&options, radix).total(), search(&options, fallback).total());
    let options = options.gaps(Gaps::Shortest);
    assert!(search(&options, radix).eq(search(&options, fallback)));
}

#[test]
fn the_indexes_agree_on_hard_families() {
    for (_, text) in families(20_000) {
        for pairing in [Pairing::Identity, Pairing::WatsonCrick] {
            indexes_agree(&text, &Options::new().pairing(pairing).side(Sides::Both), usual());
        }
    }
}

proptest! {
    #![proptest_config(config(30))]

    #[test]
    fn the_indexes_agree_on_mosaics(
        pieces in prop::collection::vec(texts(300), 20),
        options in unbounded_options(),
        max_key_bits in select(&[12, 20, 56][..]),
        seed: u64,
    ) {
        // Like a genome: unique stretches between worn copies of a few repeats, on either strand.
        let (mut text, mut rng) = (Vec::new(), fastrand::Rng::with_seed(seed));
        while text.len() < 20_000 {
            let mut copy = pieces[rng.usize(..pieces.len())].clone();
            if rng.bool() {
                copy = copy.iter().rev().map(|&base| if seed.is_multiple_of(2) { complement(base) } else { base }).collect();
            }
            copy.iter_mut().filter(|_| rng.u8(..) == 0).for_each(|base| *base = b'C');
            text.extend(copy);
            text.extend(random(rng.usize(..400), b"ACGT", rng.u64(..)));
        }
        let radix = Limits { max_key_bits, partition_len: 500, small_bucket: 64, patience: 1 << 20, ..usual() };
        indexes_agree(&text, &options, radix);
    }
}
