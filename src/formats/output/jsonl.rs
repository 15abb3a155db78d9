//! JSON Lines: one object for each hit, with the columns of the TSV as keys.

use super::row::Value;
use super::{Entry, Put, Row};

pub(super) fn write<T: Row>(entry: &Entry<T>, out: &mut Vec<u8>) {
    out.text("{\"record\":").text(entry.name);
    for (column, &value) in T::COLUMNS.iter().zip(entry.hit.values().as_ref()) {
        out.text(",\"").text(column).text("\":");
        match value {
            Value::Number(number) => out.number(number),
            Value::Word(word) => out.text("\"").text(word).text("\""),
        };
    }
    if let Some([sequence, structure]) = entry.details {
        out.text(",\"sequence\":").text(&quote(sequence));
        out.text(",\"structure\":\"").text(structure).text("\"");
    }
    out.text("}\n");
}

pub(super) fn quote(text: &str) -> String {
    // JSON allows these three in a string, but some readers of lines break at them.
    let quoted = serde_json::Value::from(text).to_string();
    if quoted.is_ascii() {
        return quoted;
    }
    quoted
        .replace('\u{85}', r"\u0085")
        .replace('\u{2028}', r"\u2028")
        .replace('\u{2029}', r"\u2029")
}
