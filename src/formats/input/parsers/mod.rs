//! The formats. Each has a file that tells it from the start of a file, and parses its lines.

pub(super) mod fasta;
mod fastq;
mod flat_file;
mod lines;
pub(super) mod residues;

pub(super) use lines::Parser;

use super::records::Builder;
use super::{InputFormat, Parsed, refuse};

/// How much of a file decides its format.
pub(super) const HEAD_SIZE: usize = 1 << 16;

/// A title is short, and what follows it must bear the format out: prose can have a '>' line too.
const MAX_TITLE_LINES: usize = 20;

/// What a format does with its lines.
trait Format: Send + Sync {
    /// Takes a line that is not blank, less its indent, or the start of a very long one.
    fn line(&mut self, line: &[u8], indent: usize, records: &mut Builder) -> Parsed;

    /// Takes more of the same line.
    fn more(&mut self, piece: &[u8], records: &mut Builder) -> Parsed;

    /// The file ends here.
    fn finish(&mut self, records: &mut Builder) -> Parsed;
}

/// The parser of a file that starts with `head`, or None for plain text. `name` is for a record
/// that has none.
pub(super) fn choose(head: &[u8], format: InputFormat, name: &str) -> Parsed<Option<Parser>> {
    let is_guess = format == InputFormat::Auto;
    parser(if is_guess { detect(head) } else { format }, name, is_guess)
}

pub(super) fn parser(format: InputFormat, name: &str, is_guess: bool) -> Parsed<Option<Parser>> {
    Ok(Some(Parser::new(match format {
        InputFormat::Fasta => Box::new(fasta::Fasta::default()),
        InputFormat::Fastq => Box::new(fastq::Fastq::default()),
        InputFormat::Genbank => Box::new(flat_file::FlatFile::new(&flat_file::GENBANK)),
        InputFormat::Embl => Box::new(flat_file::FlatFile::new(&flat_file::EMBL)),
        InputFormat::Raw => Box::new(fasta::Bare::new(name, is_guess)),
        InputFormat::Lines | InputFormat::Table => return refuse("this format is not read yet"),
        InputFormat::Auto | InputFormat::Text => return Ok(None),
    })))
}

fn detect(head: &[u8]) -> InputFormat {
    if head.starts_with(b">") {
        return InputFormat::Fasta;
    }
    let lines = head.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    let lines = Vec::from_iter(lines.filter(|line| !line.is_empty() && !is_comment(line)));
    if lines.is_empty() {
        // Blanks are an empty file, and so many comments can only lead up to records.
        let is_text = !head.trim_ascii().is_empty() && head.len() < HEAD_SIZE;
        return if is_text { InputFormat::Text } else { InputFormat::Fasta };
    }
    let starting_at = |index: usize| {
        let (lines, is_first) = (&lines[index..], index == 0);
        let told = [
            (InputFormat::Fasta, fasta::starts(lines, is_first)),
            (InputFormat::Fastq, fastq::starts(lines, is_first)),
            (InputFormat::Genbank, flat_file::starts_genbank(lines, is_first)),
            (InputFormat::Embl, flat_file::starts_embl(lines)),
        ];
        told.into_iter().find_map(|(format, starts)| starts.then_some(format))
    };
    let otherwise = || if fasta::is_bare(&lines) { InputFormat::Raw } else { InputFormat::Text };
    (0..lines.len().min(MAX_TITLE_LINES + 1)).find_map(starting_at).unwrap_or_else(otherwise)
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line, [b';' | b'#' | b'!', ..] | [b'/', b'/', ..])
}
