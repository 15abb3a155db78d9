"""Looks for cliffs: doubles `max_loop` or `max_gap` of each search, and reports the worst step.

    python benches/sweep.py GENOME.fa [SEARCH ...]

It counts hits on one thread, in the start of the first record. A sweep ends when the bound covers
the text or reaches its limit, or when a call has taken a quarter of a second.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import sagp
from harness import row, table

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


def seconds(call: Callable[[], object]) -> float:
    """The least processor time of a call, which is repeated if it is short."""
    times: list[float] = []
    while sum(times) < 0.01:
        start = time.process_time()
        call()
        times.append(time.process_time() - start)
    return min(times)


def run(sweep: Sweep, text: str) -> None:
    def time_with(bound: int | None) -> float:
        options: dict[str, Any] = sweep.options | {sweep.bound: bound}
        if sweep.search == "find":
            return seconds(lambda: sagp.count(text, **options))
        return seconds(
            lambda: sum(map(len, getattr(sagp, sweep.search)(text, **options).batches()))
        )

    bound, last = sweep.first, min(len(text), sweep.limit)
    times = {bound: time_with(bound)}
    while bound < last and times[bound] < LONGEST_CALL:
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


def main() -> None:
    searches = list(dict.fromkeys(sweep.search for sweep in SWEEPS))
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(searches):
        sys.exit(f"{__doc__}\nThe searches are {', '.join(searches)}.")
    genome = next(iter(sagp.read(sys.argv[1]))).sequence
    columns = "search", "options", "kb", "bound", "worst doubling", "slowest / no bound", "ms"
    table("Doubling the bounds", *columns)
    for sweep in SWEEPS:
        if sweep.search in (sys.argv[2:] or searches):
            run(sweep, genome[: sweep.length])


if __name__ == "__main__":
    main()
