//! What the Python layer's own reader calls.

pub(crate) use super::parsers::fasta::is_title;
pub(crate) use super::parsers::residues::looks_like_nucleotides;
use super::records::Builder;
use super::{ReadError, Records, parsers};

pub(crate) enum ParseError {
    Malformed(String),
    Failed(crate::Error),
}

pub(crate) struct Parser {
    parser: parsers::Parser,
    records: Builder,
    rest: Vec<u8>,
    pub line_number: u64,
}

pub(crate) fn parser(format: &str, name: &str, is_guess: bool) -> Option<Parser> {
    let parser = parsers::parser(format.parse().ok()?, name, is_guess).ok()??;
    Some(Parser { parser, records: Builder::default(), rest: Vec::new(), line_number: 0 })
}

impl Parser {
    pub fn feed(&mut self, block: &[u8]) -> Result<(), ParseError> {
        self.rest.extend(block);
        let len = self.parser.feed(&self.rest, &mut self.records).map_err(|e| self.explain(e))?;
        self.rest.drain(..len);
        Ok(())
    }

    pub fn finish(&mut self) -> Result<(), ParseError> {
        self.parser.finish(&self.rest, &mut self.records).map_err(|e| self.explain(e))
    }

    pub fn take(&mut self, min_size: usize) -> crate::Result<Option<Records>> {
        let count = self.records.len();
        (count > 0 && self.records.size() >= min_size).then(|| self.records.take(count)).transpose()
    }

    fn explain(&mut self, error: ReadError) -> ParseError {
        match error {
            ReadError::Format { cause, line } => {
                self.line_number = line.unwrap_or(0);
                ParseError::Malformed(cause.spell(crate::message::Spelling::Flags))
            }
            ReadError::Io(error) => ParseError::Malformed(error.to_string()),
            ReadError::Failed(error) => ParseError::Failed(error),
        }
    }
}
