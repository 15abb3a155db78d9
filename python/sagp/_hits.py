"""The lazy iterators that the searches return."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar, NoReturn, TypeVar

from . import _core
from ._options import whole_number

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class _Arrays:
    """The methods that give hits as arrays, with no Python object for each."""

    __slots__ = ()
    _FIELDS: ClassVar[str]

    if TYPE_CHECKING:

        def _pack(self, limit: int) -> bytes: ...

    def to_numpy(self) -> NDArray[np.void]:
        """The remaining hits as one structured array, fit for a pandas or polars `DataFrame`."""
        return self._array(sys.maxsize)

    def batches(self, size: int = 65_536) -> Iterator[NDArray[np.void]]:
        """The remaining hits as structured arrays of `size` rows; the last may have fewer."""
        return self._batches(whole_number("size", size, 1))

    def _batches(self, size: int) -> Iterator[NDArray[np.void]]:
        while len(batch := self._array(size)):
            yield batch

    def _array(self, limit: int) -> NDArray[np.void]:
        import numpy as np

        fields = [(name, "U6" if name == "side" else "i8") for name in self._FIELDS.split()]
        dtype, rows = np.dtype(fields), bytearray()
        while (room := limit - len(rows) // dtype.itemsize) and (more := self._pack(room)):
            rows += more
        return np.frombuffer(rows, dtype)

    def __reduce__(self) -> NoReturn:
        raise TypeError("a running search cannot be pickled; send list(hits) or hits.to_numpy()")


class Hits(_core.SagpIterator, _Arrays):
    """A lazy iterator of `Sagp`."""

    __slots__ = ()
    _FIELDS = "start end pivot loop side outer gap inner type"


class Palindromes(_core.PalindromeIterator, _Arrays):
    """A lazy iterator of `Palindrome`."""

    __slots__ = ()
    _FIELDS = "start end pivot loop arm"


_Search = TypeVar("_Search", Hits, Palindromes)


def best(hits: _Search) -> _Search:
    """Narrows a search to hits that do not overlap, and returns it. It stays lazy.

    They are chosen greedily: longest arm first, then shortest span, then leftmost. The search must
    have a bounded gap.
    """
    if not isinstance(hits, Hits | Palindromes):
        wrong = type(hits).__name__
        raise TypeError(f"hits must be what find, hairpins or palindromes returned, not {wrong}")
    hits._keep_best()
    return hits
