//! What to search for, and how.

use std::ops::{Range, RangeInclusive};
use std::str::FromStr;

use crate::{Error, Result, Side};

/// Defines an option whose values have names, which Python and the command line share.
macro_rules! named_choices {
    ($(#[$doc:meta])* $option:literal: $type:ident {
        $($(#[$variant_doc:meta])* $variant:ident = $name:literal,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$variant_doc])* $variant,)*
        }

        impl $type {
            /// Every value.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that [`str::parse`] accepts.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }

        impl FromStr for $type {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self> {
                Self::ALL.iter().copied().find(|value| value.name() == name).ok_or_else(|| {
                    let names = [$($name),*].join(", ");
                    let message = format!("{} cannot be {name:?}; choose one of {names}", $option);
                    Error::option($option, message)
                })
            }
        }
    };
}

named_choices! {
    /// Which symbols pair.
    ///
    /// The three nucleotide pairings ignore case and read U as T. Under them N, and any other
    /// symbol, pairs with nothing.
    "pairing": Pairing {
        /// Equal symbols.
        Identity = "identity",
        /// A·T and C·G.
        WatsonCrick = "watson-crick",
        /// A·T, C·G and G·T. Needs a bounded gap.
        Wobble = "wobble",
        /// Each of A, C, G and T with itself.
        Mirror = "mirror",
    }
}

named_choices! {
    /// Which arms may hold the gap.
    "side": Sides {
        /// The left arm.
        Left = "left",
        /// The right arm.
        Right = "right",
        /// Either arm, each searched on its own.
        Both = "both",
    }
}

named_choices! {
    /// What to report when hits of one site and side differ only in their gap.
    "gaps": Gaps {
        /// Every one.
        All = "all",
        /// The one with the smallest gap.
        Shortest = "shortest",
    }
}

named_choices! {
    /// How to search. All give the same set of hits; the [`paper`](crate::paper) module describes
    /// the named ones, which use one thread and need an unbounded gap.
    "algorithm": Algorithm {
        /// The tuned engines. Hits come by pivot, loop, side and gap.
        Auto = "auto",
        /// Tries every gap: O(n²).
        Naive = "naive",
        /// Scans the suffix array outward: O(n²), but fast in practice.
        Traverse = "traverse",
        /// Predecessor queries on a red-black tree: O((n + occ) log n).
        RbTree = "rb-tree",
        /// Predecessor queries on a van Emde Boas tree: O((n + occ) log log n).
        Veb = "veb",
        /// Predecessor queries on a Y-fast trie: O((n + occ) log log n) expected.
        YFast = "y-fast",
        /// Nearest marked ancestors in a suffix tree: O(n + occ).
        SuffixTree = "suffix-tree",
        /// Interval union-find on the suffix array: O(n + occ).
        SuffixArray = "suffix-array",
    }
}

impl Sides {
    pub(crate) fn each(self) -> &'static [Side] {
        match self {
            Self::Left => &[Side::Left],
            Self::Right => &[Side::Right],
            Self::Both => &[Side::Left, Side::Right],
        }
    }
}

/// More threads than this are not started, however many are asked for.
const MAX_THREADS: usize = 256;

/// The options that all searches share: which sites there are, and what pairs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Common {
    pub pairing: Pairing,
    pub min_loop: usize,
    pub max_loop: usize,
    pub skip_masked: bool,
    pub threads: usize,
}

impl Common {
    const DEFAULT: Self = Self {
        pairing: Pairing::Identity,
        min_loop: 0,
        max_loop: 0,
        skip_masked: false,
        threads: 1,
    };

    fn validate(&self) -> Result<()> {
        let Self { min_loop, max_loop, .. } = self;
        if min_loop > max_loop {
            let message = format!(
                "min_loop ({min_loop}) is greater than max_loop ({max_loop}); \
                 set max_loop to {min_loop} or more"
            );
            return Err(Error::option("max_loop", message));
        }
        if self.skip_masked && self.pairing == Pairing::Identity {
            let message = "skip_masked applies to nucleotides only; \
                           set pairing to watson-crick, wobble or mirror";
            return Err(Error::option("skip_masked", message));
        }
        at_least_one("threads", self.threads)
    }
}

fn at_least_one(option: &'static str, value: usize) -> Result<()> {
    match value {
        0 => Err(Error::option(option, format!("{option} cannot be 0; set it to 1 or more"))),
        _ => Ok(()),
    }
}

macro_rules! common_setters {
    () => {
        /// Sets which symbols pair.
        pub fn pairing(mut self, pairing: Pairing) -> Self {
            self.common.pairing = pairing;
            self
        }

        /// Sets the loop lengths, `min_loop..=max_loop`.
        pub fn loops(mut self, lengths: RangeInclusive<usize>) -> Self {
            (self.common.min_loop, self.common.max_loop) = lengths.into_inner();
            self
        }

        /// Makes lower-case bases pair with nothing. Needs a nucleotide pairing.
        pub fn skip_masked(mut self, skip_masked: bool) -> Self {
            self.common.skip_masked = skip_masked;
            self
        }

        /// Sets how many threads may work. Neither the hits nor their order depend on it.
        pub fn threads(mut self, threads: usize) -> Self {
            self.common.threads = threads.min(MAX_THREADS);
            self
        }
    };
}

/// The options of [`find`](crate::find) and [`count`](crate::count).
///
/// ```
/// use sagp::{Options, Pairing};
///
/// let options = Options::hairpins().pairing(Pairing::Wobble).loops(3..=8).min_arm(12);
/// assert!(options.validate().is_ok());
/// assert!(options.max_gap(None).validate().is_err());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    pub(crate) common: Common,
    pub(crate) side: Sides,
    pub(crate) max_gap: Option<usize>,
    pub(crate) min_inner: usize,
    pub(crate) min_outer: usize,
    pub(crate) min_arm: usize,
    pub(crate) gaps: Gaps,
    pub(crate) algorithm: Algorithm,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The paper's problem: equal symbols pair, there is no loop, the gap is on the left and of
    /// any length, and nothing is filtered.
    pub fn new() -> Self {
        Self {
            common: Common::DEFAULT,
            side: Sides::Left,
            max_gap: None,
            min_inner: 1,
            min_outer: 1,
            min_arm: 2,
            gaps: Gaps::All,
            algorithm: Algorithm::Auto,
        }
    }

    /// Bulged hairpins: Watson–Crick pairs, a loop of 3–15, a bulge of up to 5 on either side, and
    /// 10 or more pairs, of which at least 3 lie on each side of the bulge.
    pub fn hairpins() -> Self {
        let sites = Self::new().pairing(Pairing::WatsonCrick).loops(3..=15);
        sites.side(Sides::Both).max_gap(5).min_inner(3).min_outer(3).min_arm(10)
    }

    common_setters!();

    /// Sets which arms may hold the gap.
    pub fn side(self, side: Sides) -> Self {
        Self { side, ..self }
    }

    /// Bounds the gap, or with `None` lifts the bound. This changes which hits are the longest,
    /// so it is not a filter on the unbounded answer.
    pub fn max_gap(self, max_gap: impl Into<Option<usize>>) -> Self {
        Self { max_gap: max_gap.into(), ..self }
    }

    /// Drops hits with fewer pairs between the loop and the gap.
    pub fn min_inner(self, min_inner: usize) -> Self {
        Self { min_inner, ..self }
    }

    /// Drops hits with fewer pairs beyond the gap.
    pub fn min_outer(self, min_outer: usize) -> Self {
        Self { min_outer, ..self }
    }

    /// Drops hits with fewer pairs in all.
    pub fn min_arm(self, min_arm: usize) -> Self {
        Self { min_arm, ..self }
    }

    /// Sets which ties are reported.
    pub fn gaps(self, gaps: Gaps) -> Self {
        Self { gaps, ..self }
    }

    /// Sets the algorithm.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Checks the options, as every search does before it starts.
    pub fn validate(&self) -> Result<()> {
        self.common.validate()?;
        at_least_one("max_gap", self.max_gap.unwrap_or(1))?;
        at_least_one("min_inner", self.min_inner)?;
        at_least_one("min_outer", self.min_outer)?;
        at_least_one("min_arm", self.min_arm)?;
        let (named, name) = (self.algorithm != Algorithm::Auto, self.algorithm.name());
        let wobble = self.common.pairing == Pairing::Wobble;
        if named && self.max_gap.is_some() {
            let message = format!(
                "algorithm {name} cannot bound the gap; drop max_gap, or set algorithm to auto"
            );
            Err(Error::option("algorithm", message))
        } else if named && wobble {
            let message = format!(
                "algorithm {name} cannot serve pairing wobble; set algorithm to auto and set max_gap"
            );
            Err(Error::option("algorithm", message))
        } else if wobble && self.max_gap.is_none() {
            let message = "pairing wobble needs a bounded gap, as no index can serve a relation \
                           that is not transitive; set max_gap, for example to 5";
            Err(Error::option("max_gap", message))
        } else {
            Ok(())
        }
    }

    /// The inner lengths that a type-2 hit of a site with this radius can have and be reported.
    #[inline]
    pub(crate) fn type_2_inners(&self, radius: usize) -> Range<usize> {
        if self.min_outer > 1 { 0..0 } else { self.min_inner.max(self.min_arm - 1)..radius }
    }

    /// The shortest outer part that passes the filters beyond `inner` pairs.
    #[inline]
    pub(crate) fn min_outer_after(&self, inner: usize) -> usize {
        self.min_outer.max(self.min_arm.saturating_sub(inner))
    }
}

/// The options of [`palindromes`](crate::palindromes).
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct PalindromeOptions {
    pub(crate) common: Common,
    pub(crate) min_arm: usize,
}

impl Default for PalindromeOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl PalindromeOptions {
    /// Every maximal palindrome of even length.
    pub fn new() -> Self {
        Self { common: Common::DEFAULT, min_arm: 1 }
    }

    common_setters!();

    /// Drops stems with fewer pairs.
    pub fn min_arm(self, min_arm: usize) -> Self {
        Self { min_arm, ..self }
    }

    /// Checks the options, as every search does before it starts.
    pub fn validate(&self) -> Result<()> {
        self.common.validate()?;
        at_least_one("min_arm", self.min_arm)
    }
}
