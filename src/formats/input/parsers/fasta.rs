//! FASTA, and bare sequence: FASTA without the header.

use super::super::records::Builder;
use super::residues::{Residues, foreign_letters, is_nucleotides, is_residues};
use super::{Format, Parsed, is_comment, refuse};

#[derive(Default, PartialEq)]
enum Line {
    #[default]
    Ignored,
    Header,
    Sequence,
}

#[derive(Default)]
pub(super) struct Fasta {
    line: Line,
    in_record: bool,
    saw_title: bool,
    residues: Residues,
}

impl Format for Fasta {
    fn line(&mut self, line: &[u8], _: usize, records: &mut Builder) -> Parsed {
        self.line = Line::Ignored;
        if let Some(header) = line.strip_prefix(b">") {
            if std::mem::replace(&mut self.in_record, true) {
                self.residues.end_record(records)?;
            }
            self.line = Line::Header;
            records.add_header(header)?;
        } else if is_comment(line) {
        } else if self.in_record {
            self.line = Line::Sequence;
            self.residues.line(line, records)?;
        } else if is_sequence(line) {
            return refuse(
                "there is sequence before the first '>' header; is that header missing?",
            );
        } else {
            self.saw_title = true;
        }
        Ok(())
    }

    fn more(&mut self, piece: &[u8], records: &mut Builder) -> Parsed {
        match self.line {
            Line::Ignored => Ok(()),
            Line::Header => Ok(records.add_header(piece)?),
            Line::Sequence => self.residues.more(piece, records),
        }
    }

    fn finish(&mut self, records: &mut Builder) -> Parsed {
        match (self.in_record, self.saw_title) {
            (true, _) => self.residues.end_record(records),
            (false, true) => refuse("this is not FASTA: no line starts with '>'"),
            (false, false) => Ok(()),
        }
    }
}

/// Whether a line above a bare sequence is words: a quarter of its letters are no bases, and it is
/// not one long run of ambiguity codes.
pub(crate) fn is_title(line: &[u8]) -> bool {
    let (letters, bases) = letters_and_bases(line);
    let has_words =
        line.len() < 30 || line.trim_ascii().contains(&b' ') || foreign_letters(line) > 0;
    has_words && letters > 0 && 4 * bases <= 3 * letters
}

fn letters_and_bases(line: &[u8]) -> (usize, usize) {
    let letters = || line.iter().filter(|byte| byte.is_ascii_alphabetic());
    let is_base = |byte: &&u8| b"ACGTUN".contains(&byte.to_ascii_uppercase());
    (letters().count(), letters().filter(is_base).count())
}

/// Whether a line before the first record is more than a title.
fn is_sequence(line: &[u8]) -> bool {
    let (letters, bases) = letters_and_bases(line);
    let is_one_long_word =
        line.trim_ascii_end().iter().all(u8::is_ascii_uppercase) && line.len() >= 30;
    is_one_long_word || bases >= 4 && bases == letters
}

pub(super) struct Bare {
    name: String,
    /// Whether the format was guessed from the file's start, so that the rest must bear it out.
    is_guess: bool,
    in_comment: bool,
    residues: Residues,
}

impl Bare {
    pub fn new(name: &str, is_guess: bool) -> Self {
        Self { name: name.to_owned(), is_guess, in_comment: false, residues: Residues::default() }
    }

    fn check_guess(&self, piece: &[u8]) -> Parsed {
        if self.is_guess && foreign_letters(piece) > 0 {
            return refuse(
                "the file starts as bare nucleotides, but this line is something else; \
                 set the input format to raw or text",
            );
        }
        Ok(())
    }
}

impl Format for Bare {
    fn line(&mut self, line: &[u8], _: usize, records: &mut Builder) -> Parsed {
        let may_be_title = self.is_guess && records.header().is_empty();
        self.in_comment = is_comment(line) || may_be_title && is_title(line);
        if self.in_comment {
            return Ok(());
        }
        records.add_header(std::mem::take(&mut self.name).as_bytes())?;
        self.check_guess(line)?;
        self.residues.line(line, records)
    }

    fn more(&mut self, piece: &[u8], records: &mut Builder) -> Parsed {
        if self.in_comment {
            return Ok(());
        }
        self.check_guess(piece)?;
        self.residues.more(piece, records)
    }

    fn finish(&mut self, records: &mut Builder) -> Parsed {
        if records.header().is_empty() { Ok(()) } else { self.residues.end_record(records) }
    }
}

pub(super) fn starts(lines: &[&[u8]], is_first: bool) -> bool {
    let body = || lines.iter().find(|line| !line.starts_with(b">"));
    lines[0].starts_with(b">") && (is_first || body().is_some_and(|line| is_residues(line)))
}

/// Nucleotides, perhaps under a title.
pub(super) fn is_bare(lines: &[&[u8]]) -> bool {
    let title = lines.iter().take(super::MAX_TITLE_LINES).take_while(|line| is_title(line)).count();
    let body = lines[title..].concat();
    is_nucleotides(&body) && body.len() >= if title > 0 { 20 } else { 1 }
}
