//! Parsers of sequence files.
