//! Messages for people. An option in one is data, since Python and the command line spell it apart.

#![cfg_attr(not(feature = "python"), allow(dead_code, reason = "files and flags need the rest"))]

use std::borrow::Cow;

/// Prose, and the options that it mentions. [`message!`] makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Message(pub Vec<Part>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Part {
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

/// Joins strings and [`Part`]s: `message!["set ", Part::Option("max_gap"), " to 5"]`.
macro_rules! message {
    ($($part:expr),* $(,)?) => {
        $crate::message::Message(vec![$($crate::message::Part::from($part)),*])
    };
}
pub(crate) use message;

impl Message {
    pub fn spell(&self, spelling: Spelling) -> String {
        let flag = |name: &str| format!("--{}", name.replace('_', "-"));
        let spell = |part: &Part| match (part, spelling) {
            (Part::Prose(prose), _) => prose.to_string(),
            (Part::Option(name), Spelling::Keywords) => name.to_string(),
            (Part::Option(name), Spelling::Flags) => flag(name),
            (Part::Setting(name, value), Spelling::Keywords) => format!("{name}='{value}'"),
            (Part::Setting(name, value), Spelling::Flags) => format!("{} {value}", flag(name)),
        };
        self.0.iter().map(spell).collect()
    }
}

impl From<&'static str> for Part {
    fn from(prose: &'static str) -> Self {
        Self::Prose(prose.into())
    }
}

impl From<String> for Part {
    fn from(prose: String) -> Self {
        Self::Prose(prose.into())
    }
}

impl<P: Into<Part>> From<P> for Message {
    fn from(part: P) -> Self {
        Self(vec![part.into()])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_options_are_respelled() {
        let advice =
            message!["max_gap: set ", Part::Option("max_gap"), " or ", Part::Setting("a_b", "c")];
        assert_eq!(advice.spell(Spelling::Keywords), "max_gap: set max_gap or a_b='c'");
        assert_eq!(advice.spell(Spelling::Flags), "max_gap: set --max-gap or --a-b c");
    }
}
