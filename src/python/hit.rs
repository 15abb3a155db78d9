//! `sagp.Sagp` and `sagp.Palindrome`. They are Rust classes because making one must cost less than
//! finding it.

use std::ops::Range;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyMemoryView, PySlice, PyString, PyTuple, PyType};

use crate::formats::output;
use crate::{Palindrome, Sagp, SagpType, Side};

/// A single-arm-gapped palindrome: `w g u c u' w'`, or `w u c u' g w'` if `side` is "right".
///
/// Positions are 0-based. Hits sort in the order that the default algorithm yields them.
#[pyclass(frozen, eq, ord, hash, name = "Sagp", module = "sagp")]
#[derive(Clone, PartialEq, Eq, PartialOrd, Hash)]
pub(super) struct PySagp(pub Sagp);

#[pymethods]
impl PySagp {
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
        let lengths = lengths([pivot, r#loop, outer, gap, inner]);
        let (
            Some(side),
            Some(kind),
            Some([pivot, loop_len, outer @ (1..), gap @ (1..), inner @ (1..)]),
        ) = (side, kind, lengths)
        else {
            let message = "a hit needs side 'left' or 'right', type 1 or 2, a pivot and loop of 0 or \
                           more, and an outer, gap and inner of 1 or more";
            return Err(PyValueError::new_err(message));
        };
        check_room(pivot, outer + inner + if side == Side::Left { gap } else { 0 })?;
        Ok(Self(Sagp { pivot, loop_len, side, gap, outer, inner, kind }))
    }

    /// Where the loop starts.
    #[getter]
    fn pivot(&self) -> usize {
        self.0.pivot
    }

    /// The length of the loop, `c`.
    #[getter(r#loop)]
    fn loop_len(&self) -> usize {
        self.0.loop_len
    }

    /// The arm that holds the gap: "left" or "right".
    #[getter]
    fn side(&self) -> &'static str {
        self.0.side.name()
    }

    /// The pairs beyond the gap: the length of `w`.
    #[getter]
    fn outer(&self) -> usize {
        self.0.outer
    }

    /// The length of the gap, `g`.
    #[getter]
    fn gap(&self) -> usize {
        self.0.gap
    }

    /// The pairs between the loop and the gap: the length of `u`.
    #[getter]
    fn inner(&self) -> usize {
        self.0.inner
    }

    /// 1 if `inner` is the site's maximal radius, else 2.
    #[getter(r#type)]
    fn kind(&self) -> u8 {
        self.0.kind as u8
    }

    /// All the pairs: `inner + outer`.
    #[getter]
    fn arm(&self) -> usize {
        self.0.arm()
    }

    /// The position of the first symbol.
    #[getter]
    fn start(&self) -> usize {
        self.0.start()
    }

    /// The position after the last symbol.
    #[getter]
    fn end(&self) -> usize {
        self.0.end()
    }

    /// The paper's `(i, |w|, |g|, |u|)`.
    #[getter]
    fn quadruple(&self) -> (usize, usize, usize, usize) {
        self.0.quadruple()
    }

