//! `sagp.Palindrome`, and the command `palindromes`.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyTuple, PyType};

use crate::python::Command;
use crate::python::hit::{check_room, hit_class, lengths, slices};
use crate::{Palindrome, PalindromeOptions};

pub(crate) const PALINDROMES: Command = Command {
    name: "palindromes",
    summary: "stems with no bulge (u c u'): inverted and mirror repeats, restriction sites",
    examples: &["--pairing watson-crick --min-arm 10 --max-loop 100 genome.fa"],
    shows_sequence: false,
    defaults: || Box::new(PalindromeOptions::new()),
    without: &[],
};

hit_class! {
    /// A site's maximal stem with no gap: `u c u'`. Positions are 0-based.
    PyPalindrome(Palindrome) as "Palindrome",
    columns {
        /// Where the loop starts.
        pivot,
        /// The length of the loop, `c`.
        r#loop,
    }

    #[new]
    fn new(pivot: isize, r#loop: isize, arm: isize) -> PyResult<Self> {
        let Some([pivot, loop_len, arm @ (1..)]) = lengths([pivot, r#loop, arm]) else {
            let message =
                "a palindrome needs a pivot and loop of 0 or more, and an arm of 1 or more";
            return Err(PyValueError::new_err(message));
        };
        check_room(pivot, arm)?;
        Ok(Self(Palindrome { pivot, loop_len, arm }))
    }

    /// The three parts as slices of `text`: `u c u'`.
    fn parts<'py>(&self, text: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyTuple>> {
        let (pivot, after_loop) = (self.0.pivot, self.0.pivot + self.0.loop_len);
        slices(text, &[self.0.start()..pivot, pivot..after_loop, after_loop..self.0.end()])
    }

    fn __repr__(&self) -> String {
        let Palindrome { pivot, loop_len, arm } = self.0;
        format!("Palindrome(pivot={pivot}, loop={loop_len}, arm={arm})")
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (usize, usize, usize)) {
        (py.get_type::<Self>(), (self.0.pivot, self.0.loop_len, self.0.arm))
    }
}
