//! Builds a [`Packed`], a piece of the joined text at a time.

use std::ops::Range;

use super::{Packed, Stretches};
use crate::error::Result;
use crate::runtime::{Interrupt, memory, parallel};
use crate::search::sagps::joined::{Coder, Joined};
use crate::structures::Symbol;

const FIRST: u32 = Joined::FIRST_SYMBOL;
/// A thread takes this many positions at a time: a multiple of eight, so that they fill whole bytes.
const PIECE: usize = 1 << 16;

impl Packed {
    pub fn new(coder: &Coder, threads: usize, interrupt: &Interrupt) -> Result<Self> {
        if coder.is_narrow() {
            Self::build(coder, pack_bytes, threads, interrupt)
        } else {
            Self::build(coder, pack_wide, threads, interrupt)
        }
    }

    fn build<C: Symbol>(
        coder: &Coder,
        pack: fn(&mut [C], usize, &mut [u8]),
        threads: usize,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let (text_len, alphabet) = (coder.text_len(), coder.alphabet - FIRST as usize);
        let (len, width) = (2 * text_len + 2, (alphabet.max(2) - 1).ilog2() as usize + 1);
        let mut bytes = memory::zeroed(len.div_ceil(8) * width + 8)?;
        let mut parts = memory::filled(len.div_ceil(PIECE), Vec::new())?;
        let pieces = bytes[..len.div_ceil(8) * width].chunks_mut(PIECE / 8 * width);
        parallel::for_each_with(
            &mut memory::filled(threads.min(parts.len()), Vec::new())?,
            pieces.zip(&mut parts).enumerate(),
            interrupt,
            |codes, (index, (bytes, stretches))| {
                let (start, len) = (index * PIECE, PIECE.min(len - index * PIECE));
                memory::resize(codes, len.next_multiple_of(8), C::zeroed())?;
                codes[len..].fill(C::truncate(FIRST));
                coder.write(start, &mut codes[..len]);
                replace_unpaired(&mut codes[..len], start, alphabet, stretches)?;
                pack(codes, width, bytes);
                Ok(())
            },
        )?;
        let mut list = memory::with_capacity(parts.iter().map(Vec::len).sum::<usize>() + 1)?;
        for part in parts {
            interrupt.check()?;
            part.into_iter().try_for_each(|stretch| extend(&mut list, stretch))?;
        }
        let (reciprocal, stretches) =
            ((1u64 << 32).div_ceil(width as u64), Stretches::new(list, len)?);
        Ok(Self { bytes, width, reciprocal, stretches, text_len, alphabet })
    }
}

/// Notes the stretches of `codes`, which start at `start`, and puts noise between them. A constant
/// would make the suffixes that are cut short look like one great repeat.
fn replace_unpaired<C: Symbol>(
    codes: &mut [C],
    start: usize,
    alphabet: usize,
    stretches: &mut Vec<Range<u32>>,
) -> Result<()> {
    const BLOCK: usize = 256;
    let (can_pair, mask) = (|code: &C| (*code).into() >= FIRST, (1 << alphabet.max(1).ilog2()) - 1);
    for (mut block, start) in codes.chunks_mut(BLOCK).zip((start..).step_by(BLOCK)) {
        let (mut start, is_clear) =
            (start as u32, block.iter().copied().reduce(C::min).as_ref().is_some_and(can_pair));
        while !block.is_empty() {
            let paired =
                if is_clear { None } else { block.iter().position(|code| !can_pair(code)) };
            let paired = paired.unwrap_or(block.len());
            extend(stretches, start..start + paired as u32)?;
            (block, start) = (&mut block[paired..], start + paired as u32);
            let unpaired = block.iter().position(can_pair).unwrap_or(block.len());
            for (code, position) in block[..unpaired].iter_mut().zip(start..) {
                let noise = position.wrapping_mul(0x9e37_79b9);
                let noise = (noise ^ noise >> 15).wrapping_mul(0x85eb_ca6b) >> 16;
                *code = C::truncate(FIRST + (noise & mask));
            }
            (block, start) = (&mut block[unpaired..], start + unpaired as u32);
        }
    }
    Ok(())
}

/// Appends `part` to the last stretch if they touch, or else as a stretch of its own.
fn extend(stretches: &mut Vec<Range<u32>>, part: Range<u32>) -> Result<()> {
    match stretches.last_mut() {
        Some(last) if last.end == part.start => last.end = part.end,
        _ if part.is_empty() => {}
        _ => memory::push(stretches, part)?,
    }
    Ok(())
}

/// Eight codes at once: neighbours close up in pairs, then in fours, then all.
fn pack_bytes(codes: &mut [u8], width: usize, out: &mut [u8]) {
    let close_up = |word: u64, mask: u64, symbols: usize| {
        (word & mask) << (symbols * width) | (word & !mask) >> (symbols * 8)
    };
    // A loop of its own, which is vectorised.
    let eights = codes.as_chunks_mut().0;
    for eight in &mut *eights {
        let word = u64::from_le_bytes(*eight) - u64::from_le_bytes([FIRST as u8; 8]);
        let word = close_up(close_up(word, 0x00ff_00ff_00ff_00ff, 1), 0x0000_ffff_0000_ffff, 2);
        *eight = (close_up(word, 0xffff_ffff, 4) << (64 - 8 * width)).to_le_bytes();
    }
    for (&eight, at) in eights.iter().zip((0..).step_by(width)) {
        let bytes = u64::from_le_bytes(eight).to_be_bytes();
        match out[at..].first_chunk_mut() {
            Some(room) => *room = bytes,
            None => out[at..at + width].copy_from_slice(&bytes[..width]),
        }
    }
}

fn pack_wide(codes: &mut [u32], width: usize, out: &mut [u8]) {
    let (mut pending, mut bits, mut at) = (0u64, 0, 0);
    for &code in &*codes {
        (pending, bits) = (pending << width | u64::from(code - FIRST), bits + width);
        while bits >= 8 {
            bits -= 8;
            out[at] = (pending >> bits) as u8;
            at += 1;
        }
    }
}
