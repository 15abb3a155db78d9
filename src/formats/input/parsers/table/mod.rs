//! Tables of names and sequences, as spreadsheets save them and people type them.

mod cell;
mod layout;
mod rows;

use super::residues::Residues;
use super::{Format, Line, Parsed, refuse};
use crate::formats::input::ReadError;
use crate::formats::input::builder::Builder;
use crate::formats::input::letters::{BACKWARDS, without_ends, words};
use crate::formats::input::notes::{Note, quoted};
use crate::formats::input::records::decode;
use crate::message::{Part, message};
use cell::Oligo;
use layout::Layout;
use rows::{Row, Separator};

/// The parser of the table that starts with `lines`, if they are one.
pub(super) fn guess(lines: &[Line]) -> Parsed<Option<Box<dyn Format>>> {
    Layout::find(lines, true)?.map(|layout| parser(&layout, None)).transpose()
}

/// The same for a file that the user calls a table.
pub(super) fn named(lines: &[Line], column: Option<&str>) -> Parsed<Box<dyn Format>> {
    match Layout::find(lines, false)? {
        Some(layout) => parser(&layout, column),
        None if lines.is_empty() => Ok(Box::new(super::fasta::Fasta::default())),
        None => refuse("this is no table with a column of nucleotides"),
    }
}

fn parser(layout: &Layout, column: Option<&str>) -> Parsed<Box<dyn Format>> {
    let sequences = choose_column(layout, column)?;
    Ok(Box::new(Table {
        separator: layout.separator,
        first_line: layout.first_line(),
        sequences,
        names: layout.names(sequences),
        heading: layout.heading(sequences).to_vec(),
        are_names_bases: layout.are_names_bases(),
        row: Row::new(layout.separator),
        row_start: None,
        is_line_skipped: false,
        residues: Residues::default(),
    }))
}

fn choose_column(layout: &Layout, wanted: Option<&str>) -> Parsed<usize> {
    let describe = |&column: &usize| match layout.heading(column) {
        [] => format!("{}", column + 1),
        heading => format!("{} ({})", column + 1, quoted(heading)),
    };
    let choices = Vec::from_iter(layout.columns.iter().take(10).map(describe)).join(", ");
    let advice = |problem: String| {
        refuse(message![
            format!("{problem}; choose by heading or number with "),
            Part::Option("column"),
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

/// In a table `;` may start a row, and so may a name such as "#1".
fn is_comment(line: Line) -> bool {
    line.starts_with("#") && !line.text.get(1).is_some_and(u8::is_ascii_digit)
}

/// Whether a row has nothing, or is a rule of dashes.
fn is_empty(cells: &[impl AsRef<[u8]>]) -> bool {
    cells.iter().all(|cell| cell.as_ref().iter().all(|byte| b"-=:".contains(byte)))
}

struct Table {
    separator: Separator,
    first_line: u64,
    /// The column of the sequences, and that of the names.
    sequences: usize,
    names: Option<usize>,
    /// Tables that were joined repeat it.
    heading: Vec<u8>,
    are_names_bases: bool,
    row: Row,
    /// The line on which the row being read starts.
    row_start: Option<u64>,
    is_line_skipped: bool,
    residues: Residues,
}

impl Table {
    fn take_row(&mut self, line: u64, records: &mut Builder) -> Parsed {
        let cells = self.row.cells()?;
        let cell = |column: usize| cells.get(column).map_or(&[][..], |cell| cell);
        let (written, name) = (cell(self.sequences), self.names.map_or(&[][..], cell));
        let has_hidden_row = |cell: &[u8]| {
            let mut later = cell.split(|&byte| byte == b'\n').skip(1);
            later.any(|line| {
                line.split(|&byte| byte == self.separator.byte())
                    .nth(self.sequences)
                    .is_some_and(cell::is_sure)
            })
        };
        if (0..cells.len()).any(|column| column != self.sequences && has_hidden_row(cell(column))) {
            return unclosed_quote(line);
        }
        if is_empty(&cells) || !written.is_empty() && written == self.heading {
            return Ok(());
        }
        let Some(oligo) = Oligo::of(written) else {
            if without_ends(written).is_none() {
                return refuse(format!("record {} {BACKWARDS}", quoted(name)));
            }
            let first = cells.iter().find(|cell| !cell.is_empty());
            let shown = if name.is_empty() { first.map_or(name, |cell| cell) } else { name };
            records.notes.count(Note::SkippedRow, || format!("line {line}: {}", quoted(shown)));
            return Ok(());
        };
        if name.is_empty() {
            records.add_header(line.to_string().as_bytes())?;
        }
        // A name is one word.
        for (index, word) in words(name.strip_prefix(b">").unwrap_or(name)).enumerate() {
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

impl Format for Table {
    fn line(&mut self, line: Line, records: &mut Builder) -> Parsed {
        self.is_line_skipped =
            line.number < self.first_line || self.row_start.is_none() && is_comment(line);
        if !self.is_line_skipped {
            self.row_start.get_or_insert(line.number);
        }
        self.more(line.indented, records)
    }

    fn more(&mut self, piece: &[u8], _: &mut Builder) -> Parsed {
        if self.is_line_skipped { Ok(()) } else { Ok(self.row.add(piece)?) }
    }

    fn end_line(&mut self, records: &mut Builder) -> Parsed {
        if let Some(line) = self.row_start
            && self.row.end_line()?
        {
            self.take_row(line, records)?;
            self.row_start = None;
            self.row.clear();
        }
        Ok(())
    }

    fn finish(&mut self, _: &mut Builder) -> Parsed {
        self.row_start.map_or(Ok(()), unclosed_quote)
    }
}
