//! Turns UTF-16 and UTF-32 into UTF-8. One-byte codes pass as they are.

use super::{Buffer, Decoder};
use crate::formats::input::{Parsed, refuse};

/// Drops the byte-order mark of `layer`, and gives its decoder if it is wide text.
pub(super) fn decoder(layer: &mut Buffer) -> Option<Box<dyn Decoder>> {
    let start = layer.filled();
    // UTF-16 with no mark shows by a zero in every second byte of its first characters.
    let has_zeros_at = |parity| {
        let mut first = start.iter().take(8).enumerate();
        start.len() >= 4 && first.all(|(index, &byte)| (byte == 0) == (index % 2 == parity))
    };
    let (mark, width, is_big_endian) = match start {
        [0xff, 0xfe, 0, 0, ..] => (4, 4, false),
        [0, 0, 0xfe, 0xff, ..] => (4, 4, true),
        [0xff, 0xfe, ..] => (2, 2, false),
        [0xfe, 0xff, ..] => (2, 2, true),
        [0xef, 0xbb, 0xbf, ..] => (3, 1, false),
        _ if has_zeros_at(1) => (0, 2, false),
        _ if has_zeros_at(0) => (0, 2, true),
        _ => return None,
    };
    layer.start += mark;
    (width > 1).then(|| Box::new(WideText { width, is_big_endian }) as _)
}

struct WideText {
    /// The bytes in a code unit.
    width: usize,
    is_big_endian: bool,
}

impl WideText {
    fn unit(&self, bytes: &[u8], index: usize) -> Option<u32> {
        let bytes = bytes.get(index * self.width..(index + 1) * self.width)?.iter();
        let join = |unit, &byte| unit << 8 | u32::from(byte);
        Some(if self.is_big_endian { bytes.fold(0, join) } else { bytes.rfold(0, join) })
    }

    /// The first character (None if it is invalid) and its length in bytes. The result is None if
    /// `bytes` ends within that character.
    fn first(&self, bytes: &[u8]) -> Option<(Option<char>, usize)> {
        let unit = self.unit(bytes, 0)?;
        if self.width == 2 && (0xd800..0xdc00).contains(&unit) {
            let pair = [unit as u16, self.unit(bytes, 1)? as u16];
            return Some((char::decode_utf16(pair).next()?.ok(), 4));
        }
        Some((char::from_u32(unit), self.width))
    }

    fn refuse(&self) -> Parsed {
        refuse(format!("the text starts as UTF-{}, but is cut or damaged", 8 * self.width))
    }
}

impl Decoder for WideText {
    fn run(&mut self, input: &mut Buffer, output: &mut Buffer) -> Parsed {
        while output.room().len() >= 4
            && let Some((symbol, len)) = self.first(input.filled())
        {
            let Some(symbol) = symbol else { return self.refuse() };
            output.end += symbol.encode_utf8(output.room()).len();
            input.start += len;
        }
        Ok(())
    }

    fn finish(&self, rest: &[u8]) -> Parsed {
        if rest.is_empty() { Ok(()) } else { self.refuse() }
    }
}
