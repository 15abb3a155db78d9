//! A sequence that may have its structure below it, as RNAfold and the RNA databases write it.

use super::residues::Residues;
use super::{Parsed, refuse};
use crate::formats::input::builder::RecordsBuilder;
use crate::formats::input::letters::{is_surely_sequence, words};

/// Whether `line` is a structure, perhaps with its energy. A line of only dots does not count,
/// since those could be alignment gaps.
pub(super) fn is_structure(line: &[u8]) -> bool {
    if !matches!(line.first(), Some(b'.' | b'(' | b')' | b'[' | b'{' | b'<' | b':' | b',')) {
        return false;
    }
    let mut words = words(line);
    let (first, energy) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
    // Letters stand for pseudoknots.
    let letters = first.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    let marks = first.iter().filter(|byte| b".()[]{}<>,:_-~|&+".contains(byte)).count();
    let has_brackets = first.iter().any(|byte| b"()[]{}<>".contains(byte));
    letters + marks == first.len() && marks > letters && (has_brackets || energy.starts_with(b"("))
}

pub(super) fn is_dots(line: &[u8]) -> bool {
    line.trim_ascii_end().iter().all(|&byte| byte == b'.')
}

/// The lines of a record below its header.
#[derive(Default)]
pub(super) struct Body {
    residues: Residues,
    /// The number of dots in the latest lines, which held nothing else. They are a structure if
    /// they end the record and are as many as its bases. Otherwise they are gaps, and are added
    /// then.
    dots: usize,
    /// Whether the sequence has ended, and a structure begun.
    is_in_structure: bool,
}

impl Body {
    /// Whether the bulk path may append lines of bases without calling [`Self::line`], and is
    /// likely to find some.
    #[inline]
    pub fn expects_bases(&self) -> bool {
        self.dots == 0 && !self.is_in_structure && !self.residues.is_line_mixed
    }

    #[inline]
    pub fn line(&mut self, line: &[u8], records: &mut RecordsBuilder) -> Parsed {
        if self.is_in_structure {
            if is_surely_sequence(line) {
                let name = records.name();
                return refuse(format!(
                    "sequence follows the structure of record {name}; is a header missing?"
                ));
            }
        } else if is_structure(line) && records.sequence_len() > 0 {
            (self.is_in_structure, self.dots) = (true, 0);
        } else if is_dots(line) && self.dots + line.trim_ascii_end().len() <= records.sequence_len()
        {
            self.dots += line.trim_ascii_end().len();
        } else if records.sequence_len() == 0 {
            self.residues.first_line(line, records)?;
        } else {
            self.release_dots(records)?;
            self.residues.line(line, records)?;
        }
        Ok(())
    }

    pub fn more(&mut self, piece: &[u8], records: &mut RecordsBuilder) -> Parsed {
        if self.is_in_structure {
            return Ok(());
        }
        self.release_dots(records)?;
        self.residues.more(piece, records)
    }

    #[inline]
    pub fn end_record(&mut self, records: &mut RecordsBuilder) -> Parsed {
        if self.dots == records.sequence_len() {
            self.dots = 0;
        }
        self.release_dots(records)?;
        (self.is_in_structure, self.residues.is_line_mixed) = (false, false);
        self.residues.end_record(records)
    }

    #[inline]
    fn release_dots(&mut self, records: &mut RecordsBuilder) -> Parsed {
        while self.dots > 0 {
            let len = self.dots.min(64);
            self.residues.more(&[b'.'; 64][..len], records)?;
            self.dots -= len;
        }
        Ok(())
    }
}
