//! FASTQ, whose sequence and quality may wrap.
//!
//! A quality line can start with `@` or `+`, so only its length says where a record ends.

use fearless_simd::Simd;

use super::residues::Residues;
use super::{Bulk, Format, Line, Parsed, refuse};
use crate::formats::input::builder::{MAX_HEADER, RecordsBuilder};
use crate::formats::input::letters::{Letters, is_surely_sequence};
use crate::formats::input::notes::Note;
use crate::formats::input::records::split_header;
use crate::runtime::memory;
use crate::runtime::vectors::vectorized;

pub(super) fn starts(lines: &[Line], is_first: bool) -> bool {
    let has_separator = || lines[1..].iter().take(2).any(|line| line.starts_with("+"));
    let is_read =
        |line: &Line| Letters::of(line.text).are_nearly_bases() || is_surely_sequence(line.text);
    lines[0].starts_with("@") && (has_separator() || lines.get(1).map_or(is_first, is_read))
}

/// What the line being read is.
#[derive(Clone, Copy, Default, PartialEq)]
enum FastqLine {
    /// Before the first record.
    #[default]
    Title,
    Between,
    Header,
    Sequence,
    Separator,
    Quality,
}

#[derive(Default)]
pub(super) struct Fastq {
    line_kind: FastqLine,
    has_title: bool,
    /// The rest of the `+` line.
    repeated_header: Vec<u8>,
    quality_len: usize,
    residues: Residues,
}

impl Fastq {
    /// Completes the record if all its quality has been read. Returns whether it has.
    fn try_end_record(&mut self, records: &mut RecordsBuilder) -> Parsed<bool> {
        let repeated = self.repeated_header.trim_ascii();
        if !repeated.is_empty() && split_header(repeated).0 != split_header(records.header()).0 {
            let name = records.name();
            return refuse(format!("the '+' line of record {name} names another record"));
        }
        if self.quality_len < records.sequence_len() {
            return Ok(false);
        }
        self.line_kind = FastqLine::Between;
        self.residues.end_record(records).map(|()| true)
    }
}

/// If a record of four ordinary lines starts at `at`, this adds its bases, and returns its header
/// and the cursor after it.
#[inline(always)]
fn ordinary_record<'a, V: Simd>(
    simd: V,
    at: Bulk<'a>,
    sequence: &mut Vec<u8>,
) -> Option<(&'a [u8], Bulk<'a>)> {
    let ([b'@', header @ ..], at) = at.line(simd)? else { return None };
    let start = sequence.len();
    let ([b'+', repeated @ ..], at) = at.bases(simd, sequence)?.line(simd)? else { return None };
    let (quality, next) = at.line(simd)?;
    let is_ordinary = (repeated.is_empty() || repeated == header)
        && quality.len() == sequence.len() - start
        && quality.first()?.is_ascii_graphic()
        && quality.last()?.is_ascii_graphic();
    is_ordinary.then_some((header, next))
}

impl Format for Fastq {
    fn line(&mut self, line: Line, records: &mut RecordsBuilder) -> Parsed {
        self.line_kind = match (self.line_kind, line.text[0]) {
            (FastqLine::Header | FastqLine::Sequence, b'+') => FastqLine::Separator,
            (FastqLine::Header | FastqLine::Sequence, b'@') => {
                return refuse(format!("record {} has no '+' line", records.name()));
            }
            (FastqLine::Header | FastqLine::Sequence, _) => {
                self.line_kind = FastqLine::Sequence;
                return self.residues.line(line.text, records);
            }
            (FastqLine::Separator | FastqLine::Quality, _) if !self.try_end_record(records)? => {
                FastqLine::Quality
            }
            (_, b'@') => FastqLine::Header,
            (part, _) if line.is_comment() => {
                if part == FastqLine::Title {
                    part
                } else {
                    FastqLine::Between
                }
            }
            (FastqLine::Title, _) => {
                self.has_title = true;
                line.note(Note::Title, records);
                FastqLine::Title
            }
            _ => return refuse("a FASTQ record must start with '@'"),
        };
        if self.line_kind == FastqLine::Header {
            self.repeated_header.clear();
            self.quality_len = 0;
        }
        let mark = usize::from(matches!(self.line_kind, FastqLine::Header | FastqLine::Separator));
        self.more(&line.text[mark..], records)
    }

    fn more(&mut self, piece: &[u8], records: &mut RecordsBuilder) -> Parsed {
        match self.line_kind {
            FastqLine::Title | FastqLine::Between => {}
            FastqLine::Header => records.add_header(piece)?,
            FastqLine::Sequence => self.residues.more(piece, records)?,
            FastqLine::Separator if self.repeated_header.len() + piece.len() > MAX_HEADER => {
                let name = records.name();
                return refuse(format!(
                    "the '+' line of record {name} is longer than the limit of {MAX_HEADER} bytes"
                ));
            }
            FastqLine::Separator => memory::extend(&mut self.repeated_header, piece)?,
            FastqLine::Quality => {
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

    fn end_line(&mut self, records: &mut RecordsBuilder) -> Parsed {
        if self.line_kind == FastqLine::Quality {
            self.try_end_record(records).map(drop)
        } else {
            Ok(())
        }
    }

    fn bulk(&mut self, bulk: &mut Bulk, records: &mut RecordsBuilder) -> Parsed {
        if self.line_kind != FastqLine::Between {
            return Ok(());
        }
        vectorized!(bulk.vectors, |simd| loop {
            let sequence = records.sequence_with_room(bulk.rest.len())?;
            let Some((header, next)) = ordinary_record(simd, *bulk, sequence) else {
                records.clear_sequence();
                return Ok(());
            };
            records.add_header(header)?;
            records.end_record()?;
            *bulk = next;
        })
    }

    fn finish(&mut self, records: &mut RecordsBuilder) -> Parsed {
        let last = self.line_kind;
        match last {
            FastqLine::Title if self.has_title => {
                refuse("this is not FASTQ: no line starts with '@'")
            }
            FastqLine::Title | FastqLine::Between => Ok(()),
            FastqLine::Separator if self.try_end_record(records)? => Ok(()),
            _ => refuse(format!("the file ends in the middle of record {}", records.name())),
        }
    }
}
