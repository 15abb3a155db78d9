//! A hit together with all that a format may write of it.

use std::convert::Infallible;
use std::ops::Range;

use super::Writer;
use super::strand::Reading;
use crate::Result;
use crate::formats::input::Records;
use crate::search::{Cell, Hit, Strand};

pub(super) struct Row<'a, T> {
    /// In the coordinates of its record.
    pub hit: T,
    /// The record's name, as the format writes it.
    pub name: &'a [u8],
    pub records: &'a Records,
    pub record: &'a Range<usize>,
    /// If it and the structure are wanted.
    pub sequence: Option<&'a str>,
    pub writer: &'a Writer,
}

impl<T: Hit> Row<'_, T> {
    /// Gives `visit` the name and value of each column that is shown.
    #[inline(always)]
    pub fn cells(&self, mut visit: impl FnMut(&'static str, Cell)) {
        self.hit.cells(
            #[inline(always)]
            |index, cell| {
                if index < self.writer.columns {
                    visit(T::COLUMNS[index].name, cell);
                }
            },
        );
    }

    /// As BED and GFF3 write it.
    pub fn strand(&self) -> &'static str {
        self.hit.strand().or(self.writer.strand).map_or(".", Strand::name)
    }

    pub fn symbol(&self, position: usize) -> char {
        self.records.symbol(self.record.start + position)
    }

    /// Sets `out` to the hit's symbols, on its strand.
    #[inline]
    pub fn copy_sequence(&self, out: &mut String) -> Result<()> {
        let (span, start) = (self.hit.span(), self.record.start);
        let symbol = |position| Ok::<_, Infallible>(self.symbol(position));
        out.clear();
        match Reading::new(&self.hit, self.record.len(), symbol) {
            Ok(Reading::Forward) => {
                self.records.copy_to(start + span.start..start + span.end, out)?
            }
            Ok(reading) => {
                out.extend(span.rev().map(|position| reading.symbol(self.symbol(position))))
            }
        }
        Ok(())
    }
}
