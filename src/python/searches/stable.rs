//! `sagp.StableHairpin` and `sagp.Terminator`, and their commands.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyTuple, PyType};

use crate::hit::Strand;
use crate::python::Command;
use crate::python::hit::{hit_class, lengths};
use crate::search::stable::{
    Energy, FromCost, HairpinShape, StableHairpin, StableOptions, Terminator, TerminatorOptions,
    hundredths_up_to,
};

pub(crate) const STABLE_HAIRPINS: Command = Command {
    name: "stable-hairpins",
    summary: "the hairpins of lowest free energy, with or without a bulge, in RNA or DNA",
    examples: &[
        "--max-energy -20 genome.fa.gz -o stable.bed",
        "--molecule dna --strand + --max-energy -2 primers.csv",
    ],
    shows_sequence: true,
    defaults: || Box::new(StableOptions::new()),
    without: &[],
};

pub(crate) const TERMINATORS: Command = Command {
    name: "terminators",
    summary: "the intrinsic terminators of bacteria: RNA hairpins with a tail rich in U",
    examples: &["genome.fa.gz -o terminators.bed", "--chance genome.fa.gz"],
    shows_sequence: true,
    defaults: || Box::new(TerminatorOptions::new()),
    without: &["interruption", "wobble", "loop_base", "tail"],
};

/// Defines a class with the columns of a hairpin, and then its own.
macro_rules! hairpin_class {
    ($(#[$doc:meta])* $class:ident($hit:ty) as $name:literal, columns { $($own:tt)* } $($methods:tt)*) => {
        hit_class! {
            $(#[$doc])*
            ///
            /// Positions are 0-based, in the given text on either strand. `dot_bracket` and `draw`
            /// read from 5′ to 3′ on the hit's own.
            $class($hit) as $name,
            columns {
                /// "+" for the text as given, or "-" for its reverse complement.
                strand,
                /// The free energy at 37 °C, in kcal/mol.
                energy,
                /// Where the loop starts.
                pivot,
                /// The length of the loop.
                r#loop,
                /// The length of the bulge, or 0.
                gap,
                /// The number of mismatches. `arm` counts only the pairs.
                mismatches,
                $($own)*
            }
            $($methods)*
        }
    };
}

hairpin_class! {
    /// A site's hairpin of lowest free energy.
    PyStableHairpin(StableHairpin) as "StableHairpin",
    columns {}

    #[new]
    fn new(start: isize, strand: &str, energy: f64, structure: &str) -> PyResult<Self> {
        hairpin(start, strand, energy, structure).map(Self)
    }

    fn __repr__(&self) -> String {
        format!("StableHairpin({})", keywords(&self.0))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py>> {
        Ok((py.get_type::<Self>(), arguments(&self.0).into_pyobject(py)?))
    }
}

hairpin_class! {
    /// An RNA hairpin that a tail rich in U follows. `start` and `end` leave out the tail.
    PyTerminator(Terminator) as "Terminator",
    columns {
        /// More is better.
        score,
    }

    #[new]
    fn new(start: isize, strand: &str, energy: f64, structure: &str, score: f64) -> PyResult<Self> {
        let hairpin = hairpin(start, strand, energy, structure)?;
        Ok(Self(Terminator::from_cost(hairpin, -hundredths("score", score)?)))
    }

    fn __repr__(&self) -> String {
        format!("Terminator({}, score={:?})", keywords(&self.0.hairpin), self.0.score())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py>> {
        let (start, strand, energy, structure) = arguments(&self.0.hairpin);
        let arguments = (start, strand, energy, structure, self.0.score());
        Ok((py.get_type::<Self>(), arguments.into_pyobject(py)?))
    }
}

type Reduced<'py> = (Bound<'py, PyType>, Bound<'py, PyTuple>);

fn hairpin(start: isize, strand: &str, energy: f64, structure: &str) -> PyResult<StableHairpin> {
    let strand = [Strand::Plus, Strand::Minus].into_iter().find(|known| known.name() == strand);
    let (Some([start]), Some(strand), Some(shape)) =
        (lengths([start]), strand, HairpinShape::parse(structure))
    else {
        let message = "a hairpin needs a start of 0 or more, strand '+' or '-', and a structure \
                       that the search could report, such as '((.((....))))'";
        return Err(PyValueError::new_err(message));
    };
    Ok(StableHairpin::new(start, strand, hundredths("energy", energy)?, shape))
}

fn hundredths(name: &str, value: f64) -> PyResult<Energy> {
    let message =
        || format!("{name} cannot be {value}; it is a multiple of 0.01 within 10,000 of 0");
    Some(hundredths_up_to(value))
        .filter(|&hundredths| f64::from(hundredths) / 100.0 == value)
        .ok_or_else(|| PyValueError::new_err(message()))
}

fn arguments(hairpin: &StableHairpin) -> (usize, &'static str, f64, String) {
    (hairpin.start(), hairpin.strand().name(), hairpin.energy(), hairpin.dot_bracket())
}

fn keywords(hairpin: &StableHairpin) -> String {
    let (start, strand, energy, structure) = arguments(hairpin);
    format!("start={start}, strand='{strand}', energy={energy:?}, structure='{structure}'")
}
