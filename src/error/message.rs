//! Messages for people. An option in one is data, since Python and the command line spell it apart.

#![cfg_attr(not(feature = "python"), allow(dead_code, reason = "files and flags need the rest"))]

use std::borrow::Cow;

/// Prose, and the options that it mentions. [`message!`] makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Message(pub Vec<Phrase>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Phrase {
    Prose(Cow<'static, str>),
    /// `max_gap`, or `--max-gap`.
    Option(&'static str),
    /// `input_format='lines'`, or `--input-format lines`.
    Setting(&'static str, &'static str),
}

/// Who reads a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    Keywords,
    Flags,
}

/// Joins strings and [`Phrase`]s: `message!["set ", Phrase::Option("max_gap"), " to 5"]`.
macro_rules! compose {
    ($($part:expr),* $(,)?) => {
        $crate::error::Message(vec![$($crate::error::Phrase::from($part)),*])
    };
}
pub(crate) use compose;

impl Message {
    pub fn spell(&self, spelling: Spelling) -> String {
        let flag = |name: &str| format!("--{}", name.replace('_', "-"));
        let spell = |part: &Phrase| match (part, spelling) {
            (Phrase::Prose(prose), _) => prose.to_string(),
            (Phrase::Option(name), Spelling::Keywords) => name.to_string(),
            (Phrase::Option(name), Spelling::Flags) => flag(name),
            (Phrase::Setting(name, value), Spelling::Keywords) => format!("{name}='{value}'"),
            (Phrase::Setting(name, value), Spelling::Flags) => format!("{} {value}", flag(name)),
        };
        self.0.iter().map(spell).collect()
    }
}

impl From<&'static str> for Phrase {
    fn from(prose: &'static str) -> Self {
        Self::Prose(prose.into())
    }
}

impl From<String> for Phrase {
    fn from(prose: String) -> Self {
        Self::Prose(prose.into())
    }
}

impl<P: Into<Phrase>> From<P> for Message {
    fn from(part: P) -> Self {
        Self(vec![part.into()])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::message;

    #[test]
    fn only_options_are_respelled() {
        let advice = message![
            "max_gap: set ",
            Phrase::Option("max_gap"),
            " or ",
            Phrase::Setting("a_b", "c")
        ];
        assert_eq!(advice.spell(Spelling::Keywords), "max_gap: set max_gap or a_b='c'");
        assert_eq!(advice.spell(Spelling::Flags), "max_gap: set --max-gap or --a-b c");
    }
}
