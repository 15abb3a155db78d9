//! Writers, one for each output format.

mod bed;
mod drawing;
mod gff3;
mod jsonl;
mod pretty;
mod put;
mod row;
mod tsv;

pub(crate) use drawing::draw;
use put::Put;
pub(crate) use row::{Row, Value};

use crate::formats::input::Records;
use crate::{Interrupt, Pairing, Result, memory, parallel};

/// Formatting fewer rows than these is not worth starting a thread.
const ROWS_PER_THREAD: usize = 1 << 11;
/// About how many bytes are formatted at once.
const CHUNK: usize = 2 << 20;

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Tsv,
    Bed,
    Gff3,
    Jsonl,
    Pretty,
}

impl Format {
    pub fn from_name(name: &str) -> Option<Self> {
        let formats = [
            ("tsv", Self::Tsv),
            ("bed", Self::Bed),
            ("gff3", Self::Gff3),
            ("jsonl", Self::Jsonl),
            ("pretty", Self::Pretty),
        ];
        formats.into_iter().find_map(|(known, format)| (known == name).then_some(format))
    }
}

/// How to write hits.
#[derive(Clone, Copy)]
pub(crate) struct Writer {
    pub format: Format,
    /// Whether to add each hit's sequence and structure, where the format has room for them.
    pub with_sequence: bool,
    pub pairing: Pairing,
    pub threads: usize,
}

/// A hit, in the coordinates of its record.
struct Entry<'a, T> {
    hit: T,
    /// The record's name, as the format writes it.
    name: &'a str,
    records: &'a Records,
    record_start: usize,
    /// Its sequence and structure, if they are wanted.
    details: Option<[&'a str; 2]>,
}

impl Writer {
    /// What comes before the first row.
    pub fn header<T: Row>(&self) -> String {
        match self.format {
            Format::Tsv => tsv::header::<T>(self.with_sequence),
            Format::Gff3 => gff3::HEADER.to_owned(),
            Format::Bed | Format::Jsonl | Format::Pretty => String::new(),
        }
    }

    /// Adds to `chunks` the rows of as many of `hits` as suit one go, and returns their number.
    pub fn write<T: Row>(
        &self,
        hits: &[T],
        records: &Records,
        chunks: &mut Vec<Vec<u8>>,
    ) -> Result<usize> {
        let mut size = 0;
        let count = hits.iter().take_while(|hit| {
            let had_room = size < CHUNK;
            size += self.row_size(*hit);
            had_room
        });
        let hits = &hits[..count.count()];
        let parts = hits.chunks(hits.len().div_ceil(self.threads).max(ROWS_PER_THREAD));
        let first = chunks.len();
        chunks.resize(first + parts.len(), Vec::new());
        parallel::for_each(
            self.threads,
            parts.zip(&mut chunks[first..]),
            &Interrupt::default(),
            |(hits, chunk)| {
                *chunk = self.rows(hits, records)?;
                Ok(())
            },
        )?;
        Ok(hits.len())
    }

    fn has_details(&self) -> bool {
        self.with_sequence && matches!(self.format, Format::Tsv | Format::Gff3 | Format::Jsonl)
    }

    /// An estimate.
    fn row_size(&self, hit: &impl Row) -> usize {
        match self.format {
            Format::Pretty => 200 + 4 * hit.arm(),
            _ if self.has_details() => 64 + 2 * hit.span().len(),
            _ => 64,
        }
    }

    fn rows<T: Row>(&self, hits: &[T], records: &Records) -> Result<Vec<u8>> {
        let mut out = memory::with_capacity(hits.iter().map(|hit| self.row_size(hit)).sum())?;
        let (mut record, mut name, mut sequence, mut structure) =
            (0..0, String::new(), String::new(), String::new());
        for hit in hits {
            if !record.contains(&hit.pivot()) {
                let index = records.at(hit.pivot());
                (record, name) = (records.range(index), self.escape_name(&records.header(index).0));
            }
            if self.has_details() {
                sequence.clear();
                structure.clear();
                records.copy_to(hit.span(), &mut sequence)?;
                memory::reserve_text(&mut structure, sequence.len())?;
                crate::search::sagps::hit::write_dot_bracket(hit.paired().as_ref(), &mut structure);
            }
            let details = self.has_details().then_some([sequence.as_str(), structure.as_str()]);
            let entry = Entry {
                hit: hit.moved_back(record.start),
                name: &name,
                records,
                record_start: record.start,
                details,
            };
            memory::reserve(&mut out, name.len() + self.row_size(hit))?;
            match self.format {
                Format::Tsv => tsv::write(&entry, &mut out),
                Format::Bed => bed::write(&entry, &mut out),
                Format::Gff3 => gff3::write(&entry, self.pairing, &mut out),
                Format::Jsonl => jsonl::write(&entry, &mut out),
                Format::Pretty => pretty::write(&entry, &mut out),
            }
        }
        Ok(out)
    }

    fn escape_name(&self, name: &str) -> String {
        // Only TSV and JSON can hold an empty name.
        let or_unnamed = if name.is_empty() { "unnamed" } else { name };
        match self.format {
            Format::Tsv => tsv::escape(name).into_owned(),
            Format::Bed => bed::escape(or_unnamed),
            Format::Gff3 => gff3::escape_name(or_unnamed),
            Format::Jsonl => jsonl::quote(name),
            Format::Pretty => or_unnamed.chars().map(drawing::visible).collect(),
        }
    }
}

/// Percent-encodes the bytes of the characters of `text` that `is_plain` rejects.
fn percent_encode(text: &str, is_plain: impl Fn(char) -> bool) -> String {
    let mut encoded = String::with_capacity(text.len());
    for symbol in text.chars() {
        if is_plain(symbol) {
            encoded.push(symbol);
        } else {
            encoded
                .extend(symbol.encode_utf8(&mut [0; 4]).bytes().map(|byte| format!("%{byte:02X}")));
        }
    }
    encoded
}
