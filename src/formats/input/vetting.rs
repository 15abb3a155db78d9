//! Looks at records for what does not suit their search.

use super::notes::{Notes, shortened};
use super::parsers::residues::looks_like_nucleotides;
use super::{Parsed, Purpose, ReadOptions, Records, Sequence, refuse};
use crate::Pairing;
use crate::message::{Part, message};

const LONG_RECORD: usize = 10_000;

pub(super) struct Vetting(Option<Purpose>);

impl Vetting {
    pub fn new(options: &ReadOptions) -> Self {
        Self(options.purpose.clone())
    }

    pub fn check(&mut self, records: &Records, notes: &mut Notes) -> Parsed {
        let Some(purpose) = &mut self.0 else { return Ok(()) };
        let foreign = (0..records.len()).find(|&index| is_foreign(records, index));
        if let Some(index) = foreign.filter(|_| purpose.pairing != Pairing::Identity) {
            let what = "looks like protein or prose, not nucleotides";
            return refuse_record(&records.header(index).0, what, purpose);
        }
        let is_upper = |position| records.symbol(position).is_ascii_uppercase();
        if purpose.skip_masked && records.symbols() > 0 && !(0..records.symbols()).any(is_upper) {
            purpose.skip_masked = false;
            notes.add(message![
                "it has records all in lower case, where ",
                Part::Option("skip_masked"),
                " pairs nothing"
            ]);
        }
        let is_long = |index| records.range(index).len() >= LONG_RECORD;
        if purpose.is_gap_unbounded_on_terminal
            && records.is_sequence()
            && foreign.is_none()
            && (0..records.len()).any(is_long)
        {
            purpose.is_gap_unbounded_on_terminal = false;
            notes.add(message![
                "without ",
                Part::Option("max_gap"),
                ", a gap may span the whole record; for hairpins with a bulge, use 'sagp hairpins'"
            ]);
        }
        Ok(())
    }
}

fn is_foreign(records: &Records, index: usize) -> bool {
    match &records.sequence {
        Sequence::Ascii(bytes) => !looks_like_nucleotides(&bytes[records.range(index)]),
        Sequence::Chars(chars) => {
            let narrow = |&symbol: &char| {
                if symbol.is_alphabetic() && !symbol.is_ascii() { b'Z' } else { symbol as u8 }
            };
            !looks_like_nucleotides(&Vec::from_iter(chars.iter().take(1 << 12).map(narrow)))
        }
    }
}

/// Refuses a record that is no nucleotides, under a pairing that needs them.
pub(super) fn refuse_record<T>(name: &str, what: &str, purpose: &Purpose) -> Parsed<T> {
    let mut cause = message![format!("record '{}' {what}, and ", shortened(name))];
    cause.0.extend(if purpose.has_pairing_option {
        let (pairing, identity) = (purpose.pairing.name(), Part::Setting("pairing", "identity"));
        message![
            "under ",
            Part::Setting("pairing", pairing),
            " only nucleotides pair; try ",
            identity
        ]
        .0
    } else {
        message!["only nucleotides pair"].0
    });
    refuse(cause)
}
