//! Hits as the rows of a structured array. They are written once, and NumPy uses them in place.

use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::search::{Cell, Column, Hit};
use crate::stream::Stream;
use crate::{Result, memory};

/// What `numpy.asarray` makes an array of. The array keeps it alive, and nothing here touches the
/// rows again.
#[pyclass(frozen, module = "sagp._core")]
pub(crate) struct Table {
    columns: &'static [Column],
    words: Vec<u64>,
    address: usize,
}

/// The most 8-byte words in the row of any search.
const MAX_ROW_LEN: usize = 12;

/// The 8-byte words in a field. A letter has four bytes.
#[inline(always)]
fn width(column: &Column) -> usize {
    match column.dtype.as_bytes() {
        [b'U', letters] => usize::from(letters - b'0') / 2,
        _ => 1,
    }
}

impl Table {
    /// The next hits of `stream`, up to `limit`, with their first `columns`.
    pub fn collect<T: Hit>(stream: &mut Stream<T>, columns: usize, limit: usize) -> Result<Self> {
        let row_len: usize = T::COLUMNS[..columns].iter().map(width).sum();
        let (mut words, mut rows, begun_at) = (Vec::new(), 0, stream.progress());
        let mut fill = |stream: &mut Stream<T>| {
            while rows < limit && !stream.refill()?.is_empty() {
                let count = stream.ready().len().min(limit - rows);
                rows += count;
                if words.capacity() < rows * row_len + MAX_ROW_LEN {
                    let share = (stream.progress() - begun_at) / (1.0 - begun_at);
                    let mut roomier = memory::with_capacity(
                        room_for(rows, share).min(limit) * row_len + MAX_ROW_LEN,
                    )?;
                    roomier.extend_from_slice(&words);
                    words = roomier;
                }
                stream.ready()[..count].iter().for_each(|hit| put_row(hit, row_len, &mut words));
                stream.consume(count);
            }
            Ok(())
        };
        // Few rows are not worth starting the threads for.
        if limit < 1 << 12 { fill(stream) } else { stream.with_workers(fill) }?;
        words.shrink_to_fit();
        Ok(Self {
            columns: &T::COLUMNS[..columns],
            address: words.as_mut_ptr().expose_provenance(),
            words,
        })
    }
}

/// The rows to expect, when `share` of the text has given `rows`. Room that is not used costs nothing.
fn room_for(rows: usize, share: f64) -> usize {
    ((1.25 * rows as f64 / share) as usize).clamp(rows + rows / 2, 64 * rows)
}

/// Appends the first `row_len` words of the hit's row. Writing all is quicker than choosing.
#[inline(always)]
fn put_row<T: Hit>(hit: &T, row_len: usize, words: &mut Vec<u64>) {
    let (mut row, mut len) = ([0; MAX_ROW_LEN], 0);
    hit.cells(
        #[inline(always)]
        |index, cell| {
            let field = &mut row[len..len + width(&T::COLUMNS[index])];
            len += field.len();
            match cell {
                Cell::Number(number) => field[0] = number as u64,
                Cell::Hundredths(hundredths) => {
                    field[0] = (f64::from(hundredths) / 100.0).to_bits()
                }
                Cell::Word(word) => {
                    let letter = |place: usize| {
                        word.as_bytes().get(place).map_or(0, |&byte| u32::from(byte))
                    };
                    for (pair, letters) in field.iter_mut().enumerate() {
                        *letters = bytemuck::cast([letter(2 * pair), letter(2 * pair + 1)]);
                    }
                }
            }
        },
    );
    let end = words.len() + row_len;
    words.extend_from_slice(&row[..len]);
    words.truncate(end);
}

#[pymethods]
impl Table {
    #[getter]
    fn __array_interface__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (interface, row_len) = (PyDict::new(py), self.columns.iter().map(width).sum::<usize>());
        let fields = Vec::from_iter(self.columns.iter().map(|column| (column.name, column.dtype)));
        interface.set_item("version", 3)?;
        interface.set_item("shape", (self.words.len() / row_len,))?;
        interface.set_item("typestr", format!("|V{}", 8 * row_len))?;
        interface.set_item("descr", fields)?;
        interface.set_item("data", (self.address, false))?;
        Ok(interface)
    }
}
