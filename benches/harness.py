"""Timing, memory and tables for the benchmarks of commands and of Python calls."""

from __future__ import annotations

import filecmp
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

SAGP = str(Path(sys.executable).with_name("sagp"))
SHORTEST_TIMING = 0.01

Command = Sequence[str | Path]


class Run(NamedTuple):
    seconds: float
    megabytes: float


# A child's peak memory starts from its parent's, so a small process is put in between.
MEASURE = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
with open(sys.argv[1], "w") as report:
    print(time.perf_counter() - start, usage.ru_maxrss, file=report)
sys.exit(status != 0)
"""


def run_once(command: Command, output: str) -> Run:
    with open(output, "wb") as stdout:
        measured = [sys.executable, "-S", "-c", MEASURE, "usage", *command]
        subprocess.run(measured, stdout=stdout, check=True)
    taken, peak = map(float, Path("usage").read_text().split())
    return Run(taken, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)


def race(*commands: Command, rounds: int = 5) -> list[Run]:
    """Medians, taking the commands in turn. The nth leaves its output in the file `out<n>`."""
    runs = [[run_once(c, f"out{n}") for n, c in enumerate(commands)] for _ in range(rounds)]
    return [Run(*map(statistics.median, zip(*own, strict=True))) for own in zip(*runs, strict=True)]


def same_outputs(first: int, second: int) -> bool:
    """Whether two commands of the last race wrote the same."""
    filecmp.clear_cache()
    return filecmp.cmp(f"out{first}", f"out{second}", shallow=False)


def seconds(call: Callable[[], object], clock: Callable[[], float] = time.perf_counter) -> float:
    """The time of a call. One that is too short to time well is repeated, and its least counts."""
    times: list[float] = []
    while sum(times) < SHORTEST_TIMING:
        start = clock()
        call()
        times.append(clock() - start)
    return min(times)


def race_calls(*calls: Callable[[], object], rounds: int = 7) -> list[float]:
    """Median seconds, taking the calls in turn."""
    runs = [[seconds(call) for call in calls] for _ in range(rounds)]
    return [statistics.median(own) for own in zip(*runs, strict=True)]


def count_hits(hits: Any) -> int:
    """Runs a search to its end, with no Python object for each hit."""
    return sum(map(len, hits.batches()))


def table(title: str, *columns: str) -> None:
    print(f"\n### {title}\n\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}")


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def write_fasta(path: str, records: Iterable[bytes], width: int = 60) -> None:
    with open(path, "wb") as file:
        for number, bases in enumerate(records):
            file.write(b">record%d\n" % number)
            file.writelines(bases[i : i + width] + b"\n" for i in range(0, len(bases), width))
