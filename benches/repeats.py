"""Inverted repeats with mismatches and at any distance: whole commands, on one thread.

    python benches/repeats.py GENOME.fa [MORE.fa ...]

The peers, iirs and Vmatch, are taken from PATH and run once, on the first genome, which should be
one record of a few megabases. Every genome is searched with wide loops.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import sagp
from harness import SAGP, Command, Run, race, row, run_once, seconds, table


def ours(genome: Path, min_arm: int, max_loop: int | None, mismatches: int = 0) -> Command:
    bounds = f"--min-arm {min_arm} --max-loop {max_loop} --max-mismatches {mismatches}".lower()
    return [SAGP, "palindromes", genome, *f"--pairing watson-crick --threads 1 {bounds}".split()]


def lines(path: str) -> int:
    with open(path, "rb") as file:
        return sum(not line.startswith((b"#", b"\n")) for line in file)


def iirs(genome: Path) -> tuple[Run, int]:
    flags = "-s ALL_SEQUENCES -m 16 -M 1000 -g 100 -x 2 -F csv -q -o found"
    run = run_once(["iirs", "-f", genome, *flags.split()], os.devnull)
    # It writes a file for one record, and a folder for several.
    files = [path for path in [Path("found"), *Path("found").rglob("*")] if path.is_file()]
    return run, sum(lines(str(path)) - 1 for path in files)


def vmatch(genome: Path) -> tuple[Run, int]:
    index = ["mkvtree", "-db", str(genome), "-indexname", "index", "-dna", "-pl", "-allout"]
    runs = run_once(index, os.devnull), run_once(["vmatch", "-p", "-l", "25", "index"], "matches")
    return Run(sum(r.seconds for r in runs), max(r.megabytes for r in runs)), lines("matches")


def peers(genome: Path) -> None:
    table(f"Peers on {genome.name}", "work", "tool", "s", "MB", "hits", "times slower than sagp")
    for work, command, peer in [
        ("arm 16, loop 100, 2 mismatches", ours(genome, 16, 100, 2), iirs),
        ("arm 25, any loop", ours(genome, 25, None), vmatch),
    ]:
        (own,) = race(command, rounds=9)
        results = {"sagp": (own, lines("out0") - 1)}
        if shutil.which(peer.__name__):
            results[peer.__name__] = peer(genome)
        else:
            row(work, peer.__name__, "skipped: it is not on PATH", "", "", "")
        for name, ((taken, megabytes), hits) in results.items():
            ratio = f"{taken / own.seconds:.0f}"
            row(work, name, f"{taken:.3f}", f"{megabytes:.0f}", f"{hits:,}", ratio)


def read_first_hit(command: Command) -> None:
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        process.stdout.readline()
        process.stdout.readline()
        process.kill()


def bounds(genome: Path, settings: list[tuple[int, int | None, int]]) -> None:
    bases = sum(len(record.sequence) for record in sagp.read(genome))
    commands = [ours(genome, *setting) for setting in settings]
    for index, (taken, megabytes) in enumerate(race(*commands, rounds=3)):
        hits, first = lines(f"out{index}") - 1, seconds(partial(read_first_hit, commands[index]))
        figures = f"{hits:,}", f"{taken:.3f}", f"{first:.2f}", f"{megabytes * 1e6 / bases:.1f}"
        row(genome.stem, *(str(value).lower() for value in settings[index]), *figures)


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    first, *others = (Path(name).resolve() for name in sys.argv[1:])
    wide: list[tuple[int, int | None, int]] = [(30, 10**4, 0), (30, 10**4, 2), (50, None, 0)]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        peers(first)
        figures = "hits", "s", "first hit, s", "peak bytes per base"
        table("Mismatches and wide loops", "genome", "arm", "loop", "mismatches", *figures)
        bounds(first, [(16, 100, 0), (16, 100, 2), (25, 10**4, 0), (25, 10**5, 0), (25, None, 0)])
        for genome in (first, *others):
            bounds(genome, wide)


if __name__ == "__main__":
    main()
