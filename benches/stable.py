"""Stable hairpins: speed beside ViennaRNA and primer3, agreement with folding, and chance.

    python benches/stable.py GENOME.fa [GENOME.fa ...] [SECTION ...]

The sections are speed, repeats, primers, folding and chance. It needs the packages viennarna and
primer3-py. Slices and primers are cut from the first genome.
"""

from __future__ import annotations

import os
import random
import sys
import tempfile
from collections.abc import Callable, Iterable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import sagp
from harness import SAGP, count_hits, race, race_calls, row, seconds, table, write_fasta

RNA = import_module("RNA")

SEARCHES: dict[str, Callable[[Any], Any]] = {
    "`find`, mirror, `min_arm=12`, `max_gap=5`": partial(
        sagp.find, pairing="mirror", min_arm=12, max_gap=5
    ),
    "`palindromes`, Watson–Crick, `min_arm=10`, `max_loop=100`": partial(
        sagp.palindromes, pairing="watson-crick", min_arm=10, max_loop=100
    ),
    "`hairpins`": sagp.hairpins,
    "`hairpins`, `min_arm=14`": partial(sagp.hairpins, min_arm=14),
    "`hairpins`, wobble": partial(sagp.hairpins, pairing="wobble"),
    "`stable_hairpins`": sagp.stable_hairpins,
    "`stable_hairpins`, `max_energy=-15`": partial(sagp.stable_hairpins, max_energy=-15),
    "`stable_hairpins`, `max_energy=-20`": partial(sagp.stable_hairpins, max_energy=-20),
    "`stable_hairpins`, `max_energy=-25`": partial(sagp.stable_hairpins, max_energy=-25),
    "`stable_hairpins`, `max_energy=-30`": partial(sagp.stable_hairpins, max_energy=-30),
    "`stable_hairpins`, DNA": partial(sagp.stable_hairpins, molecule="dna"),
    "`terminators`": sagp.terminators,
}


def sequences(genome: Path) -> list[str]:
    return [record.sequence.upper() for record in sagp.read(genome)]


def called_bases(texts: Iterable[str]) -> int:
    return sum(len(text) - text.count("N") for text in texts)


def count(search: Callable[[str], Any], texts: Iterable[str]) -> int:
    return sum(count_hits(search(text)) for text in texts)


def slices(genome: Path, length: int) -> Iterable[str]:
    text, generator = sequences(genome)[0], random.Random(1)
    while True:
        start = generator.randrange(len(text) - length)
        if "N" not in (piece := text[start : start + length]):
            yield piece


def speed(genomes: list[Path]) -> None:
    piece, details = next(iter(slices(genomes[0], 20_000))), RNA.md(window_size=60, max_bp_span=60)
    compound = RNA.fold_compound(piece, details, RNA.OPTION_MFE | RNA.OPTION_WINDOW)
    theirs = seconds(lambda: compound.mfe_window_cb(lambda *_: None)) / len(piece)
    title = f"One thread and strand; local folding takes {1e6 * theirs:.0f} µs per base"
    table(title, "genome", "ns per base", "times faster")
    for genome in genomes:
        texts = sequences(genome)
        search = partial(count, partial(sagp.stable_hairpins, strand="+"), texts)
        ours = race_calls(search, rounds=3)[0] / called_bases(texts)
        row(genome.stem, f"{1e9 * ours:.0f}", f"{theirs / ours:,.0f}")


def repeats(genomes: list[Path]) -> None:
    columns = ("10 kb, s", "100 kb, s", "ratio", "peak MB", "`hairpins`, peak MB")
    table("Tandem repeats, both strands on one thread", "unit", *columns)
    for unit in ("GC", "GGT"):
        texts = [unit * (length // len(unit)) for length in (10**4, 10**5)]
        short, long = (seconds(partial(count, sagp.stable_hairpins, [text])) for text in texts)
        write_fasta("repeat.fa", [texts[1].encode()])
        commands = (
            [SAGP, command, "--count", "--threads", "1", "repeat.fa"]
            for command in ("stable-hairpins", "hairpins")
        )
        peaks = (f"{run.megabytes:.0f}" for run in race(*commands, rounds=1))
        row(unit, f"{short:.3f}", f"{long:.3f}", f"{long / short:.1f}", *peaks)


def primers(genomes: list[Path]) -> None:
    calc_hairpin = import_module("primer3").calc_hairpin
    oligos = dict(zip(range(100_000), slices(genomes[0], 25), strict=False))
    lines = (f"primer{number},{oligo}\n" for number, oligo in oligos.items())
    Path("primers.csv").write_text("".join(["name,sequence\n", *lines]))
    theirs = seconds(lambda: [calc_hairpin(oligo).dg for oligo in oligos.values()])
    title = f"100,000 primers on one thread; calc_hairpin takes {theirs:.1f} s"
    table(title, "whole command", "s", "times faster")
    for flags in ("--molecule dna", "--molecule dna --strand + --max-energy 0"):
        (ours,) = race([SAGP, "stable-hairpins", *flags.split(), "--threads", "1", "primers.csv"])
        row(f"`{flags}`", f"{ours.seconds:.2f}", f"{theirs / ours.seconds:.0f}")


def folding(genomes: list[Path]) -> None:
    columns = ("bases", "the same structure", "within 1 kcal/mol")
    table("The best hit and the best fold of 1,000 slices that reach -5 kcal/mol as RNA", *columns)
    details = RNA.md(dangles=0)
    for length in (20, 30, 40, 60):
        verdicts: list[tuple[bool, bool]] = []
        for piece in slices(genomes[0], length):
            structure, energy = RNA.fold_compound(piece.replace("T", "U"), details).mfe()
            if round(energy, 2) > -5:
                continue
            hits = sagp.stable_hairpins(piece, strand="+", max_energy=100)
            best = min(hits, key=lambda hit: hit.energy)
            ours = ("." * best.start + best.dot_bracket()).ljust(length, ".")
            verdicts.append((ours == structure, round(best.energy - energy, 2) <= 1))
            if len(verdicts) == 1000:
                break
        row(length, *(f"{sum(column) / 10:.0f}%" for column in zip(*verdicts, strict=True)))


def chance(genomes: list[Path]) -> None:
    table("Hits per Mb", "search", *(name for path in genomes for name in (path.stem, "shuffled")))
    real = list(map(sequences, genomes))
    sets = [texts for own in real for texts in (own, list(map(sagp.shuffled, own)))]
    for name, search in SEARCHES.items():
        rates = (1e6 * count(search, texts) / called_bases(texts) for texts in sets)
        row(name, *(f"{rate:,.{int(rate < 10)}f}" for rate in rates))


def main(words: list[str]) -> None:
    sections = {section.__name__: section for section in (speed, repeats, primers, folding, chance)}
    genomes = [Path(word).resolve() for word in words if word not in sections]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in [word for word in words if word in sections] or sections:
            sections[name](genomes)


if __name__ == "__main__":
    main(sys.argv[1:])
