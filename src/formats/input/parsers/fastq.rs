//! FASTQ, whose sequence and quality may wrap.
//!
//! A quality line can start with `@` or `+`, so only its length says where a record ends.

use super::super::records::{Builder, split_header};
use super::residues::Residues;
use super::{Format, Parsed, is_comment, refuse};

#[derive(Clone, Copy, Default, PartialEq)]
enum Line {
    /// Before the first record.
    #[default]
    Title,
    Comment,
    Header,
    Sequence,
    Separator,
    Quality,
}

#[derive(Default)]
pub(super) struct Fastq {
    line: Line,
    saw_title: bool,
    /// The rest of the `+` line.
    repeated_header: Vec<u8>,
    quality_len: usize,
    residues: Residues,
}

impl Fastq {
    /// Completes the record if all its quality has been read. Returns whether it has.
    #[inline]
    fn try_end_record(&mut self, records: &mut Builder) -> Parsed<bool> {
        let repeated = self.repeated_header.trim_ascii();
        if !repeated.is_empty() && split_header(repeated).0 != split_header(records.header()).0 {
            return refuse(format!(
                "the '+' line of record {} names another record",
                records.name()
            ));
        }
        if self.quality_len < records.sequence_len() {
            return Ok(false);
        }
        self.residues.end_record(records).map(|()| true)
    }
}

impl Format for Fastq {
    fn line(&mut self, line: &[u8], _: usize, records: &mut Builder) -> Parsed {
        self.line = match (self.line, line[0]) {
            (Line::Header | Line::Sequence, b'+') => Line::Separator,
            (Line::Header | Line::Sequence, b'@') => {
                return refuse(format!("record {} has no '+' line", records.name()));
            }
            (Line::Header | Line::Sequence, _) => {
                self.line = Line::Sequence;
                return self.residues.line(line, records);
            }
            (Line::Separator | Line::Quality, _) if !self.try_end_record(records)? => Line::Quality,
            (_, b'@') => Line::Header,
            (Line::Title, _) => {
                self.saw_title |= !is_comment(line);
                Line::Title
            }
            _ if is_comment(line) => Line::Comment,
            _ => return refuse("a FASTQ record must start with '@'"),
        };
        match self.line {
            Line::Header => {
                self.repeated_header.clear();
                self.quality_len = 0;
                self.more(&line[1..], records)
            }
            Line::Separator => self.more(&line[1..], records),
            _ => self.more(line, records),
        }
    }

    #[inline]
    fn more(&mut self, piece: &[u8], records: &mut Builder) -> Parsed {
        match self.line {
            Line::Title | Line::Comment => {}
            Line::Header => records.add_header(piece)?,
            Line::Sequence => self.residues.more(piece, records)?,
            Line::Separator => crate::memory::extend(&mut self.repeated_header, piece)?,
            Line::Quality => {
                self.quality_len += piece.trim_ascii_end().len();
                if self.quality_len > records.sequence_len() {
                    let (name, len) = (records.name(), records.sequence_len());
                    return refuse(format!(
                        "the quality of record {name} is not as long as its {len} bases"
                    ));
                }
            }
        }
        Ok(())
    }

    fn finish(&mut self, records: &mut Builder) -> Parsed {
        let last = self.line;
        match last {
            Line::Title if self.saw_title => refuse("this is not FASTQ: no line starts with '@'"),
            Line::Title | Line::Comment => Ok(()),
            Line::Separator | Line::Quality if self.try_end_record(records)? => Ok(()),
            _ => refuse(format!("the file ends in the middle of record {}", records.name())),
        }
    }
}

pub(super) fn starts(lines: &[&[u8]], is_first: bool) -> bool {
    let has_separator = || lines[1..].iter().take(2).any(|line| line.starts_with(b"+"));
    let is_read = || lines.get(1).map_or(is_first, |line| super::residues::is_nucleotides(line));
    lines[0].starts_with(b"@") && (has_separator() || is_read())
}
