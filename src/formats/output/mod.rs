//! Writers, one for each output format. They know a hit only as a [`Hit`].

mod alignment;
mod bed;
pub(crate) mod bgzf;
mod csv;
mod digits;
mod drawing;
mod gff3;
mod jsonl;
mod paf;
mod plain;
mod pretty;
mod put;
mod row;
mod strand;
mod tsv;

pub(crate) use bed::second_row_start;
pub(crate) use drawing::draw;
pub(crate) use plain::PLAIN_ROWS;
use put::Put;
use row::{HitRow, HitSymbols};

use crate::engine::{Switch, Tuning};
use crate::error::Result;
use crate::formats::input::Records;
use crate::hit::{Hit, Strand};
use crate::runtime::memory;
use crate::settings::named_choices;
use crate::stream::Search;
use crate::text::Circles;

/// The search is far ahead of the writer, so the text has left the cache. It is fetched so many
/// rows before it is written.
const ROWS_AHEAD: usize = 12;

named_choices! {
    /// How hits are written.
    "format": Format {
        /// Tab-separated values.
        Tsv = "tsv",
        /// BED12.
        Bed = "bed",
        /// GFF3.
        Gff3 = "gff3",
        /// JSON Lines.
        Jsonl = "jsonl",
        /// Drawings.
        Pretty = "pretty",
        /// Comma-separated values.
        Csv = "csv",
        /// The alignment of the arms, for dot plots. They must pair by Watson and Crick's rule.
        Paf = "paf",
    }
}

impl Format {
    /// Whether genome browsers read it. They need rows by start.
    pub(crate) fn is_for_browser(self) -> bool {
        matches!(self, Self::Bed | Self::Gff3)
    }
}

/// What the user asks of the rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct RowStyle {
    pub format: Format,
    pub with_sequence: bool,
    /// BED has no place for it.
    pub with_filename: bool,
}

/// How to write the hits of one search.
#[derive(Clone, Copy)]
pub(crate) struct Writer {
    pub format: Format,
    /// Whether to add each hit's sequence and structure.
    with_sequence: bool,
    with_filename: bool,
    /// How many of the hit's columns to show.
    columns: usize,
    /// The strand of hits that have none of their own.
    strand: Option<Strand>,
    feature_type: &'static str,
    /// Whether the records are circles, whose positions are counted as [`Circles`] says.
    is_circular: bool,
    plain_rows: Switch,
}

impl Writer {
    pub fn new(search: &impl Search, style: RowStyle, tuning: Tuning) -> Self {
        let RowStyle { format, with_sequence, with_filename } = style;
        let strand = search.common().pairing.depends_on_strand().then_some(Strand::Plus);
        let with_sequence =
            with_sequence && !matches!(format, Format::Bed | Format::Pretty | Format::Paf);
        let (columns, feature_type) = (search.column_count(), search.feature_type());
        let is_circular = search.common().circular;
        Self {
            format,
            with_sequence,
            with_filename,
            columns,
            strand,
            feature_type,
            is_circular,
            plain_rows: tuning.switch(PLAIN_ROWS),
        }
    }

    /// What comes before the first row.
    pub fn header<T: Hit>(&self) -> String {
        match self.format {
            Format::Tsv => self.headings::<T>().join("\t") + "\n",
            Format::Csv => self.headings::<T>().join(",") + csv::LINE_END,
            Format::Gff3 => gff3::HEADER.to_owned(),
            Format::Bed | Format::Jsonl | Format::Pretty | Format::Paf => String::new(),
        }
    }

