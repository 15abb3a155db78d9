"""Looks for cliffs: doubles each search's bounds, and gives it ten times the length of hard texts.

    python benches/sweep.py [GENOME.fa] [SEARCH ...]

It counts hits on one thread. `max_loop` and `max_gap` are doubled in the start of the genome's
first record, until the bound covers the text or reaches its limit, or a call has taken a quarter of
a second. Without a genome, only the lengths are swept; `lengths.py` describes that.
"""

from __future__ import annotations

import sys
import time
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import lengths
import sagp
from harness import count_hits, row, seconds, table

LONGEST_CALL = 0.25
ROUNDS = 5
DNA = {"pairing": "watson-crick"}
WOBBLE = {"pairing": "wobble"}


class Sweep(NamedTuple):
    search: str
    bound: str
    options: dict[str, Any]
    length: int
    first: int = 1
    limit: int = sys.maxsize


SWEEPS = [
    Sweep("palindromes", "max_loop", DNA | {"min_arm": 25}, 2 * 10**6),
    Sweep("palindromes", "max_loop", DNA | {"min_arm": 10}, 10**6),
    Sweep("palindromes", "max_loop", DNA | {"min_arm": 5}, 10**5),
    Sweep("palindromes", "max_loop", DNA | {"min_arm": 30, "max_mismatches": 2}, 10**6),
    Sweep("palindromes", "max_loop", DNA | {"min_arm": 16, "max_mismatches": 3}, 10**5),
    Sweep("palindromes", "max_loop", WOBBLE | {"min_arm": 20}, 10**5),
    Sweep("find", "max_gap", DNA, 2 * 10**5),
    Sweep("find", "max_gap", WOBBLE, 2 * 10**4),
    Sweep("find", "max_loop", DNA, 2 * 10**4),
    Sweep("find", "max_loop", DNA | {"max_gap": 5, "min_inner": 10}, 10**5),
    Sweep("hairpins", "max_gap", {}, 2 * 10**5),
    Sweep("hairpins", "max_loop", {}, 10**5, first=4),
    Sweep("stable_hairpins", "max_gap", {}, 10**5, limit=30),
    Sweep("stable_hairpins", "max_loop", {}, 10**5, first=4, limit=30),
]


def run(sweep: Sweep, text: str) -> None:
    def time_with(bound: int | None) -> float:
        options: dict[str, Any] = sweep.options | {sweep.bound: bound}
        if sweep.search == "find":
            return seconds(lambda: sagp.count(text, **options), time.process_time)
        search = getattr(sagp, sweep.search)
        return seconds(lambda: count_hits(search(text, **options)), time.process_time)

    bound, last = sweep.first, min(len(text), sweep.limit)
    times = {bound: time_with(bound)}
    while bound < last and (bound == sweep.first or times[bound] < LONGEST_CALL):
        bound = min(2 * bound, last)
        times[bound] = time_with(bound)
    # The bounds take turns, so that a slow spell of the machine does not look like a cliff.
    for _ in range(ROUNDS - 1):
        times = {value: min(least, time_with(value)) for value, least in times.items()}
    step, at = max((times[wider] / times[narrower], wider) for narrower, wider in pairwise(times))
    can_be_none = sweep.search == "palindromes" or (
        sweep.bound == "max_gap" and sweep.options.get("pairing") != "wobble"
    )
    against_none = ""
    if can_be_none and bound == len(text):
        against_none = f"{max(times.values()) / min(map(time_with, [None] * ROUNDS)):.1f}"
    row(
        f"`{sweep.search}`",
        ", ".join(f"{key}={value}" for key, value in sweep.options.items()),
        f"{len(text) // 1000:,}",
        f"`{sweep.bound}` {sweep.first}–{bound:,}",
        f"{step:.1f} at {at:,}",
        against_none,
        " ".join(f"{taken * 1e3:.3g}" for taken in times.values()),
    )


def main(words: list[str]) -> None:
    known = sorted({sweep.search for sweep in SWEEPS} | {case.search for case in lengths.CASES})
    genomes = [word for word in words if word not in known]
    if len(genomes) > 1 or not all(Path(genome).is_file() for genome in genomes):
        sys.exit(f"{__doc__}\nThe searches are {', '.join(known)}.")
    searches = [word for word in words if word in known] or known
    sweeps = [sweep for sweep in SWEEPS if sweep.search in searches]
    if genomes and sweeps:
        genome = next(iter(sagp.read(genomes[0]))).sequence
        # The first search imports NumPy, which would look like a slow call.
        count_hits(sagp.hairpins(genome[:100]))
        columns = "search", "options", "kb", "bound", "worst doubling", "slowest / no bound", "ms"
        table("Doubling the bounds", *columns)
        for sweep in sweeps:
            run(sweep, genome[: sweep.length])
    lengths.sweep(searches)


if __name__ == "__main__":
    main(sys.argv[1:])