    /// The six parts as slices of `text`, in text order: `w g u c u' w'` or `w u c u' g w'`.
    fn parts<'py>(&self, text: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyTuple>> {
        let (symbols, [w, u, u_back, w_back]) =
            (symbols(text, self.0.end())?, self.0.paired_ranges());
        let c = u.end..u_back.start;
        let ranges = match self.0.side {
            Side::Left => [w.clone(), w.end..u.start, u, c, u_back, w_back],
            Side::Right => [w, u, c, u_back.clone(), u_back.end..w_back.start, w_back],
        };
        let slice = |range: Range<usize>| {
            symbols.get_item(PySlice::new(text.py(), range.start as isize, range.end as isize, 1))
        };
        PyTuple::new(text.py(), ranges.into_iter().map(slice).collect::<PyResult<Vec<_>>>()?)
    }

    /// The structure of `text[start:end]` in dot-bracket notation.
    fn dot_bracket(&self) -> PyResult<String> {
        let (mut structure, len) = (String::new(), self.0.end() - self.0.start());
        crate::memory::reserve_text(&mut structure, len)?;
        crate::search::sagps::hit::write_dot_bracket(&self.0.paired_ranges(), &mut structure);
        Ok(structure)
    }

    /// The two arms over each other, with their pairs marked and the gap standing out.
    fn draw(&self, text: &Bound<PyAny>) -> PyResult<String> {
        let symbols = symbols(text, self.0.end())?;
        let is_bytes = symbols.is_instance_of::<PyBytes>()
            || symbols.is_instance_of::<PyByteArray>()
            || symbols.is_instance_of::<PyMemoryView>() && symbols.getattr("itemsize")?.eq(1)?;
        let are_numbers =
            !is_bytes && !symbols.get_item(self.0.start())?.is_instance_of::<PyString>();
        output::draw(&self.0, are_numbers, |position| {
            let symbol = symbols.get_item(position)?;
            Ok(match symbol.extract::<u8>() {
                Ok(byte) if is_bytes => char::from(byte).to_string(),
                _ => symbol.str()?.to_string_lossy().into_owned(),
            })
        })
    }

    fn __repr__(&self) -> String {
        let Sagp { pivot, loop_len, side, gap, outer, inner, kind } = self.0;
        let (side, kind) = (side.name(), kind as u8);
        format!(
            "Sagp(pivot={pivot}, loop={loop_len}, side='{side}', outer={outer}, gap={gap}, inner={inner}, type={kind})"
        )
    }

    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyType>, Bound<'py, PyTuple>)> {
        let Sagp { pivot, loop_len, side, gap, outer, inner, kind } = self.0;
        Ok((
            py.get_type::<Self>(),
            (pivot, loop_len, side.name(), outer, gap, inner, kind as u8).into_pyobject(py)?,
        ))
    }
}

/// A site's maximal stem with no gap: `u c u'`. Positions are 0-based.
#[pyclass(frozen, eq, ord, hash, name = "Palindrome", module = "sagp")]
#[derive(Clone, PartialEq, Eq, PartialOrd, Hash)]
pub(super) struct PyPalindrome(pub Palindrome);

#[pymethods]
impl PyPalindrome {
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

    /// Where the loop starts.
    #[getter]
    fn pivot(&self) -> usize {
        self.0.pivot
    }

    /// The length of the loop, `c`.
    #[getter(r#loop)]
    fn loop_len(&self) -> usize {
        self.0.loop_len
    }

    /// The pairs: the length of `u`.
    #[getter]
    fn arm(&self) -> usize {
        self.0.arm
    }

    /// The position of the first symbol.
    #[getter]
    fn start(&self) -> usize {
        self.0.start()
    }

    /// The position after the last symbol.
    #[getter]
    fn end(&self) -> usize {
        self.0.end()
    }

    fn __repr__(&self) -> String {
        let Palindrome { pivot, loop_len, arm } = self.0;
        format!("Palindrome(pivot={pivot}, loop={loop_len}, arm={arm})")
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (usize, usize, usize)) {
        (py.get_type::<Self>(), (self.0.pivot, self.0.loop_len, self.0.arm))
    }
}

/// The values, if none is negative or so large that their sums could overflow.
fn lengths<const N: usize>(values: [isize; N]) -> Option<[usize; N]> {
    values
        .iter()
        .all(|value| (0..isize::MAX / 8).contains(value))
        .then(|| values.map(isize::unsigned_abs))
}

fn check_room(pivot: usize, left_arm: usize) -> PyResult<()> {
    if left_arm > pivot {
        return Err(PyValueError::new_err(format!(
            "a left arm of {left_arm} does not fit before pivot {pivot}"
        )));
    }
    Ok(())
}

/// What to index for the symbols of `text`, which must reach to `end`.
fn symbols<'py>(text: &Bound<'py, PyAny>, end: usize) -> PyResult<Bound<'py, PyAny>> {
    let sequence = text.getattr_opt("sequence")?.or(text.getattr_opt("seq")?);
    let symbols = sequence.unwrap_or_else(|| text.clone());
    match symbols.len()? {
        len if len < end => Err(PyValueError::new_err(format!(
            "the hit ends at {end}, but this text has {len} symbols; pass the text that was searched"
        ))),
        _ => Ok(symbols),
    }
}
