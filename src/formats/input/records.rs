//! Records laid end to end, so that a million short ones cost few allocations.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use crate::text::TextBuilder;
use crate::text::ends::{index_at, nth_range};
use crate::{Result, Text, memory};

/// A batch of records.
pub(crate) struct Records {
    /// Each is a name, then any description after a blank.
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
    /// One record that holds any text. `name` has no blank.
    pub fn from_text(name: &str, text: &str) -> Result<Self> {
        let mut bytes = Vec::new();
        memory::extend(&mut bytes, text.as_bytes())?;
        Self::from_bytes(name, bytes)
    }

    /// The same from UTF-8, or else from Latin-1: any one-byte code gives the same positions.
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

    /// False for plain text, in which letter case matters.
    pub fn is_sequence(&self) -> bool {
        self.is_sequence
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The symbols in all of them.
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

    /// A record's name and description: UTF-8 if they are valid as that, else Latin-1.
    pub fn header(&self, index: usize) -> (Cow<'_, str>, Cow<'_, str>) {
        let (name, description) = split_header(&self.headers[nth_range(&self.header_ends, index)]);
        (decode(name), decode(description))
    }

    /// Appends a part of `sequence` to `out`.
    pub fn copy_to(&self, part: Range<usize>, out: &mut String) -> Result<()> {
        memory::reserve_text(out, part.len())?;
        match &self.sequence {
            Sequence::Ascii(bytes) => out.push_str(&decode(&bytes[part])),
            Sequence::Chars(chars) => out.extend(&chars[part]),
        }
        Ok(())
    }

    pub fn symbol(&self, position: usize) -> char {
        match &self.sequence {
            Sequence::Ascii(bytes) => bytes[position].into(),
            Sequence::Chars(chars) => chars[position],
        }
    }

    /// All of them as one text to search.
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

pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes)
        .map_or_else(|_| bytes.iter().copied().map(char::from).collect(), Cow::Borrowed)
}

/// Complete records, and after them the one being read.
#[derive(Default)]
pub(super) struct Builder {
    headers: Vec<u8>,
    header_ends: Vec<usize>,
    sequence: Vec<u8>,
    ends: Vec<usize>,
}

impl Builder {
    #[inline]
    pub fn add_header(&mut self, piece: &[u8]) -> Result<()> {
        memory::extend(&mut self.headers, piece)
    }

    #[inline]
    pub fn add_sequence(&mut self, piece: &[u8]) -> Result<()> {
        memory::extend(&mut self.sequence, piece)
    }

    /// Of the record being read.
    pub fn header(&self) -> &[u8] {
        self.headers[self.header_ends.last().copied().unwrap_or(0)..].trim_ascii()
    }

    /// Of the record being read, quoted for a message.
    pub fn name(&self) -> String {
        format!("{:?}", decode(split_header(self.header()).0).chars().take(60).collect::<String>())
    }

    /// Of the record being read.
    #[inline]
    pub fn sequence_len(&self) -> usize {
        self.sequence.len() - self.ends.last().copied().unwrap_or(0)
    }

    #[inline]
    pub fn end_record(&mut self) {
        self.header_ends.push(self.headers.len());
        self.ends.push(self.sequence.len());
    }

    /// The complete records.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The bytes that they take.
    pub fn size(&self) -> usize {
        let last = |ends: &[usize]| ends.last().copied().unwrap_or(0);
        last(&self.ends) + last(&self.header_ends) + size_of_val(&self.ends[..])
    }

    /// The length of the first of them.
    pub fn first_len(&self) -> usize {
        self.ends.first().copied().unwrap_or(0)
    }

    /// Of the record being read.
    pub fn open_sequence(&self) -> &[u8] {
        &self.sequence[self.ends.last().copied().unwrap_or(0)..]
    }

    /// Takes the first `count` records, at least one.
    pub fn take(&mut self, count: usize) -> Result<Records> {
        let (end, header_end) = (self.ends[count - 1], self.header_ends[count - 1]);
        let mut next = Self {
            sequence: memory::with_capacity(3 << 19)?,
            ends: self.ends.drain(count..).map(|later| later - end).collect(),
            header_ends: self.header_ends.drain(count..).map(|later| later - header_end).collect(),
            ..Self::default()
        };
        next.add_header(self.headers.drain(header_end..).as_slice())?;
        next.add_sequence(self.sequence.drain(end..).as_slice())?;
        let Self { headers, header_ends, sequence, ends } = std::mem::replace(self, next);
        let sequence = Sequence::Ascii(Arc::new(sequence));
        Ok(Records { headers, header_ends, sequence, ends: ends.into(), is_sequence: true })
    }
}