    fn headings<T: Hit>(&self) -> Vec<&'static str> {
        let mut headings = vec!["record"];
        headings.extend(T::COLUMNS[..self.columns].iter().map(|column| column.name));
        headings.extend(T::HAS_CIGAR.then_some("cigar"));
        headings.extend(["sequence", "structure"].iter().filter(|_| self.with_sequence));
        headings.extend(self.with_filename.then_some("file"));
        headings
    }

    /// About how many bytes the row of `hit` has, beside the names of its record and file.
    #[inline]
    pub fn row_size<T: Hit>(&self, hit: &T) -> usize {
        let cigar = if T::HAS_CIGAR { 6 * hit.steps().count() } else { 0 };
        match self.format {
            Format::Pretty => 200 + 4 * hit.arm(),
            _ if self.with_sequence => 64 + cigar + 2 * hit.span().len(),
            _ => 64 + cigar,
        }
    }

    /// Appends the rows of `hits`, whose positions count from `start` of the `records` of `file`,
    /// until there are `max_size` bytes. Returns their number. `previous` is where the hit before
    /// them starts, if they follow one.
    pub fn write<T: Hit>(
        &self,
        hits: &[T],
        previous: Option<usize>,
        (file, records, start): (&str, &Records, usize),
        max_size: usize,
        out: &mut Vec<u8>,
    ) -> Result<usize> {
        let (mut record, mut name, mut sequence) = (start..start, Vec::new(), String::new());
        let file = self.with_filename.then(|| self.escape_filename(file));
        let (file, file_len) = (file.as_deref(), file.as_ref().map_or(0, Vec::len));
        let in_records = |position| {
            start + if self.is_circular { Circles::in_record(position) } else { position }
        };
        // The hits' position at which `record` starts.
        let mut origin = 0;
        let ascii = records.ascii().filter(|_| self.with_sequence);
        let may_be_plain = self.format == Format::Tsv
            && !self.with_filename
            && self.with_sequence == ascii.is_some()
            && self.plain_rows.is_on();
        let mut written = 0;
        while let Some(hit) = hits.get(written).filter(|_| out.len() < max_size) {
            if let (Some(later), Some(bytes)) = (hits.get(written + ROWS_AHEAD), ascii) {
                memory::prefetch(bytes, record.start + later.span().start - origin);
                memory::prefetch(bytes, record.start + later.span().end - origin);
            }
            if !record.contains(&in_records(hit.span().start)) {
                let index = records.at(in_records(hit.span().start));
                (record, origin) = (records.range(index), records.range(index).start - start);
                self.escape_name(&records.header(index).0, &mut name);
                if self.is_circular {
                    origin = Circles::origin_of(origin);
                    let is_begun = previous.is_some_and(|at| record.contains(&in_records(at)));
                    if self.format == Format::Gff3 && !is_begun {
                        gff3::write_landmark(&name, record.len(), out)?;
                    }
                }
            }
            let symbols = ascii.map(|all| &all[record.clone()]);
            if may_be_plain
                && plain::suits::<T>(&name, record.len())
                && symbols.is_none_or(|symbols| plain::letters(hit, symbols, origin).is_some())
            {
                // The hits of one record come together.
                let rest = &hits[written..];
                let count = rest.partition_point(|hit| in_records(hit.span().start) < record.end);
                written +=
                    plain::write(&rest[..count], (&name, origin), self.columns, symbols, out)?;
                self.plain_rows.note();
                continue;
            }
            let hit = hit.clone().shifted(-(origin as isize));
            let mut row = HitRow {
                hit,
                name: &name,
                file,
                records,
                record: &record,
                sequence: None,
                writer: self,
            };
            row.sequence = self.with_sequence.then(|| row.symbols(&mut sequence)).transpose()?;
            // Escaping turns one byte into at most six.
            let escapes =
                if let Some(HitSymbols::Text(text)) = row.sequence { 6 * text.len() } else { 0 };
            memory::reserve(
                out,
                512 + 2 * name.len() + file_len + self.row_size(&row.hit) + escapes,
            )?;
            match self.format {
                Format::Tsv => tsv::write(&row, out),
                Format::Bed => bed::write(&row, out),
                Format::Gff3 => gff3::write(&row, out),
                Format::Jsonl => jsonl::write(&row, out),
                Format::Pretty => pretty::write(&row, out)?,
                Format::Csv => csv::write(&row, out),
                Format::Paf => paf::write(&row, out),
            }
            written += 1;
        }
        Ok(written)
    }

    fn escape_name(&self, name: &str, escaped: &mut Vec<u8>) {
        // Only TSV, CSV and JSON can hold an empty name.
        let or_unnamed = if name.is_empty() { "unnamed" } else { name };
        escaped.clear();
        match self.format {
            Format::Tsv => tsv::put_text(name, escaped),
            Format::Bed => bed::put_name(or_unnamed, escaped),
            Format::Gff3 => gff3::put_name(or_unnamed, escaped),
            Format::Jsonl => jsonl::put_text(name, escaped),
            Format::Pretty => pretty::put_text(or_unnamed, escaped),
            Format::Csv => csv::put_text(name, escaped),
            Format::Paf => paf::put_name(or_unnamed, escaped),
        }
    }

    fn escape_filename(&self, file: &str) -> Vec<u8> {
        let mut escaped = Vec::new();
        match self.format {
            Format::Gff3 => gff3::put_value(file, &mut escaped),
            Format::Paf => paf::put_tag(file, &mut escaped),
            _ => self.escape_name(file, &mut escaped),
        }
        escaped
    }
}
