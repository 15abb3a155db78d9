//! Cuts content into lines, ended by LF, CRLF or CR, and gives them to a format.

use super::super::records::Builder;
use super::super::{Parsed, ReadError};
use super::Format;

/// A longer line is passed on in pieces, which start at the same places however it was read.
pub const PIECE: usize = 1 << 16;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub struct Parser {
    format: Box<dyn Format>,
    /// The lines that have ended.
    lines: u64,
    /// Whether any of this line has been consumed.
    is_in_line: bool,
    /// Whether the format has been given any of it.
    is_line_begun: bool,
    /// Whether the last line ended in CR, which an LF may follow.
    is_after_return: bool,
}

impl Parser {
    pub(super) fn new(format: Box<dyn Format>) -> Self {
        Self { format, lines: 0, is_in_line: false, is_line_begun: false, is_after_return: false }
    }

    /// Parses what it can of `content`, and returns how much. The rest must come again.
    pub fn feed(&mut self, content: &[u8], records: &mut Builder) -> Parsed<usize> {
        let mut rest = content;
        loop {
            if !rest.is_empty() && std::mem::take(&mut self.is_after_return) {
                rest = rest.strip_prefix(b"\n").unwrap_or(rest);
            }
            let window = &rest[..rest.len().min(PIECE)];
            if let Some(end) = memchr::memchr2(b'\n', b'\r', window) {
                self.pass(&rest[..end], records)?;
                (self.is_in_line, self.is_line_begun) = (false, false);
                (self.lines, self.is_after_return) = (self.lines + 1, rest[end] == b'\r');
                rest = &rest[end + 1..];
            } else if window.len() == PIECE {
                // A character of several bytes stays whole.
                let whole = PIECE - window.iter().rev().take(8).position(u8::is_ascii).unwrap_or(0);
                self.pass(&rest[..whole], records)?;
                rest = &rest[whole..];
            } else {
                return Ok(content.len() - rest.len());
            }
        }
    }

    /// The file ends with `rest`, which [`Self::feed`] left.
    pub fn finish(&mut self, rest: &[u8], records: &mut Builder) -> Parsed {
        if rest.is_empty() && !self.is_in_line {
            self.lines = self.lines.saturating_sub(1);
        }
        self.pass(rest, records)?;
        self.format.finish(records).map_err(|error| self.place(error))
    }

    #[inline]
    fn pass(&mut self, piece: &[u8], records: &mut Builder) -> Parsed {
        self.is_in_line = true;
        let parsed = if self.is_line_begun {
            self.format.more(piece, records)
        } else {
            // Files that were joined keep their marks.
            let piece = piece.strip_prefix(BYTE_ORDER_MARK).unwrap_or(piece);
            let line = piece.trim_ascii_start();
            if line.is_empty() {
                return Ok(());
            }
            self.is_line_begun = true;
            self.format.line(line, piece.len() - line.len(), records)
        };
        parsed.map_err(|error| self.place(error))
    }

    fn place(&self, mut error: ReadError) -> ReadError {
        if let ReadError::Format { line: line @ None, .. } = &mut error {
            *line = Some(self.lines + 1);
        }
        error
    }
}
