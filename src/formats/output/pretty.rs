//! Each hit as a caption and a drawing, for people.

use std::convert::Infallible;

use super::{Entry, Put, Row, draw};

pub(super) fn write<T: Row>(entry: &Entry<T>, out: &mut Vec<u8>) {
    out.text(entry.name);
    for (column, value) in T::COLUMNS.iter().zip(entry.hit.values().as_ref()) {
        value.write(out.text("  ").text(column).text(" "));
    }
    let symbol = |position| {
        Ok::<_, Infallible>(entry.records.symbol(entry.record_start + position).to_string())
    };
    let Ok(drawing) = draw(&entry.hit, false, symbol);
    out.text("\n").text(&drawing).text("\n\n");
}
