"""Generated DNA for the benchmarks. Each function takes a length, and draws from `random`."""

from __future__ import annotations

import random
from collections.abc import Callable

Text = Callable[[int], bytes]


def random_dna(length: int) -> bytes:
    pieces = (random.randbytes(min(10**7, length - done)) for done in range(0, length, 10**7))
    return b"".join(pieces).translate(b"ACGT" * 64)


def reverse_complement(bases: bytes) -> bytes:
    return bases[::-1].translate(bytes.maketrans(b"ACGT", b"TGCA"))


def inverted_repeat(length: int) -> bytes:
    """One perfect stem."""
    arm = random_dna(length // 2)
    return arm + reverse_complement(arm)


def run_of_n(flank: int) -> Text:
    """So many N, between two flanks of random bases."""
    return lambda length: random_dna(flank) + b"N" * length + random_dna(flank)


def runs_of_a(length: int) -> bytes:
    """Twenty runs of one length."""
    return (b"A" * (length // 20 - 1) + b"C") * 20


def with_n(unit: bytes) -> Text:
    """Repeats of a unit, in which one base in 50 is an N."""
    return lambda length: bytes(
        ord("N") if random.random() < 0.02 else base for base in tandem(unit)(length)
    )


def hairpin_tandem(length: int) -> bytes:
    """Repeats of a unit that holds both arms of a hairpin."""
    arm = random_dna(40)
    return tandem(arm + random_dna(60) + reverse_complement(arm) + random_dna(70))(length)


def tandem(unit: bytes | int, mutated: float = 0) -> Text:
    """Repeats of a unit, or of so many random bases. A share of the bases is then changed."""

    def text(length: int) -> bytes:
        copy = random_dna(unit) if isinstance(unit, int) else unit
        bases = bytearray((copy * (length // len(copy) + 1))[:length])
        for position in random.sample(range(length), round(mutated * length)):
            bases[position] = random.choice(b"ACGT".replace(bases[position : position + 1], b""))
        return bytes(bases)

    return text


def generate(text: Text, length: int) -> bytes:
    """The same bases in every run."""
    random.seed(1)
    return text(length)
