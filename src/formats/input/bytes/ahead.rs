//! Runs a decoder on a thread of its own, since decompression is half the work of a quick search.
//!
//! The caller still reads the source, which may be a Python object and may block. It sends the
//! compressed bytes to the thread in pieces, and gets decompressed blocks back. The thread is not
//! one of the search's workers, because decompression must not wait for a job to end. It runs the
//! same decoder on the same bytes, and an error comes after the blocks before it, as it would have.

use std::io::{self, Cursor, Read};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::thread::{self, JoinHandle};

use super::{Buffer, Decoder, Parsed, fill};
use crate::runtime::{lock, memory};

/// How many pieces of input may wait for the thread, and how many of its blocks for the caller.
const PIECES: usize = 3;
const BLOCKS: usize = 8;

/// What the thread tells the caller.
enum News {
    TookPiece,
    Block(Buffer),
}

/// The caller's side of the thread, which stands in for the decoder.
struct Ahead {
    /// Sends the input to the thread. It is dropped when the input ends, which tells the thread so.
    pieces: Option<Sender<Vec<u8>>>,
    waiting_pieces: usize,
    news: Mutex<Receiver<News>>,
    block: Buffer,
    /// Returns the memory of used blocks to the thread.
    spares: Sender<Vec<u8>>,
    /// This field must come last: dropping it waits for the thread, which ends only when the
    /// channels above have been dropped.
    _thread: Joining,
}

/// A thread that is waited for when this is dropped.
struct Joining(Option<JoinHandle<()>>);

impl Drop for Joining {
    fn drop(&mut self) {
        drop(self.0.take().map(JoinHandle::join));
    }
}

/// Moves `decoder` to a new thread. If none can be started, it is returned as it is.
pub(super) fn on_own_thread(decoder: Box<dyn Decoder>, block_size: usize) -> Box<dyn Decoder> {
    let ((give, take), (pieces, incoming), (tell, news)) =
        (channel(), channel(), sync_channel(BLOCKS));
    let (spares, used) = channel();
    let spawned = thread::Builder::new().spawn(move || {
        if let Ok(decoder) = take.recv() {
            decode(
                Pieces { incoming, current: Cursor::default(), tell },
                used,
                decoder,
                block_size,
            );
        }
    });
    let Ok(thread) = spawned else { return decoder };
    if let Err(returned) = give.send(decoder) {
        return returned.0;
    }
    let (pieces, news, _thread) = (Some(pieces), Mutex::new(news), Joining(Some(thread)));
    Box::new(Ahead { pieces, waiting_pieces: 0, news, block: Buffer::new(), spares, _thread })
}

fn decode(
    mut source: Pieces,
    used: Receiver<Vec<u8>>,
    decoder: Box<dyn Decoder>,
    block_size: usize,
) {
    let (mut layers, mut has_ended) = ([(Buffer::new(), decoder)], false);
    while !has_ended {
        let mut block = Buffer { bytes: used.try_recv().unwrap_or_default(), ..Buffer::new() };
        fill(&mut source, &mut layers, &mut block, block_size);
        has_ended = block.ending.is_some();
        has_ended |= source.tell.send(News::Block(block)).is_err();
    }
}

/// The input, as the thread sees it.
struct Pieces {
    incoming: Receiver<Vec<u8>>,
    current: Cursor<Vec<u8>>,
    tell: SyncSender<News>,
}

impl Read for Pieces {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.current.position() == self.current.get_ref().len() as u64 {
            self.current = Cursor::new(self.incoming.recv().unwrap_or_default());
            // If the caller has gone, sending the next block fails too, and that ends the thread.
            let _ = self.tell.send(News::TookPiece);
        }
        self.current.read(buffer)
    }
}

impl Ahead {
    /// Passes on the input if there is room for it. Returns whether it did.
    fn pass_on(&mut self, input: &mut Buffer) -> Parsed<bool> {
        let has_room = self.waiting_pieces < PIECES && !input.filled().is_empty();
        if let Some(pieces) = self.pieces.as_ref().filter(|_| has_room) {
            let mut piece = Vec::new();
            memory::extend(&mut piece, input.filled())?;
            // If the thread has ended, its last block holds the cause, so this error adds nothing.
            let _ = pieces.send(piece);
            (input.start, self.waiting_pieces) = (input.end, self.waiting_pieces + 1);
        }
        self.pieces.take_if(|_| input.filled().is_empty() && input.ending.is_some());
        Ok(has_room)
    }
}

impl Decoder for Ahead {
    fn run(&mut self, input: &mut Buffer, output: &mut Buffer) -> Parsed {
        while !self.pass_on(input)? {
            let len = self.block.filled().len().min(output.room().len());
            if len > 0 && output.filled().is_empty() {
                std::mem::swap(&mut output.bytes, &mut self.block.bytes);
                (output.start, output.end, output.limit) =
                    (self.block.start, self.block.end, self.block.end);
                (self.block.start, self.block.end) = (0, 0);
                break;
            }
            if len > 0 {
                output.room()[..len].copy_from_slice(&self.block.filled()[..len]);
                (self.block.start, output.end) = (self.block.start + len, output.end + len);
                break;
            }
            if let Some(ending) = self.block.ending.take() {
                // A source that failed explains why the data seems cut short.
                return input.ending.take().unwrap_or(Ok(())).and(ending);
            }
            match lock(&self.news).recv() {
                Ok(News::TookPiece) => self.waiting_pieces = self.waiting_pieces.saturating_sub(1),
                Ok(News::Block(block)) => {
                    _ = self.spares.send(std::mem::replace(&mut self.block, block).bytes)
                }
                Err(_) => {
                    return super::super::refuse("decompressing stopped before the data's end");
                }
            }
        }
        Ok(())
    }

    fn finish(&self, _rest: &[u8]) -> Parsed {
        Ok(())
    }
}
