//! The columns of the two kinds of hit, which all tables share.

use std::ops::Range;

use super::Put;
use crate::stream::best::Hit;
use crate::{Palindrome, Sagp};

/// A cell.
#[derive(Clone, Copy)]
pub(crate) enum Value {
    Number(usize),
    /// One of our own words, which needs no escaping.
    Word(&'static str),
}

impl Value {
    #[inline(always)]
    pub(super) fn write(self, out: &mut Vec<u8>) {
        match self {
            Self::Number(number) => out.number(number),
            Self::Word(word) => out.text(word),
        };
    }
}

/// A hit as a row.
pub(crate) trait Row: Hit {
    /// These start with `start`, `end` and `pivot`.
    const COLUMNS: &[&str];

    /// A value for each column.
    fn values(&self) -> impl AsRef<[Value]>;

    /// The parts that pair, in text order: the first with the last, and so on inward.
    fn paired(&self) -> impl AsRef<[Range<usize>]>;

    /// The same hit in a text that starts `distance` later.
    fn moved_back(self, distance: usize) -> Self;
}

impl Row for Sagp {
    const COLUMNS: &[&str] =
        &["start", "end", "pivot", "loop", "side", "outer", "gap", "inner", "type"];

    #[inline(always)]
    fn values(&self) -> impl AsRef<[Value]> {
        use Value::{Number, Word};
        let Self { pivot, loop_len, side, outer, gap, inner, kind } = *self;
        [
            Number(self.start()),
            Number(self.end()),
            Number(pivot),
            Number(loop_len),
            Word(side.name()),
            Number(outer),
            Number(gap),
            Number(inner),
            Number(kind as usize),
        ]
    }

    fn paired(&self) -> impl AsRef<[Range<usize>]> {
        self.paired_ranges()
    }

    fn moved_back(self, distance: usize) -> Self {
        Self { pivot: self.pivot - distance, ..self }
    }
}

impl Row for Palindrome {
    const COLUMNS: &[&str] = &["start", "end", "pivot", "loop", "arm"];

    #[inline(always)]
    fn values(&self) -> impl AsRef<[Value]> {
        [self.start(), self.end(), self.pivot, self.loop_len, self.arm].map(Value::Number)
    }

    fn paired(&self) -> impl AsRef<[Range<usize>]> {
        [self.start()..self.pivot, self.pivot + self.loop_len..self.end()]
    }

    fn moved_back(self, distance: usize) -> Self {
        Self { pivot: self.pivot - distance, ..self }
    }
}
