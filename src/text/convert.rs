//! From strings, bytes and integers to a [`Text`].

use std::sync::Arc;

use foldhash::HashMap;

use super::{Storage, Text};
use crate::error::{Error, Result};
use crate::runtime::memory;

/// Anything that can be searched: strings, whose positions count characters, and slices, arrays
/// and vectors of bytes, characters or integers.
///
/// Bytes and ASCII strings are not copied. Nucleotide pairings read integers as character codes.
pub trait IntoText<'a> {
    /// Converts, failing only for lack of memory.
    fn into_text(self) -> Result<Text<'a>>;
}

impl<'a> IntoText<'a> for Text<'a> {
    fn into_text(self) -> Result<Text<'a>> {
        Ok(self)
    }
}

impl<'a> IntoText<'a> for &Text<'a> {
    fn into_text(self) -> Result<Text<'a>> {
        Ok(self.clone())
    }
}

macro_rules! strings_into_text {
    ($($string:ty),*) => {$(
        impl<'a> IntoText<'a> for $string {
            fn into_text(self) -> Result<Text<'a>> {
                if self.is_ascii() {
                    return Ok(Text::from_bytes(self));
                }
                TextBuilder::collect(self.chars().count(), self.chars().map(u64::from))
            }
        }
    )*};
}

strings_into_text!(&'a str, &'a String, String);

macro_rules! sequences_into_text {
    ($($item:ty),* => |$items:ident| $convert:expr) => {$(
        sequences_into_text!(@impl [] &'a [$item], $items, $convert);
        sequences_into_text!(@impl [] &'a Vec<$item>, $items, $convert);
        sequences_into_text!(@impl [] Vec<$item>, $items, $convert);
        sequences_into_text!(@impl [const N: usize] &'a [$item; N], $items, $convert);
    )*};
    (@impl [$($generics:tt)*] $sequence:ty, $items:ident, $convert:expr) => {
        impl<'a, $($generics)*> IntoText<'a> for $sequence {
            fn into_text(self) -> Result<Text<'a>> {
                let $items = self;
                $convert
            }
        }
    };
}

sequences_into_text!(u8 => |bytes| Ok(Text::from_bytes(bytes)));
sequences_into_text!(char, u16, u32, usize, i8, i16, i32, i64, isize => |items| {
    TextBuilder::collect(items.len(), items.iter().map(|&item| item as u64))
});

sequences_into_text!(u64 => |items| TextBuilder::collect(items.len(), items.iter().copied()));

/// Builds a text from 64-bit values, a piece at a time, in the narrowest form that holds them.
#[derive(Default)]
pub(crate) struct TextBuilder {
    bytes: Vec<u8>,
    /// Takes over from `bytes` at the first value above 255.
    wide: Vec<u32>,
    numbers: HashMap<u64, u32>,
}

impl TextBuilder {
    pub fn with_capacity(len: usize) -> Result<Self> {
        let bytes = memory::with_capacity(len)?;
        Ok(Self { bytes, wide: Vec::new(), numbers: HashMap::default() })
    }

    pub fn collect(len: usize, values: impl Iterator<Item = u64>) -> Result<Text<'static>> {
        let mut builder = Self::with_capacity(len)?;
        builder.extend(values)?;
        Ok(builder.finish())
    }

    pub fn extend(&mut self, values: impl IntoIterator<Item = u64>) -> Result<()> {
        values.into_iter().try_for_each(|value| match u8::try_from(value) {
            Ok(byte) if self.wide.is_empty() => memory::push(&mut self.bytes, byte),
            Ok(byte) => memory::push(&mut self.wide, byte.into()),
            Err(_) => self.push_wide(value),
        })
    }

    fn push_wide(&mut self, value: u64) -> Result<()> {
        if self.wide.is_empty() {
            self.wide = memory::with_capacity(self.bytes.capacity())?;
            self.wide.extend(std::mem::take(&mut self.bytes).into_iter().map(u32::from));
        }
        let known = self.numbers.len();
        let next = u32::try_from(256 + known).map_err(|_| Error::AlphabetTooLarge)?;
        self.numbers.try_reserve(1).map_err(|_| memory::out_of_memory::<[u64; 4]>(known))?;
        memory::push(&mut self.wide, *self.numbers.entry(value).or_insert(next))
    }

    pub fn finish(self) -> Text<'static> {
        match self.wide.len() {
            0 => Text::from_bytes(self.bytes),
            len => Text::new(Storage::Wide(Arc::new(self.wide)), len),
        }
    }
}
