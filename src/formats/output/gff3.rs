//! GFF3: one feature for each hit, 1-based and inclusive.

use super::{Entry, Put, Row, percent_encode};
use crate::Pairing;

pub(super) const HEADER: &str = "##gff-version 3\n";

pub(super) fn write<T: Row>(entry: &Entry<T>, pairing: Pairing, out: &mut Vec<u8>) {
    let (hit, span) = (entry.hit, entry.hit.span());
    // The Sequence Ontology has no term for a mirror repeat.
    let kind = match (pairing, hit.paired().as_ref().len()) {
        (Pairing::WatsonCrick, 2) => "inverted_repeat",
        (Pairing::WatsonCrick | Pairing::Wobble, _) => "stem_loop",
        (Pairing::Mirror | Pairing::Identity, _) => "repeat_region",
    };
    out.text(entry.name)
        .text("\tsagp\t")
        .text(kind)
        .text("\t")
        .number(span.start + 1)
        .text("\t")
        .number(span.end);
    out.text("\t").number(hit.arm()).text("\t.\t.");
    let mut separator = "\t";
    for (column, value) in T::COLUMNS.iter().zip(hit.values().as_ref()).skip(2) {
        value.write(out.text(separator).text(column).text("="));
        separator = ";";
    }
    if let Some([sequence, structure]) = entry.details {
        let sequence =
            percent_encode(sequence, |symbol| !symbol.is_control() && !"%;=&, ".contains(symbol));
        out.text(";sequence=").text(&sequence).text(";structure=").text(structure);
    }
    out.text("\n");
}

pub(super) fn escape_name(name: &str) -> String {
    percent_encode(name, |symbol| symbol.is_ascii_alphanumeric() || ".:^*$@!+_?-|".contains(symbol))
}
