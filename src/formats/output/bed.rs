//! BED12, with the parts that pair as blocks.

use super::{Entry, Put, Row, percent_encode};

const MAX_SCORE: usize = 1000;

pub(super) fn write<T: Row>(entry: &Entry<T>, out: &mut Vec<u8>) {
    let (hit, span) = (entry.hit, entry.hit.span());
    out.text(entry.name).text("\t").number(span.start).text("\t").number(span.end);
    let mut separator = "\t";
    for (column, value) in T::COLUMNS.iter().zip(hit.values().as_ref()).skip(3) {
        value.write(out.text(separator).text(column).text(":"));
        separator = ",";
    }
    out.text("\t").number(hit.arm().min(MAX_SCORE)).text("\t.\t");
    let paired = hit.paired();
    let blocks = paired.as_ref();
    out.number(span.start).text("\t").number(span.end).text("\t0\t").number(blocks.len());
    for (index, block) in blocks.iter().enumerate() {
        out.text(if index == 0 { "\t" } else { "," }).number(block.len());
    }
    for (index, block) in blocks.iter().enumerate() {
        out.text(if index == 0 { "\t" } else { "," }).number(block.start - span.start);
    }
    out.text("\n");
}

/// BED has no escapes, and a name must match its FASTA file's. So only what would break the row,
/// or make readers skip it as a header, is percent-encoded.
pub(super) fn escape(name: &str) -> String {
    let is_header = name.starts_with('#')
        || ["track", "browser"].iter().any(|word| name.eq_ignore_ascii_case(word));
    let (first, rest) = name.split_at(usize::from(is_header));
    percent_encode(first, |_| false)
        + &percent_encode(rest, |symbol| !symbol.is_control() && !symbol.is_whitespace())
}
