"""Find the longest single-arm-gapped palindromes of a text: hairpins with a bulge.

>>> import sagp
>>> [hit.quadruple for hit in sagp.find("acacabaabca")]
[(7, 2, 1, 2), (7, 2, 3, 2)]
"""

from ._core import VERSION as _VERSION
from ._core import Palindrome, Sagp
from ._hits import Hits, Palindromes, best
from ._input import read
from ._plot import plot
from ._record import FormatError, Record
from ._search import count, find, hairpins, palindromes

__version__: str = _VERSION

__all__ = [
    "FormatError",
    "Hits",
    "Palindrome",
    "Palindromes",
    "Record",
    "Sagp",
    "best",
    "count",
    "find",
    "hairpins",
    "palindromes",
    "plot",
    "read",
]
