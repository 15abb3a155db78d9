//! What may stand in a line of sequence.

use super::super::records::Builder;
use super::{Parsed, refuse};

/// Reads lines of sequence: drops blanks and position numbers, and refuses what would otherwise
/// shift the coordinates unnoticed.
#[derive(Default)]
pub(super) struct Residues {
    /// Whether the last byte of this line was a residue.
    after_residue: bool,
    saw_number: bool,
}

impl Residues {
    #[inline]
    pub fn line(&mut self, line: &[u8], records: &mut Builder) -> Parsed {
        self.after_residue = false;
        self.more(line, records)
    }

    #[inline]
    pub fn more(&mut self, piece: &[u8], records: &mut Builder) -> Parsed {
        if !all_letters(piece) {
            return self.filter(piece, records);
        }
        self.after_residue |= !piece.is_empty();
        Ok(records.add_sequence(piece)?)
    }

    fn filter(&mut self, mut rest: &[u8], records: &mut Builder) -> Parsed {
        while let Some(&byte) = rest.first() {
            let residues = rest.iter().take_while(|&&byte| is_residue(byte)).count();
            records.add_sequence(&rest[..residues])?;
            let skipped = match rest {
                _ if residues > 0 => 0,
                [b'0'..=b'9', ..] if !self.after_residue => {
                    self.saw_number = true;
                    1
                }
                // Blanks, the DOS end mark, and no-break and zero-width spaces from word processors.
                [b' ' | b'\t' | 0x0b | 0x0c | 0x1a | 0xa0, ..] => 1,
                [0xc2, 0xa0, ..] => 2,
                [0xe2, 0x80, 0x8b, ..] | [0xef, 0xbb, 0xbf, ..] => 3,
                _ => {
                    return refuse(format!(
                        "the sequence of record {} holds {}",
                        records.name(),
                        describe(byte)
                    ));
                }
            };
            self.after_residue = residues > 0;
            rest = &rest[residues + skipped..];
        }
        Ok(())
    }

    /// Completes the record being read.
    #[inline]
    pub fn end_record(&mut self, records: &mut Builder) -> Parsed {
        if std::mem::take(&mut self.saw_number) && records.sequence_len() == 0 {
            return refuse(format!("record {} holds numbers but no sequence", records.name()));
        }
        records.end_record();
        Ok(())
    }
}

/// Tests 16 bytes at a time, the last 16 overlapping the others, so no loop is left over.
#[inline]
fn all_letters(bytes: &[u8]) -> bool {
    let are_letters = |bytes: &[u8]| {
        bytes.iter().fold(0, |max, byte| (byte | 0x20).wrapping_sub(b'a').max(max)) < 26
    };
    match bytes.last_chunk::<16>() {
        Some(last) => {
            bytes.as_chunks::<16>().0.iter().all(|chunk| are_letters(chunk)) && are_letters(last)
        }
        None => are_letters(bytes),
    }
}

/// Letters, and the marks that stand for a gap, a stop or an unknown.
fn is_residue(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || b"*-.?~_=+$&%^".contains(&byte)
}

fn describe(byte: u8) -> String {
    match byte {
        b'>' | b'@' => {
            format!("{:?}; is a line break missing, or a record cut short?", char::from(byte))
        }
        b'0'..=b'9' => format!("the digit {} joined to its letters", char::from(byte)),
        _ if byte.is_ascii_graphic() => format!("{:?}, which is no residue", char::from(byte)),
        _ => format!("the byte {byte:#04x}, which is no residue"),
    }
}

/// How many of `bytes` are letters that no nucleotide code uses. A third of a protein's are.
#[inline]
pub fn foreign_letters(bytes: &[u8]) -> usize {
    let is_foreign = |byte: u8| {
        let within = |first: u8, len: u8| (byte | 0x20).wrapping_sub(first) < len;
        within(b'e', 2) | within(b'i', 2) | within(b'l', 1) | within(b'o', 3) | within(b'z', 1)
    };
    let count =
        |chunk: &[u8]| chunk.iter().fold(0u8, |count, &byte| count + u8::from(is_foreign(byte)));
    bytes.chunks(224).map(|chunk| usize::from(count(chunk))).sum()
}

/// False for protein and prose, judging by the start.
pub(crate) fn looks_like_nucleotides(sequence: &[u8]) -> bool {
    let sample = &sequence[..sequence.len().min(1 << 12)];
    10 * foreign_letters(sample) <= sample.len()
}

const SPACING: &[u8] = b"0123456789 \t\x1a\xc2\xa0";

/// Whether this is a line of nucleotides or protein, rather than of words.
pub(super) fn is_residues(line: &[u8]) -> bool {
    let is_one_long_word = line.len() > 30 && !line.contains(&b' ');
    let letters = || line.iter().filter(|byte| !SPACING.contains(byte) && !b"-.*".contains(byte));
    let is_letters = letters().count() > 0 && letters().all(u8::is_ascii_alphabetic);
    is_nucleotides(line)
        || is_letters && (letters().all(u8::is_ascii_uppercase) || is_one_long_word)
}

pub(super) fn is_nucleotides(content: &[u8]) -> bool {
    let (mut bases, mut ambiguous, mut marks) = (0, 0, 0);
    for byte in content.iter().filter(|byte| !SPACING.contains(byte)) {
        match byte.to_ascii_uppercase() {
            b'A' | b'C' | b'G' | b'T' | b'U' | b'N' => bases += 1,
            code if b"RYSWKMBDHVX".contains(&code) => ambiguous += 1,
            b'-' | b'.' | b'*' => marks += 1,
            _ => return false,
        }
    }
    bases > 0 && 9 * ambiguous <= bases + marks
}
