//! What to search for, and how.

use crate::{Error, Result};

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

        impl std::str::FromStr for $type {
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
pub(crate) use named_choices;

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

/// More threads than this are not started, however many are asked for.
pub(crate) const MAX_THREADS: usize = 256;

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
    pub const DEFAULT: Self = Self {
        pairing: Pairing::Identity,
        min_loop: 0,
        max_loop: 0,
        skip_masked: false,
        threads: 1,
    };

    pub fn validate(&self) -> Result<()> {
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

pub(crate) fn at_least_one(option: &'static str, value: usize) -> Result<()> {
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
        pub fn loops(mut self, lengths: std::ops::RangeInclusive<usize>) -> Self {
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
            self.common.threads = threads.min($crate::search::options::MAX_THREADS);
            self
        }
    };
}
pub(crate) use common_setters;
