//! Cuts blocks into lines, ended by LF, CRLF or CR, and gives them to a format.

use super::records::{Builder, Records};
use super::{Format, Parsed};

/// A line that is still open at this length is passed on in pieces.
const PIECE: usize = 1 << 12;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(crate) struct Parser {
    format: Box<dyn Format>,
    records: Builder,
    /// The 1-based number of the line being read.
    pub line_number: u64,
    /// What has been seen of that line and not passed on.
    open: Vec<u8>,
    line_is_begun: bool,
    /// Whether the last block ended in CR, which an LF may follow.
    after_return: bool,
}

impl Parser {
    pub(super) fn new(format: Box<dyn Format>) -> Self {
        Self {
            format,
            records: Builder::default(),
            line_number: 1,
            open: Vec::new(),
            line_is_begun: false,
            after_return: false,
        }
    }

    pub fn feed(&mut self, block: &[u8]) -> Parsed {
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', block) {
            let after_return =
                end.checked_sub(1).map_or(self.after_return, |before| block[before] == b'\r');
            if !(after_return && block[end] == b'\n') {
                self.end_line(&block[start..end])?;
                self.line_number += 1;
            }
            start = end + 1;
        }
        self.after_return = block.last().map_or(self.after_return, |&last| last == b'\r');
        self.open.extend(&block[start..]);
        if self.open.len() >= PIECE {
            // A character of several bytes stays whole.
            let whole = self
                .open
                .iter()
                .rev()
                .take(8)
                .position(u8::is_ascii)
                .map_or(self.open.len(), |back| self.open.len() - back);
            self.pass_open(whole)?;
        }
        Ok(())
    }

    pub fn finish(&mut self) -> Parsed {
        if self.open.is_empty() && !self.line_is_begun {
            self.line_number = (self.line_number - 1).max(1);
        } else {
            self.end_line(&[])?;
        }
        self.format.finish(&mut self.records)
    }

    /// The records that are complete, if they hold `min_size` bytes.
    pub fn take(&mut self, min_size: usize) -> crate::Result<Option<Records>> {
        self.records.take(min_size)
    }

    #[inline]
    fn end_line(&mut self, rest: &[u8]) -> Parsed {
        if self.open.is_empty() {
            self.pass(rest)?;
        } else {
            self.open.extend(rest);
            self.pass_open(self.open.len())?;
        }
        self.line_is_begun = false;
        Ok(())
    }

    fn pass_open(&mut self, len: usize) -> Parsed {
        let mut open = std::mem::take(&mut self.open);
        self.pass(open.drain(..len).as_slice())?;
        self.open = open;
        Ok(())
    }

    #[inline]
    fn pass(&mut self, piece: &[u8]) -> Parsed {
        if self.line_is_begun {
            return self.format.more(piece, &mut self.records);
        }
        // Files that were joined keep their marks.
        let piece = piece.strip_prefix(BYTE_ORDER_MARK).unwrap_or(piece);
        let line = piece.trim_ascii_start();
        if line.is_empty() {
            return Ok(());
        }
        self.line_is_begun = true;
        self.format.line(line, piece.len() - line.len(), &mut self.records)
    }
}
