"""A file as a stream of blocks, which each stage of reading turns into another."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

Blocks = Iterator[bytes]


class Unreadable(Exception):
    """A stage's refusal, before the file's name is added."""


def peek(blocks: Blocks, size: int) -> tuple[bytes, Blocks]:
    """The first `size` bytes, or all if there are fewer, and the blocks as if untouched."""
    seen, seen_size = [], 0
    while seen_size < size and (block := next(blocks, None)) is not None:
        seen.append(block)
        seen_size += len(block)
    return b"".join(seen)[:size], chain(seen, blocks)
