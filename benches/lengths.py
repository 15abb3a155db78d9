"""What ten times the length costs, on texts that are hard for each search. `sweep.py` runs it.

It may cost at most 20 times as much where the output grows tenfold or less. The times are processor
time on one thread. A call is stopped after `LONGEST_CALL`, so that a cliff cannot hold up the run.
It needs Linux or macOS.
"""

from __future__ import annotations

import signal
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import sagp
from harness import count_hits, row, seconds, table
from texts import Text, generate, inverted_repeat, random_dna, run_of_n, runs_of_a, tandem

LONGEST_CALL = 5.0
MAX_GROWTH = 20
# A case is timed again, up to `ROUNDS` times, while it has taken less than this in all.
PATIENCE, ROUNDS = 2.0, 5
HALF = "half the length"
DNA = {"pairing": "watson-crick"}
ANY_LOOP = {"max_loop": None, "min_arm": 30}


class Case(NamedTuple):
    """`best` among the options stands for `sagp.best`. `length` is the shorter of the two."""

    search: str
    options: dict[str, Any]
    name: str
    text: Text
    length: int


CASES = [
    Case("hairpins", {}, "random", random_dna, 10**6),
    Case("hairpins", {"max_gap": HALF}, "one inverted repeat", inverted_repeat, 10_000),
    Case("hairpins", {"max_gap": None}, "one inverted repeat", inverted_repeat, 10_000),
    Case(
        "hairpins",
        {"max_gap": 10**5, "best": True},
        "(AT)n, 2% mutated",
        tandem(b"AT", 0.02),
        30_000,
    ),
    Case("palindromes", ANY_LOOP, "a run of one base", tandem(b"A"), 20_000),
    Case(
        "palindromes", ANY_LOOP | {"pairing": "mirror"}, "84 bases around N", run_of_n(42), 30_000
    ),
    Case("palindromes", ANY_LOOP, "20 runs of one base", runs_of_a, 10_000),
    Case("count", {}, "(AACG)n", tandem(b"AACG"), 300_000),
    Case("count", DNA | {"min_loop": 3, "max_loop": 15}, "tandem of 171", tandem(171), 100_000),
    Case("count", DNA, "(AATT)n, 1% mutated", tandem(b"AATT", 0.01), 30_000),
    Case("count", {}, "tandem of 2,000", tandem(2000), 30_000),
    Case("stable_hairpins", {}, "(GC)n", tandem(b"GC"), 3_000),
    Case("stable_hairpins", {}, "(GC)n, 2% mutated", tandem(b"GC", 0.02), 3_000),
]


class Cost(NamedTuple):
    seconds: float
    hits: int


@contextmanager
def time_limit(limit: float) -> Iterator[None]:
    """Raises `TimeoutError` after so much processor time. A search answers signals as it runs."""
    end = time.process_time() + limit

    def stop(*_: object) -> None:
        if time.process_time() > end:
            raise TimeoutError

    # It looks by the wall clock, since a timer on processor time makes that clock coarse.
    signal.signal(signal.SIGALRM, stop)
    signal.setitimer(signal.ITIMER_REAL, limit, 0.1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def cost(case: Case, text: bytes) -> Cost | None:
    """None if the call had to be stopped."""
    options = {
        key: len(text) // 2 if value == HALF else value for key, value in case.options.items()
    }
    is_best, hits = options.pop("best", False), 0

    def search() -> None:
        nonlocal hits
        found = getattr(sagp, case.search)(text, **options)
        hits = (
            found if case.search == "count" else count_hits(sagp.best(found) if is_best else found)
        )

    try:
        with time_limit(LONGEST_CALL):
            taken = seconds(search, time.process_time)
    except TimeoutError:
        return None
    return Cost(taken, hits)


def measure(case: Case) -> list[str]:
    """The cells of the row: the times, their growth, the hits, their growth, and a verdict."""
    texts = [generate(case.text, length) for length in (case.length, 10 * case.length)]
    if (short := cost(case, texts[0])) is None:
        return [f"over {LONGEST_CALL * 1e3:,.0f}", "", "", "", "stopped"]
    if (long := cost(case, texts[1])) is None:
        times = f"{short.seconds * 1e3:,.1f} → over {LONGEST_CALL * 1e3:,.0f}"
        return [
            times,
            f"over {LONGEST_CALL / short.seconds:.0f}×",
            f"{short.hits:,}",
            "",
            "stopped",
        ]
    # The lengths take turns, so that a slow spell of the machine does not look like a cliff.
    for _ in range(min(ROUNDS - 1, int(PATIENCE / (short.seconds + long.seconds)))):
        short, long = (
            min(short, cost(case, texts[0]) or short),
            min(long, cost(case, texts[1]) or long),
        )
    growth, more_hits = long.seconds / short.seconds, max(long.hits, 1) / max(short.hits, 1)
    # `count` lists nothing, so its hits excuse no time.
    allowed = MAX_GROWTH * (1 if case.search == "count" else max(1, more_hits / 10))
    times = f"{short.seconds * 1e3:,.1f} → {long.seconds * 1e3:,.1f}"
    hits = f"{short.hits:,} → {long.hits:,}"
    return [times, f"{growth:.0f}×", hits, f"{more_hits:.0f}×", "cliff" if growth > allowed else ""]


def sweep(searches: Collection[str]) -> None:
    cases = [case for case in CASES if case.search in searches]
    if cases:
        figures = "ms", "time", "hits", "output", "fault"
        table("Ten times the length costs", "search", "options", "text", "kb", *figures)
    for case in cases:
        options = ", ".join(f"{key}={value}" for key, value in case.options.items())
        lengths = f"{case.length // 1000:,} → {case.length // 100:,}"
        row(f"`{case.search}`", options, case.name, lengths, *measure(case))
