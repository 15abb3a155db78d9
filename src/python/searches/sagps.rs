//! `sagp.Sagp`, and the commands `find` and `hairpins`.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyTuple, PyType};

use crate::python::Command;
use crate::python::hit::{check_room, hit_class, lengths, slices};
use crate::search::sagps::{Options, Sagp, SagpType, Side};

pub(crate) const FIND: Command = Command {
    name: "find",
    summary: "every longest single-arm-gapped palindrome, as the paper defines them",
    examples: &["--text acacabaabca", "--pairing watson-crick --count genome.fa.gz"],
    shows_sequence: false,
    defaults: || Box::new(Options::new()),
    without: &[],
};

pub(crate) const HAIRPINS: Command = Command {
    name: "hairpins",
    summary: "exact hairpins with one bulge, in DNA or RNA",
    examples: &["genome.fa.gz --best -o hairpins.bed", "--pairing wobble --format pretty rna.fa"],
    shows_sequence: true,
    defaults: || Box::new(Options::hairpins()),
    without: &["algorithm"],
};

hit_class! {
    /// A single-arm-gapped palindrome: `w g u c u' w'`, or `w u c u' g w'` if `side` is "right".
    ///
    /// Positions are 0-based. Hits sort in the order that the default algorithm yields them.
    PySagp(Sagp) as "Sagp",
    columns {
        /// Where the loop starts.
        pivot,
        /// The length of the loop, `c`.
        r#loop,
        /// The arm that holds the gap: "left" or "right".
        side,
        /// The pairs beyond the gap: the length of `w`.
        outer,
        /// The length of the gap, `g`.
        gap,
        /// The pairs between the loop and the gap: the length of `u`.
        inner,
        /// 1 if `inner` is the site's maximal radius, else 2.
        r#type,
    }

    #[new]
    fn new(
        pivot: isize,
        r#loop: isize,
        side: &str,
        outer: isize,
        gap: isize,
        inner: isize,
        r#type: u8,
    ) -> PyResult<Self> {
        let side = [Side::Left, Side::Right].into_iter().find(|known| known.name() == side);
        let kind = [SagpType::One, SagpType::Two].into_iter().find(|&known| known as u8 == r#type);
        let (
            Some(side),
            Some(kind),
            Some([pivot, loop_len, outer @ (1..), gap @ (1..), inner @ (1..)]),
        ) = (side, kind, lengths([pivot, r#loop, outer, gap, inner]))
        else {
            let message = "a hit needs side 'left' or 'right', type 1 or 2, a pivot and loop of 0 \
                           or more, and an outer, gap and inner of 1 or more";
            return Err(PyValueError::new_err(message));
        };
        check_room(pivot, outer + inner + if side == Side::Left { gap } else { 0 })?;
        Ok(Self(Sagp { pivot, loop_len, side, gap, outer, inner, kind }))
    }

    /// The paper's `(i, |w|, |g|, |u|)`.
    #[getter]
    fn quadruple(&self) -> (usize, usize, usize, usize) {
        self.0.quadruple()
    }

    /// The six parts as slices of `text`, in text order: `w g u c u' w'` or `w u c u' g w'`.
    fn parts<'py>(&self, text: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyTuple>> {
        let [w, u, u_back, w_back] = self.0.paired_ranges();
        let c = u.end..u_back.start;
        slices(text, &match self.0.side {
            Side::Left => [w.clone(), w.end..u.start, u, c, u_back, w_back],
            Side::Right => [w, u, c, u_back.clone(), u_back.end..w_back.start, w_back],
        })
    }

    fn __repr__(&self) -> String {
        let Sagp { pivot, loop_len, side, gap, outer, inner, kind } = self.0;
        let (side, kind) = (side.name(), kind as u8);
        format!(
            "Sagp(pivot={pivot}, loop={loop_len}, side='{side}', outer={outer}, gap={gap}, \
             inner={inner}, type={kind})"
        )
    }

    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyType>, Bound<'py, PyTuple>)> {
        let Sagp { pivot, loop_len, side, gap, outer, inner, kind } = self.0;
        let arguments = (pivot, loop_len, side.name(), outer, gap, inner, kind as u8);
        Ok((py.get_type::<Self>(), arguments.into_pyobject(py)?))
    }
}
