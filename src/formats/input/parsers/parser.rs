//! Cuts content into lines, ended by LF, CRLF or CR, and gives them to a format.

use super::bulk::Bulk;
use super::{Format, Line};
use crate::engine::Tuning;
use crate::formats::input::builder::RecordsBuilder;
use crate::formats::input::{Parsed, ReadError};

/// A longer line is passed on in pieces, which start at the same places however it was read.
pub(super) const PIECE: usize = 1 << 16;

pub(in crate::formats::input) const BULK_LINES: &str = "bulk lines";

pub struct Parser {
    format: Box<dyn Format>,
    /// The number of lines that have ended.
    lines: u64,
    /// Whether any of this line has been consumed.
    is_in_line: bool,
    /// Whether the format has been given any of this line. Its leading blanks alone do not count.
    is_line_begun: bool,
    /// Whether the last line ended in CR, which an LF may follow.
    is_after_return: bool,
    pub(crate) tuning: Tuning,
}

impl Parser {
    pub(super) fn new(format: Box<dyn Format>) -> Self {
        Self {
            format,
            lines: 0,
            is_in_line: false,
            is_line_begun: false,
            is_after_return: false,
            tuning: Tuning::default(),
        }
    }

    /// Parses what it can of `content`, and returns how much. The rest must come again.
    pub fn feed(&mut self, content: &[u8], records: &mut RecordsBuilder) -> Parsed<usize> {
        match self.take_lines(content, records) {
            Ok(rest) => Ok(content.len() - rest.len()),
            Err(error) => Err(self.place(error)),
        }
    }

    /// The file ends with `rest`, which [`Self::feed`] left.
    pub fn finish(&mut self, rest: &[u8], records: &mut RecordsBuilder) -> Parsed {
        if rest.is_empty() && !self.is_in_line {
            self.lines = self.lines.saturating_sub(1);
        }
        let finished = self.end_line(rest, records).and_then(|()| self.format.finish(records));
        finished.map_err(|error| self.place(error))
    }

    fn take_lines<'a>(
        &mut self,
        mut rest: &'a [u8],
        records: &mut RecordsBuilder,
    ) -> Parsed<&'a [u8]> {
        let bulk_lines = self.tuning.switch(BULK_LINES);
        loop {
            if !rest.is_empty() && std::mem::take(&mut self.is_after_return) {
                rest = rest.strip_prefix(b"\n").unwrap_or(rest);
            }
            if !self.is_in_line && bulk_lines.is_on() {
                let mut bulk = Bulk { rest, lines: self.lines, vectors: self.tuning.vectors };
                let taken = self.format.bulk(&mut bulk, records);
                if bulk.lines > self.lines {
                    bulk_lines.note();
                }
                (rest, self.lines) = (bulk.rest, bulk.lines);
                taken?;
            }
            let window = &rest[..rest.len().min(PIECE)];
            if let Some(end) = memchr::memchr2(b'\n', b'\r', window) {
                self.end_line(&rest[..end], records)?;
                (self.lines, self.is_after_return) = (self.lines + 1, rest[end] == b'\r');
                rest = &rest[end + 1..];
            } else if window.len() == PIECE {
                // A character of several bytes stays whole.
                let len = (PIECE - 3..PIECE).find(|&start| rest[start] >= 0xc0).unwrap_or(PIECE);
                self.pass(&rest[..len], records)?;
                (rest, self.is_in_line) = (&rest[len..], true);
            } else {
                return Ok(rest);
            }
        }
    }

    #[inline]
    fn end_line(&mut self, piece: &[u8], records: &mut RecordsBuilder) -> Parsed {
        self.pass(piece, records)?;
        self.is_in_line = false;
        if std::mem::take(&mut self.is_line_begun) { self.format.end_line(records) } else { Ok(()) }
    }

    #[inline]
    fn pass(&mut self, piece: &[u8], records: &mut RecordsBuilder) -> Parsed {
        if self.is_line_begun {
            return self.format.more(piece, records);
        }
        let Some(line) = Line::new(piece, self.lines + 1) else { return Ok(()) };
        self.is_line_begun = true;
        self.format.line(line, records)
    }

    /// Gives an error that has no line number the current one.
    fn place(&self, mut error: ReadError) -> ReadError {
        if let ReadError::Format { line: line @ None, .. } = &mut error {
            *line = Some(self.lines + 1);
        }
        error
    }
}
