//! Builds a [`PackedText`], a piece of the joined text at a time.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::u64x4;

use super::{PackedText, Stretches};
use crate::error::Result;
use crate::runtime::vectors::vectorized;
use crate::runtime::{Interrupt, memory, parallel};
use crate::search::sagps::joined::{Coder, Joined};
use crate::structures::Symbol;

/// This code of the joined text is packed as 0. Those below it cannot pair.
const FIRST: u32 = Joined::FIRST_SYMBOL;
/// A thread takes this many positions at a time.
const PIECE: usize = 1 << 16;
/// So many codes are packed at once. They fill whole bytes, at any width.
const VECTOR: usize = 32;
/// So many codes are first tested together for whether all can pair, which vectors do quickly.
const BLOCK: usize = 128;

impl PackedText {
    pub fn new(coder: &Coder, threads: usize, interrupt: &Interrupt) -> Result<Self> {
        if coder.is_narrow() {
            let pack =
                |codes: &[u8], width, out: &mut [u8]| pack_bytes(codes, width, out, coder.vectors);
            Self::build(coder, pack, threads, interrupt)
        } else {
            Self::build(coder, pack_wide, threads, interrupt)
        }
    }

    /// `pack` packs codes, whose number is a multiple of [`VECTOR`], at a given width.
    fn build<C: Symbol>(
        coder: &Coder,
        pack: impl Fn(&[C], usize, &mut [u8]) + Sync,
        threads: usize,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let text_len = coder.text_len();
        let len = 2 * text_len + 2;
        let alphabet = coder.alphabet - FIRST as usize;
        let width = (alphabet.max(2) - 1).ilog2() as usize + 1;

        let byte_len = len.next_multiple_of(VECTOR) / 8 * width;
        let mut bytes = memory::zeroed(byte_len + size_of::<u64>())?;
        let mut stretches_by_piece = memory::filled(len.div_ceil(PIECE), Vec::new())?;
        let mut buffers = memory::filled(threads.min(stretches_by_piece.len()), Vec::new())?;
        let pieces = bytes[..byte_len].chunks_mut(PIECE / 8 * width).zip(&mut stretches_by_piece);
        parallel::for_each_with(&mut buffers, pieces.enumerate(), interrupt, |codes, piece| {
            let (index, (bytes, stretches)) = piece;
            let start = index * PIECE;
            let piece_len = PIECE.min(len - start);
            memory::resize(codes, piece_len.next_multiple_of(VECTOR), C::zeroed())?;
            codes[piece_len..].fill(C::truncate(FIRST));
            coder.write(start, &mut codes[..piece_len]);
            replace_unpaired(&mut codes[..piece_len], start, stretches)?;
            pack(codes, width, bytes);
            Ok(())
        })?;
        let stretches = Stretches::new(join_pieces(stretches_by_piece, interrupt)?, len)?;
        let reciprocal = (1u64 << 32).div_ceil(width as u64);
        Ok(Self { bytes, width, reciprocal, stretches, text_len, alphabet })
    }
}

/// Notes the stretches of `codes`, which start at `start`, and puts filler between them.
fn replace_unpaired<C: Symbol>(
    codes: &mut [C],
    start: usize,
    stretches: &mut Vec<Range<u32>>,
) -> Result<()> {
    let can_pair = |code: &C| (*code).into() >= FIRST;
    for (mut rest, mut position) in codes.chunks_mut(BLOCK).zip((start as u32..).step_by(BLOCK)) {
        if rest.iter().fold(true, |all, code| all & can_pair(code)) {
            append(stretches, position..position + rest.len() as u32)?;
            continue;
        }
        while !rest.is_empty() {
            let paired = rest.iter().position(|code| !can_pair(code)).unwrap_or(rest.len());
            append(stretches, position..position + paired as u32)?;
            rest = &mut rest[paired..];
            position += paired as u32;
            let unpaired = rest.iter().position(can_pair).unwrap_or(rest.len());
            rest[..unpaired].fill(C::truncate(FIRST));
            rest = &mut rest[unpaired..];
            position += unpaired as u32;
        }
    }
    Ok(())
}

/// Makes one list of the pieces' stretches, in which those that cross a border are whole again.
fn join_pieces(pieces: Vec<Vec<Range<u32>>>, interrupt: &Interrupt) -> Result<Vec<Range<u32>>> {
    // `Stretches` adds one more.
    let mut all = memory::with_capacity(pieces.iter().map(Vec::len).sum::<usize>() + 1)?;
    for piece in pieces {
        interrupt.check()?;
        piece.into_iter().try_for_each(|stretch| append(&mut all, stretch))?;
    }
    Ok(all)
}

/// Adds `part` to the last stretch if they touch, or else as a stretch of its own.
fn append(stretches: &mut Vec<Range<u32>>, part: Range<u32>) -> Result<()> {
    match stretches.last_mut() {
        Some(last) if last.end == part.start => last.end = part.end,
        _ if part.is_empty() => {}
        _ => memory::push(stretches, part)?,
    }
    Ok(())
}

/// Takes eight codes at once as a `u64`. Neighbours close up in twos, then in fours, then all.
fn pack_bytes(codes: &[u8], width: usize, out: &mut [u8], vectors: bool) {
    vectorized!(vectors, |simd| {
        // `earlier` masks every other group of so many `symbols`. Each goes above the group after
        // it.
        let close_up = |words: u64x4<_>, earlier: u64, symbols: u32| {
            (words & earlier) << (symbols * width as u32) | (words & !earlier) >> (symbols * 8)
        };
        for (index, block) in codes.as_chunks::<VECTOR>().0.iter().enumerate() {
            let words = bytemuck::cast::<_, [u64; 4]>(*block).map(u64::from_le);
            let ones = u64x4::load_array(simd, words) - u64::from_le_bytes([FIRST as u8; 8]);
            let twos = close_up(ones, 0x00ff_00ff_00ff_00ff, 1);
            let fours = close_up(twos, 0x0000_ffff_0000_ffff, 2);
            let all = close_up(fours, 0x0000_0000_ffff_ffff, 4) << (64 - 8 * width as u32);
            // Eight symbols fill `width` bytes. Writing eight is quicker, and the next overwrite
            // the rest.
            let write = |room: &mut [u8; VECTOR]| {
                for (lane, word) in all.to_array().into_iter().enumerate() {
                    room[lane * width.min(8)..][..8].copy_from_slice(&word.to_be_bytes());
                }
            };
            let out = &mut out[index * 4 * width..];
            match out.first_chunk_mut() {
                Some(room) => write(room),
                None => {
                    let mut room = [0; VECTOR];
                    write(&mut room);
                    out.copy_from_slice(&room[..out.len()]);
                }
            }
        }
    })
}

fn pack_wide(codes: &[u32], width: usize, out: &mut [u8]) {
    let (mut pending, mut pending_bits) = (0u64, 0);
    let mut written = 0;
    for &code in codes {
        pending = pending << width | u64::from(code - FIRST);
        pending_bits += width;
        while pending_bits >= 8 {
            pending_bits -= 8;
            out[written] = (pending >> pending_bits) as u8;
            written += 1;
        }
    }
}
