//! Options whose values have names.

use crate::error::{Phrase, Refusal, message};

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
            type Err = $crate::error::Error;

            fn from_str(name: &str) -> $crate::error::Result<Self> {
                let unknown = || $crate::settings::unknown_choice($option, name, &[$($name),*]);
                Ok(Self::ALL.iter().copied().find(|value| value.name() == name).ok_or_else(unknown)?)
            }
        }

        impl $crate::settings::Field for $type {
            fn kind(&self) -> $crate::settings::Kind {
                $crate::settings::Kind::Choice(&[$($name),*])
            }

            fn get(&self) -> $crate::settings::Value {
                $crate::settings::Value::Choice(self.name().to_owned())
            }

            fn set(&mut self, value: $crate::settings::Value) {
                if let $crate::settings::Value::Choice(name) = value {
                    *self = name.parse().unwrap_or(*self);
                }
            }
        }
    };
}
pub(crate) use named_choices;

pub(crate) fn unknown_choice(option: &'static str, word: &str, names: &[&str]) -> Refusal {
    let why = format!(" cannot be {word:?}; choose one of {}", names.join(", "));
    Refusal::new(option, message![Phrase::Option(option), why])
}
