//! GenBank and EMBL: the name, description and sequence of each record, and no annotation.

use super::super::records::{Builder, split_header};
use super::residues::Residues;
use super::{Format, Parsed, refuse};

/// A line with this indent continues the one before, and has no keyword.
const CONTINUATION: usize = 5;

/// The words that start the lines which matter.
pub(super) struct Keywords {
    first: &'static str,
    description: &'static str,
    sequence: &'static str,
}

pub(super) const GENBANK: Keywords =
    Keywords { first: "LOCUS", description: "DEFINITION", sequence: "ORIGIN" };
pub(super) const EMBL: Keywords = Keywords { first: "ID", description: "DE", sequence: "SQ" };

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Between,
    Annotation,
    Description,
    Sequence,
}

pub(super) struct FlatFile {
    keywords: &'static Keywords,
    part: Part,
    line_is_sequence: bool,
    /// Whether the record says that its sequence is not empty.
    promises_sequence: bool,
    saw_record: bool,
    saw_title: bool,
    residues: Residues,
}

impl FlatFile {
    pub fn new(keywords: &'static Keywords) -> Self {
        let residues = Residues::default();
        Self {
            keywords,
            part: Part::Between,
            line_is_sequence: false,
            promises_sequence: false,
            saw_record: false,
            saw_title: false,
            residues,
        }
    }

    fn start_record(&mut self, fields: &[u8], records: &mut Builder) -> Parsed {
        let words = || fields.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let is_unit = |word: &[u8]| matches!(word, b"bp" | b"aa" | b"BP." | b"AA.");
        self.promises_sequence =
            words().zip(words().skip(1)).any(|(len, unit)| is_unit(unit) && len != b"0");
        (self.part, self.saw_record) = (Part::Annotation, true);
        let name = split_header(fields).0;
        Ok(records.add_header(name.strip_suffix(b";").unwrap_or(name))?)
    }

    fn end_record(&mut self, records: &mut Builder) -> Parsed {
        if self.promises_sequence && records.sequence_len() == 0 {
            return refuse(format!(
                "record {} has annotation but no sequence; download it with its sequence",
                records.name()
            ));
        }
        self.part = Part::Between;
        self.residues.end_record(records)
    }
}

impl Format for FlatFile {
    fn line(&mut self, line: &[u8], indent: usize, records: &mut Builder) -> Parsed {
        let (word, rest) = split_header(line);
        let is = |keyword: &str| indent < CONTINUATION && word == keyword.as_bytes();
        self.line_is_sequence = false;
        match self.part {
            Part::Between if is(self.keywords.first) => self.start_record(rest, records),
            Part::Between if self.saw_record && (is(self.keywords.sequence) || is("//")) => {
                refuse(format!("a record has no {} line", self.keywords.first))
            }
            Part::Between => {
                self.saw_title |= !super::is_comment(line);
                Ok(())
            }
            _ if is("//") => self.end_record(records),
            _ if is(self.keywords.first) => {
                refuse(format!("record {} does not end with '//'", records.name()))
            }
            Part::Annotation | Part::Description if is(self.keywords.sequence) => {
                self.part = Part::Sequence;
                Ok(())
            }
            Part::Annotation | Part::Description => {
                let continues = self.part == Part::Description && indent >= CONTINUATION;
                self.part = Part::Annotation;
                if continues || is(self.keywords.description) {
                    self.part = Part::Description;
                    records.add_header(b" ")?;
                    records.add_header(if continues { line.trim_ascii_end() } else { rest })?;
                }
                Ok(())
            }
            Part::Sequence => {
                self.line_is_sequence = true;
                self.residues.line(line, records)
            }
        }
    }

    fn more(&mut self, piece: &[u8], records: &mut Builder) -> Parsed {
        if self.line_is_sequence { self.residues.more(piece, records) } else { Ok(()) }
    }

    fn finish(&mut self, records: &mut Builder) -> Parsed {
        match self.part {
            Part::Between if self.saw_title && !self.saw_record => {
                refuse(format!("no line starts with {}", self.keywords.first))
            }
            Part::Between => Ok(()),
            _ => refuse(format!(
                "the file ends in the middle of record {}, before its '//'",
                records.name()
            )),
        }
    }
}

pub(super) fn starts_genbank(lines: &[&[u8]], is_first: bool) -> bool {
    let mut words = lines[0].split(u8::is_ascii_whitespace);
    words.next() == Some(b"LOCUS") && (is_first || words.any(|word| matches!(word, b"bp" | b"aa")))
}

pub(super) fn starts_embl(lines: &[&[u8]]) -> bool {
    let is_keyed = |line: &&[u8]| line.starts_with(b"XX") || line.starts_with(b"SQ");
    lines[0].starts_with(b"ID   ") && (lines[0].contains(&b';') || lines.iter().any(is_keyed))
}
