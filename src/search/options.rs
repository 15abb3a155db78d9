//! The options that searches have in common.

use crate::error::Refusal;
use crate::message::{Part, message};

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
            type Err = $crate::Error;

            fn from_str(name: &str) -> $crate::Result<Self> {
                let unknown = || $crate::search::setting::unknown_choice($option, name, &[$($name),*]);
                Ok(Self::ALL.iter().copied().find(|value| value.name() == name).ok_or_else(unknown)?)
            }
        }

        impl $crate::search::setting::Field for $type {
            fn kind(&self) -> $crate::search::setting::Kind {
                $crate::search::setting::Kind::Choice(&[$($name),*])
            }

            fn get(&self) -> $crate::search::setting::Value {
                $crate::search::setting::Value::Choice(self.name().to_owned())
            }

            fn set(&mut self, value: $crate::search::setting::Value) {
                if let $crate::search::setting::Value::Choice(name) = value {
                    *self = name.parse().unwrap_or(*self);
                }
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

    pub fn check(&self) -> Result<(), Refusal> {
        let Self { min_loop, max_loop, .. } = self;
        let [min, max, masked, pairing] =
            ["min_loop", "max_loop", "skip_masked", "pairing"].map(Part::Option);
        if min_loop > max_loop {
            let message = message![
                min,
                format!(" ({min_loop}) is greater than "),
                max.clone(),
                format!(" ({max_loop}); set "),
                max,
                format!(" to {min_loop} or more"),
            ];
            return Err(Refusal::new("max_loop", message));
        }
        if self.skip_masked && self.pairing == Pairing::Identity {
            let choices = " to watson-crick, wobble or mirror";
            let message = message![masked, " applies to nucleotides only; set ", pairing, choices];
            return Err(Refusal::new("skip_masked", message));
        }
        Ok(())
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
