"""Shuffled texts, which show what a search finds by chance."""

from __future__ import annotations

import copy
import operator
import sys
from array import array
from typing import TYPE_CHECKING, Any, TypeVar, cast

from . import _core
from ._record import Record
from ._text import _is_biopython, convert

if TYPE_CHECKING:
    from ._text import Text

_Text = TypeVar("_Text", bound="Text")

_BASES = list(b"ACGTUacgtu")


def shuffled(text: _Text, seed: int = 0) -> _Text:
    """A text of the same length and kind, in which each window of 1,000 bases keeps its count of
    each pair of neighbouring bases.

    Other symbols and letter case stay in place. The same seed gives the same text in every release.
    """
    if isinstance(seed, bool) or not hasattr(seed, "__index__"):
        raise TypeError(f"seed must be an int, not {type(seed).__name__}")
    if not 0 <= seed < 2**64:
        raise ValueError(f"seed cannot be {seed}; set it to between 0 and 2**64 - 1")
    return cast(_Text, _shuffled(text, operator.index(seed)))


def _shuffled(text: Any, seed: int) -> object:
    if isinstance(text, Record):
        return text._replace(sequence=shuffled(text.sequence, seed))
    if _is_biopython(text, "SeqRecord", "SeqRecord"):
        record = copy.deepcopy(text)
        record.seq = _shuffled(text.seq, seed)
        return record
    if isinstance(text, str) and text.isascii():
        return _core.shuffled(text.encode(), seed).decode()
    if isinstance(text, str):
        encoding = f"utf-32-{sys.byteorder[0]}e"
        wide = memoryview(text.encode(encoding, "surrogatepass")).cast("I")
        return str(_shuffled_codes(wide, seed).data, encoding, "surrogatepass")
    if isinstance(text, bytes | bytearray) or _is_biopython(text, "Seq", "Seq", "MutableSeq"):
        return type(text)(_core.shuffled(bytes(text), seed))
    # What no search would accept is refused in the same words.
    convert(text, _core.Plan("hairpins", {}))
    return _like(text, _shuffled_codes(text, seed))


def _shuffled_codes(text: Any, seed: int) -> Any:
    """A NumPy array of the integers, in which those that are the codes of bases are shuffled."""
    import numpy as np

    try:
        codes = np.array(memoryview(text))
    except (TypeError, ValueError):
        codes = np.array([operator.index(code) for code in text], dtype=object)
    numbers = codes.view(np.uint8) if codes.dtype.kind == "S" else codes
    is_base = np.isin(numbers, _BASES)
    bases = np.where(is_base, numbers, 0).astype(np.uint8).tobytes()
    numbers[is_base] = np.frombuffer(_core.shuffled(bases, seed), np.uint8)[is_base]
    return codes


def _like(text: Any, codes: Any) -> object:
    """`codes` as the kind of `text`, or the nearest that can be made."""
    import numpy as np

    if isinstance(text, array):
        return array(text.typecode, codes.tobytes())
    if isinstance(text, memoryview):
        return codes.data
    if hasattr(text, "__array__"):
        return codes.astype(np.asarray(text).dtype, copy=False)
    if codes.dtype != object:
        return codes.tobytes() if codes.itemsize == 1 else codes
    return tuple(codes) if isinstance(text, tuple) else codes.tolist()
