//! Tables of names and sequences, as spreadsheets save them and people type them.

mod columns;
mod layout;
mod rows;

use super::oligo::{Oligo, is_sure};
use super::residues::Residues;
use super::{Format, Line, Parsed, refuse};
use crate::formats::input::ReadError;
use crate::formats::input::builder::RecordsBuilder;
use crate::formats::input::letters::{Letters, words};
use crate::formats::input::notes::{Note, quoted};
use crate::formats::input::pasted::without_ends;
use columns::choose_column;
use layout::TableLayout;
use rows::{RowSplitter, Separator};

/// The parser of the table that starts with `lines`, if they are one.
pub(super) fn guess(lines: &[Line]) -> Parsed<Option<Box<dyn Format>>> {
    TableLayout::find(lines, true)?.map(|layout| parser(&layout, None)).transpose()
}

/// Whether `lines` start a table with names that are not bases.
pub(super) fn has_names(lines: &[Line]) -> Parsed<bool> {
    let layout = TableLayout::find(lines, true)?.filter(|layout| !layout.are_names_bases());
    Ok(layout.is_some_and(|layout| layout.name_cells().any(|name| Letters::of(name).len() > 0)))
}

/// The parser of a file that the user calls a table.
pub(super) fn named(lines: &[Line], column: Option<&str>) -> Parsed<Box<dyn Format>> {
    match TableLayout::find(lines, false)? {
        Some(layout) => parser(&layout, column),
        None if lines.is_empty() => Ok(Box::new(super::fasta::Fasta::default())),
        None => refuse("this is no table with a column of nucleotides"),
    }
}

fn parser(layout: &TableLayout, column: Option<&str>) -> Parsed<Box<dyn Format>> {
    let sequences = choose_column(layout, column)?;
    Ok(Box::new(TableParser {
        separator: layout.separator,
        first_line: layout.first_line(),
        sequences,
        names: layout.names(sequences),
        heading: layout.heading(sequences).to_vec(),
        are_names_bases: layout.are_names_bases(),
        row: RowSplitter::new(layout.separator),
        row_start: None,
        is_line_skipped: false,
        residues: Residues::default(),
    }))
}

/// Only `#` starts a comment in a table, as `;` may be a separator. A name such as "#1" is not one.
fn is_comment(line: Line) -> bool {
    line.starts_with("#") && !line.text.get(1).is_some_and(u8::is_ascii_digit)
}

/// Whether a row has nothing, or is a rule of dashes.
fn is_empty(cells: &[impl AsRef<[u8]>]) -> bool {
    cells.iter().all(|cell| cell.as_ref().iter().all(|byte| b"-=:".contains(byte)))
}

struct TableParser {
    separator: Separator,
    first_line: u64,
    /// The column of the sequences, and that of the names.
    sequences: usize,
    names: Option<usize>,
    /// The heading of the sequences. Tables that were joined repeat it, and those rows are skipped.
    heading: Vec<u8>,
    are_names_bases: bool,
    row: RowSplitter,
    /// The line on which the row being read starts.
    row_start: Option<u64>,
    is_line_skipped: bool,
    residues: Residues,
}

impl TableParser {
    fn take_row(&mut self, line: u64, records: &mut RecordsBuilder) -> Parsed {
        let cells = self.row.cells()?;
        let cell = |column: usize| cells.get(column).map_or(&[][..], |cell| cell);
        let (written, name) = (cell(self.sequences), self.names.map_or(&[][..], cell));
        let has_hidden_row = |cell: &[u8]| {
            let mut later = cell.split(|&byte| byte == b'\n').skip(1);
            later.any(|line| {
                line.split(|&byte| byte == self.separator.byte())
                    .nth(self.sequences)
                    .is_some_and(is_sure)
            })
        };
        if (0..cells.len()).any(|column| column != self.sequences && has_hidden_row(cell(column))) {
            return unclosed_quote(line);
        }
        if is_empty(&cells) || !written.is_empty() && written == self.heading {
            return Ok(());
        }
        let Some(oligo) = Oligo::of(written) else {
            let why = without_ends(written).map_or(Note::BackwardsRow, |_| Note::SkippedRow);
            let first = cells.iter().find(|cell| !cell.is_empty());
            let shown = if name.is_empty() { first.map_or(name, |cell| cell) } else { name };
            records.notes.count(why, || format!("line {line}: {}", quoted(shown)));
            return Ok(());
        };
        if name.is_empty() {
            records.add_header(line.to_string().as_bytes())?;
        }
        // A name must be one word, so its words are joined by `_`.
        let name = name.strip_prefix(b">").unwrap_or(name);
        let name = name.strip_suffix(b":").filter(|_| self.separator.is_blank()).unwrap_or(name);
        for (index, word) in words(name).enumerate() {
            records.add_header(&b"_"[..index.min(1)])?;
            word.chunks(1 << 16).try_for_each(|piece| records.add_header(piece))?;
        }
        let notes =
            [(oligo.is_modified, Note::Modified), (self.are_names_bases, Note::NameOfBases)];
        notes.into_iter().filter(|(is_due, _)| *is_due).for_each(|(_, note)| records.note(note));
        self.residues.line(&oligo.bases, records)?;
        self.residues.end_record(records)
    }
}

fn unclosed_quote(line: u64) -> Parsed {
    let cause = "a quote that opens in this row is not closed in it".into();
    Err(ReadError::Format { cause, line: Some(line) })
}

impl Format for TableParser {
    fn line(&mut self, line: Line, records: &mut RecordsBuilder) -> Parsed {
        self.is_line_skipped =
            line.number < self.first_line || self.row_start.is_none() && is_comment(line);
        if !self.is_line_skipped {
            self.row_start.get_or_insert(line.number);
        }
        self.more(line.indented, records)
    }

    fn more(&mut self, piece: &[u8], _: &mut RecordsBuilder) -> Parsed {
        if self.is_line_skipped { Ok(()) } else { Ok(self.row.add(piece)?) }
    }

    fn end_line(&mut self, records: &mut RecordsBuilder) -> Parsed {
        if let Some(line) = self.row_start
            && self.row.end_line()?
        {
            self.take_row(line, records)?;
            self.row_start = None;
            self.row.clear();
        }
        Ok(())
    }

    fn finish(&mut self, _: &mut RecordsBuilder) -> Parsed {
        self.row_start.map_or(Ok(()), unclosed_quote)
    }
}
