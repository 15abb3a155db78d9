//! How to read, and what for.

use crate::pairing::Pairing;
use crate::settings::named_choices;

named_choices! {
    /// What a file holds.
    "input_format": InputFormat {
        /// Whatever its start shows.
        Auto = "auto",
        /// FASTA, also in a dot-bracket file or at the end of a GFF3 file.
        Fasta = "fasta",
        /// FASTQ.
        Fastq = "fastq",
        /// GenBank.
        Genbank = "genbank",
        /// EMBL.
        Embl = "embl",
        /// One sequence with no header.
        Raw = "raw",
        /// One text, in which every character counts.
        Text = "text",
        /// One sequence on each line.
        Lines = "lines",
        /// Rows of names and sequences.
        Table = "table",
    }
}

named_choices! {
    /// What names a GenBank or EMBL record.
    "names": Names {
        /// The name on its first line.
        Locus = "locus",
        /// Its accession, with the version.
        Accession = "accession",
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ReadOptions {
    pub format: InputFormat,
    /// The heading, or the number from 1, of a table's column of sequences.
    pub column: Option<String>,
    pub names: Names,
    /// The search that the records are for, or None if they are only read.
    pub purpose: Option<Purpose>,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self { format: InputFormat::Auto, column: None, names: Names::Locus, purpose: None }
    }
}

impl ReadOptions {
    /// The purpose, if only nucleotides pair in it.
    pub(super) fn nucleotide_search(&self) -> Option<&Purpose> {
        self.purpose.as_ref().filter(|purpose| purpose.pairing != Pairing::Identity)
    }
}

/// The search that records are read for.
#[derive(Clone, Debug)]
pub(crate) struct Purpose {
    pub pairing: Pairing,
    pub skip_masked: bool,
    /// Whether the user can choose another pairing.
    pub has_pairing_option: bool,
    pub is_gap_unbounded_on_terminal: bool,
    /// Whether the hits go out as BED or GFF3.
    pub is_for_browser: bool,
}
