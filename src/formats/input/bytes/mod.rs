//! From a file's bytes to its content: every compression is taken off, and UTF-16 or UTF-32 becomes
//! UTF-8.
//!
//! The bytes before and after each such step are a *layer*: a file of UTF-16 in gzip has three.
//! What a layer holds is recognised by its first bytes.

mod ahead;
pub(super) mod binary;
mod compression;
mod encoding;

use std::io::Read;

use super::{Parsed, ReadError};
use crate::engine::Switch;
use crate::runtime::memory;

/// How many bytes of a layer must be at hand before it is recognised, and before a decoder runs on
/// it.
const LOOKAHEAD: usize = 16;
const MAX_COMPRESSIONS: usize = 4;

/// Turns one layer into the next.
trait Decoder: Send + Sync {
    /// Takes bytes from `input` and adds to `output`, which has room. If it does neither, it needs
    /// more input. `input` holds [`LOOKAHEAD`] bytes unless it has ended.
    fn run(&mut self, input: &mut Buffer, output: &mut Buffer) -> Parsed;

    /// The input has ended, with `rest` not taken.
    fn finish(&self, rest: &[u8]) -> Parsed;
}

/// The part of a layer that is at hand.
struct Buffer {
    bytes: Vec<u8>,
    start: usize,
    end: usize,
    /// `bytes[start..end]` is filled and not yet used, and `bytes[end..limit]` is the room for
    /// more.
    limit: usize,
    /// None while more may come. Then it is `Ok` for the layer's proper end, or the error that cut
    /// it short.
    ending: Option<Parsed>,
}

impl Buffer {
    fn new() -> Self {
        Self { bytes: Vec::new(), start: 0, end: 0, limit: 0, ending: None }
    }

    fn filled(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    fn room(&mut self) -> &mut [u8] {
        &mut self.bytes[self.end..self.limit]
    }

    fn is_short(&self) -> bool {
        self.filled().len() < LOOKAHEAD && self.ending.is_none()
    }

    fn make_room(&mut self, room: usize) -> crate::error::Result<()> {
        self.bytes.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        self.limit = self.end + room;
        if let Some(missing) = self.limit.checked_sub(self.bytes.len()) {
            memory::reserve(&mut self.bytes, missing)?;
            self.bytes.resize(self.limit, 0);
        }
        Ok(())
    }

    /// Reads until it is full, so that nothing depends on how a pipe cuts its bytes.
    fn read_from(&mut self, source: &mut impl Read) -> Parsed {
        while self.end < self.limit && self.ending.is_none() {
            match source.read(self.room()).map_err(ReadError::Io)? {
                0 => self.ending = Some(Ok(())),
                len => self.end += len,
            }
        }
        Ok(())
    }

    /// Decodes until it is full or `input` runs short.
    fn decode_from(&mut self, input: &mut Self, decoder: &mut dyn Decoder) -> Parsed {
        // Any character fits in four bytes.
        while self.room().len() >= 4 && !input.is_short() {
            let before = (input.start, self.end);
            decoder.run(input, self)?;
            if before == (input.start, self.end) {
                let ending = input.ending.take().unwrap_or(Ok(()));
                self.ending = Some(ending.and_then(|()| decoder.finish(input.filled())));
                break;
            }
        }
        Ok(())
    }
}

/// A file's content, a block at a time.
pub(super) struct Content<R> {
    source: R,
    block_size: usize,
    /// Each decoder with the layer that it reads, from the source inward.
    outer: Vec<(Buffer, Box<dyn Decoder>)>,
    inner: Buffer,
    /// Whether the inner layer is known to be the last.
    is_plain: bool,
    /// This is set if a long file may be decompressed on another thread.
    pub decompress_ahead: Option<Switch>,
}

impl<R: Read> Content<R> {
    pub fn new(source: R, block_size: usize) -> Self {
        Self {
            source,
            block_size,
            outer: Vec::new(),
            inner: Buffer::new(),
            is_plain: false,
            decompress_ahead: None,
        }
    }

    /// Does a block's worth of work, which may add nothing to [`Self::at_hand`].
    pub fn advance(&mut self) {
        fill(&mut self.source, &mut self.outer, &mut self.inner, self.block_size);
        if self.is_plain || self.inner.is_short() {
            return;
        }
        let start = self.inner.filled();
        let decompressor =
            compression::decoder(start).filter(|_| self.outer.len() < MAX_COMPRESSIONS);
        self.is_plain = decompressor.is_none();
        let is_worthwhile = self.outer.is_empty() && self.inner.ending.is_none();
        let decompressor = match (decompressor, self.decompress_ahead) {
            (Some(decompressor), Some(switch)) if is_worthwhile && switch.is_on() => {
                switch.note();
                Some(ahead::on_own_thread(decompressor, self.block_size))
            }
            (decompressor, _) => decompressor,
        };
        if let Some(decoder) = decompressor.or_else(|| encoding::decoder(&mut self.inner)) {
            self.outer.push((std::mem::replace(&mut self.inner, Buffer::new()), decoder));
        }
    }

    /// What has been read and not consumed.
    pub fn at_hand(&self) -> &[u8] {
        if self.is_plain { self.inner.filled() } else { &[] }
    }

    pub fn consume(&mut self, len: usize) {
        self.inner.start += len;
    }

    /// Whether all that is left is at hand.
    pub fn has_ended(&self) -> bool {
        self.is_plain && self.inner.ending.is_some()
    }

    /// Returns the error that ended the content, if there was one. It does so only once.
    pub fn check(&mut self) -> Parsed {
        self.inner.ending.as_mut().map_or(Ok(()), |ending| std::mem::replace(ending, Ok(())))
    }
}

/// Adds up to `room` bytes to `buffer`, from the layers around it.
fn fill(
    source: &mut impl Read,
    outer: &mut [(Buffer, Box<dyn Decoder>)],
    buffer: &mut Buffer,
    room: usize,
) {
    if buffer.ending.is_some() {
        return;
    }
    let filled = match (buffer.make_room(room), outer.split_last_mut()) {
        (Err(error), _) => Err(error.into()),
        (Ok(()), None) => buffer.read_from(source),
        (Ok(()), Some(((input, decoder), outer))) => {
            if input.is_short() {
                fill(source, outer, input, room);
            }
            buffer.decode_from(input, decoder.as_mut())
        }
    };
    if filled.is_err() {
        buffer.ending = Some(filled);
    }
}
