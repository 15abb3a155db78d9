"""The search for stems with no gap."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._core import Palindrome
from ._hits import Stream
from ._search import Pairing, prepare

if TYPE_CHECKING:
    from ._text import Text


class Palindromes(Stream[Palindrome]):
    """A lazy iterator of `Palindrome`."""

    __slots__ = ()


def palindromes(
    text: Text,
    *,
    pairing: Pairing = "identity",
    min_loop: int = 0,
    max_loop: int = 0,
    min_arm: int = 1,
    threads: int = 1,
    skip_masked: bool = False,
) -> Palindromes:
    """Lazily finds each site's maximal stem with no gap, `u c u'`, by pivot and then loop."""
    return Palindromes(*prepare("palindromes", **locals()))
