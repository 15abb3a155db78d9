//! Parsers of sequence files. They are fed blocks of any size, and no line needs to fit in one.
//!
//! Decompression, text encodings and telling the formats apart are the Python layer's job.

mod fasta;
mod fastq;
mod flat_file;
mod lines;
mod records;
mod residues;

pub(crate) use fasta::is_title;
pub(crate) use lines::Parser;
pub(crate) use records::{Records, Sequence};
pub(crate) use residues::looks_like_nucleotides;

/// Why parsing stopped.
pub(crate) enum ParseError {
    /// The file is wrong, for this reason.
    Malformed(String),
    Failed(crate::Error),
}

impl From<crate::Error> for ParseError {
    fn from(error: crate::Error) -> Self {
        Self::Failed(error)
    }
}

type Parsed<T = ()> = Result<T, ParseError>;

fn malformed<T>(cause: impl Into<String>) -> Parsed<T> {
    Err(ParseError::Malformed(cause.into()))
}

/// What a format does with its lines.
trait Format: Send + Sync {
    /// Takes a line that is not blank, less its indent, or the start of a very long one.
    fn line(&mut self, line: &[u8], indent: usize, records: &mut records::Builder) -> Parsed;

    /// Takes more of the same line.
    fn more(&mut self, piece: &[u8], records: &mut records::Builder) -> Parsed;

    /// The file ends here.
    fn finish(&mut self, records: &mut records::Builder) -> Parsed;
}

/// A parser of the format with this name. `record_name` is for a bare sequence, which has none.
pub(crate) fn parser(format: &str, record_name: &str, is_guess: bool) -> Option<Parser> {
    let format: Box<dyn Format> = match format {
        "fasta" => Box::new(fasta::Fasta::default()),
        "fastq" => Box::new(fastq::Fastq::default()),
        "genbank" => Box::new(flat_file::FlatFile::new(&flat_file::GENBANK)),
        "embl" => Box::new(flat_file::FlatFile::new(&flat_file::EMBL)),
        "raw" => Box::new(fasta::Bare::new(record_name, is_guess)),
        _ => return None,
    };
    Some(Parser::new(format))
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line, [b';' | b'#' | b'!', ..] | [b'/', b'/', ..])
}
