//! Records laid end to end, so that a million short ones cost few allocations.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use crate::error::Result;
use crate::runtime::memory;
use crate::text::ends::{index_at, nth_range};
use crate::text::{Text, TextBuilder};

/// A batch of records.
pub(crate) struct Records {
    /// The headers, end to end. Each is a name, and then any description after a blank.
    headers: Vec<u8>,
    header_ends: Vec<usize>,
    pub sequence: Sequence,
    ends: Arc<[usize]>,
    is_sequence: bool,
}

pub(crate) enum Sequence {
    Ascii(Arc<Vec<u8>>),
    Chars(Vec<char>),
}

struct SharedBytes(Arc<Vec<u8>>);

impl AsRef<[u8]> for SharedBytes {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl Records {
    pub(super) fn of_sequences(
        (headers, header_ends): (Vec<u8>, Vec<usize>),
        (sequence, ends): (Vec<u8>, Vec<usize>),
    ) -> Self {
        let sequence = Sequence::Ascii(Arc::new(sequence));
        Self { headers, header_ends, sequence, ends: ends.into(), is_sequence: true }
    }

    /// One record that holds any text. `name` has no blank.
    pub fn from_text(name: &str, text: &str) -> Result<Self> {
        let mut bytes = Vec::new();
        memory::extend(&mut bytes, text.as_bytes())?;
        Self::from_bytes(name, bytes)
    }

    /// One record that holds a text in UTF-8. If it is not valid as that, it is read as Latin-1,
    /// which gives the right positions for any one-byte code.
    pub(super) fn from_bytes(name: &str, text: Vec<u8>) -> Result<Self> {
        let (len, sequence) = if text.is_ascii() {
            (text.len(), Sequence::Ascii(Arc::new(text)))
        } else {
            let utf8 = str::from_utf8(&text);
            let len = utf8.map_or(text.len(), |text| text.chars().count());
            let mut chars = memory::with_capacity(len)?;
            match utf8 {
                Ok(text) => chars.extend(text.chars()),
                Err(_) => chars.extend(text.iter().copied().map(char::from)),
            }
            (len, Sequence::Chars(chars))
        };
        let (headers, header_ends) = (name.into(), vec![name.len()]);
        Ok(Self { headers, header_ends, sequence, ends: Arc::new([len]), is_sequence: false })
    }

    /// Whether these are biological sequences. If not, they are plain text, in which letter case
    /// matters.
    pub fn is_sequence(&self) -> bool {
        self.is_sequence
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The number of symbols in all the records.
    pub fn symbols(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    /// Where a record lies in `sequence`.
    #[inline]
    pub fn range(&self, index: usize) -> Range<usize> {
        nth_range(&self.ends, index)
    }

    /// The record that holds `position` of `sequence`.
    pub fn at(&self, position: usize) -> usize {
        index_at(&self.ends, position)
    }

    pub(super) fn name(&self, index: usize) -> &[u8] {
        split_header(self.whole_header(index)).0
    }

    pub(super) fn whole_header(&self, index: usize) -> &[u8] {
        &self.headers[nth_range(&self.header_ends, index)]
    }

    /// All the headers, end to end.
    pub(super) fn headers(&self) -> &[u8] {
        &self.headers
    }

    /// All of `sequence`, unless it has symbols beyond ASCII.
    pub fn ascii(&self) -> Option<&[u8]> {
        if let Sequence::Ascii(bytes) = &self.sequence { Some(bytes) } else { None }
    }

    /// A record's name and description.
    pub fn header(&self, index: usize) -> (Cow<'_, str>, Cow<'_, str>) {
        let (name, description) = split_header(self.whole_header(index));
        (decode(name), decode(description))
    }

    /// Appends a part of `sequence` to `out`.
    pub fn copy_to(&self, part: Range<usize>, out: &mut String) -> Result<()> {
        match &self.sequence {
            Sequence::Ascii(bytes) => {
                memory::reserve_text(out, part.len())?;
                out.push_str(&decode(&bytes[part]));
            }
            Sequence::Chars(chars) => {
                let chars = &chars[part];
                memory::reserve_text(out, chars.iter().copied().map(char::len_utf8).sum())?;
                out.extend(chars);
            }
        }
        Ok(())
    }

    pub fn symbol(&self, position: usize) -> char {
        match &self.sequence {
            Sequence::Ascii(bytes) => bytes[position].into(),
            Sequence::Chars(chars) => chars[position],
        }
    }

    /// All the records as one text to search.
    pub fn text(&self) -> Result<Text<'static>> {
        let text = match &self.sequence {
            Sequence::Ascii(bytes) => Text::from_bytes(SharedBytes(Arc::clone(bytes))),
            Sequence::Chars(chars) => {
                TextBuilder::collect(chars.len(), chars.iter().copied().map(u64::from))?
            }
        };
        let text = if self.is_sequence { text.ignore_case() } else { text };
        Ok(text.in_records(Arc::clone(&self.ends)))
    }
}

pub(super) fn split_header(header: &[u8]) -> (&[u8], &[u8]) {
    let header = header.trim_ascii();
    let (name, rest) =
        header.split_at(header.iter().position(u8::is_ascii_whitespace).unwrap_or(header.len()));
    (name, rest.trim_ascii_start())
}

/// UTF-8 if it is valid as that, else Windows-1252: Latin-1, with Excel's quotes and dashes.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let widen = |&byte: &u8| match byte {
        0x80..0xa0 => FROM_0X80.chars().nth(usize::from(byte - 0x80)).unwrap_or(byte.into()),
        _ => byte.into(),
    };
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(widen).collect(), Cow::Borrowed)
}

/// Whether [`decode`] probably garbles `bytes`. Western words seldom have three accents in a row,
/// but other scripts, and damaged UTF-8, have runs of such bytes.
pub(super) fn is_other_encoding(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_err()
        && (bytes.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()))
            || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()))
}
