//! Tab-separated values with one header line.

use std::borrow::Cow;

use super::{Entry, Put, Row};

pub(super) fn header<T: Row>(with_sequence: bool) -> String {
    let details = if with_sequence { "\tsequence\tstructure" } else { "" };
    format!("record\t{}{details}\n", T::COLUMNS.join("\t"))
}

#[inline]
pub(super) fn write<T: Row>(entry: &Entry<T>, out: &mut Vec<u8>) {
    out.text(entry.name);
    for value in entry.hit.values().as_ref() {
        value.write(out.text("\t"));
    }
    if let Some([sequence, structure]) = entry.details {
        out.text("\t").text(&escape(sequence)).text("\t").text(structure);
    }
    out.text("\n");
}

/// Escapes by backslash, which also keeps a spreadsheet from running the text as a formula.
pub(super) fn escape(text: &str) -> Cow<'_, str> {
    let mut text = Cow::Borrowed(text);
    if text.bytes().any(|byte| matches!(byte, b'\\' | b'\t' | b'\n' | b'\r')) {
        text = text
            .replace('\\', r"\\")
            .replace('\t', r"\t")
            .replace('\n', r"\n")
            .replace('\r', r"\r")
            .into();
    }
    if text.starts_with(['=', '+', '-', '@']) { format!(r"\{text}").into() } else { text }
}
