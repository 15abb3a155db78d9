//! Chooses a table's column of sequences, and that of their names.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::layout::{SampleRow, TableLayout};
use crate::error::{Phrase, message};
use crate::formats::input::letters::{Letters, contains};
use crate::formats::input::notes::quoted;
use crate::formats::input::records::decode;
use crate::formats::input::{Parsed, refuse};

/// The column that is `wanted`, by heading or number, or else the only one.
pub(super) fn choose_column(layout: &TableLayout, wanted: Option<&str>) -> Parsed<usize> {
    let describe = |&column: &usize| match layout.heading(column) {
        [] => format!("{}", column + 1),
        heading => format!("{} ({})", column + 1, quoted(heading)),
    };
    let choices = Vec::from_iter(layout.columns.iter().take(10).map(describe)).join(", ");
    let advice = |problem: String| {
        refuse(message![
            format!("{problem}; choose by heading or number with "),
            Phrase::Option("column"),
            format!(": {choices}")
        ])
    };
    let Some(wanted) = wanted else {
        return match layout.columns[..] {
            [column] => Ok(column),
            _ => advice(format!("this table has {} columns of sequences", layout.columns.len())),
        };
    };
    let folded = |text: &str| Vec::from_iter(text.split_whitespace().map(str::to_lowercase));
    let headed = |is_match: &dyn Fn(&str) -> bool| {
        Vec::from_iter(
            (0..layout.width()).filter(|&column| is_match(&decode(layout.heading(column)))),
        )
    };
    let numbered =
        Vec::from_iter(wanted.parse().ok().and_then(|number: usize| number.checked_sub(1)));
    let ways = [
        headed(&|heading| heading == wanted),
        headed(&|heading| folded(heading) == folded(wanted)),
        numbered,
    ];
    let wanted = quoted(wanted.as_bytes());
    match ways.iter().find(|found| !found.is_empty()).map(Vec::as_slice) {
        Some(&[column]) if layout.has_nucleotides(column) => Ok(column),
        Some(&[column]) if column < layout.width() => {
            advice(format!("the column {wanted} holds no nucleotides"))
        }
        Some([_, _, ..]) => advice(format!("this table has several columns {wanted}")),
        _ => advice(format!("this table has no column {wanted}")),
    }
}

impl TableLayout {
    /// The column that best names the sequences in the column `sequences`.
    pub fn names(&self, sequences: usize) -> Option<usize> {
        let merit = |column: usize| {
            let cells = Vec::from_iter(
                self.data().filter(|row| row.has_sequence(sequences)).map(|row| row.cell(column)),
            );
            let is_numeric =
                cells.iter().all(|cell| Letters::of(cell).len() == 0 && cell.is_ascii());
            let heading = self.heading(column).to_ascii_lowercase();
            let says = |parts: &[&str]| parts.iter().any(|part| contains(&heading, part));
            let rank = match () {
                _ if says(&["name"]) => 4,
                _ if heading.rsplit(|byte| !byte.is_ascii_alphabetic()).next() == Some(b"id") => 3,
                _ if is_numeric => 0,
                _ if says(&["primer", "oligo", "label"]) => 2,
                _ => u8::from(column == 0),
            };
            let is_filled = 2 * cells.iter().filter(|cell| !cell.is_empty()).count() >= cells.len();
            let is_distinct = HashSet::<&&[u8]>::from_iter(&cells).len() == cells.len();
            let is_left = column < sequences;
            (is_filled && (rank > 0 || is_left || !is_numeric)).then_some((
                rank > 0 && is_distinct,
                rank,
                is_left,
                !is_numeric,
                Reverse(column),
            ))
        };
        let others = (0..self.width())
            .filter(|column| *column != sequences && !self.columns.contains(column));
        others.filter_map(merit).max().map(|(.., Reverse(column))| column)
    }

    /// Whether the first words, which are taken as names, could as well start the sequences.
    pub fn are_names_bases(&self) -> bool {
        let is_bases = |row: &SampleRow| {
            Letters::of(row.cell(0)).are_bases() && row.cell(0).iter().all(u8::is_ascii_alphabetic)
        };
        self.separator.is_blank()
            && !self.has_headings()
            && !self.columns.contains(&0)
            && self.data().all(is_bases)
    }
}
