"""What each shortcut gains: whole commands with it and without it, which must write the same.

    maturin develop --release --features python,switches
    python benches/shortcuts.py [GENOME.fa ...] [SHORTCUT ...]

A build with the feature `switches` turns off the shortcuts that SAGP_WITHOUT names. A shortcut
stays only if it keeps a bound, or gains 15% on a real genome. A row that names a genome is skipped
unless a file of that name is given.
"""

from __future__ import annotations

import os
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from harness import SAGP, Command, race, row, same_outputs, table, write_fasta
from sagp import _core
from texts import Text, generate, tandem

SOURCE = Path(__file__).resolve().parent.parent / "src"


class Generated(NamedTuple):
    name: str
    text: Text
    length: int


class Trial(NamedTuple):
    """`words` is the command. `text` is the name of a genome, or the text that it was made for."""

    shortcut: str
    words: str
    text: str | Generated


MUTATED_GC = Generated("(GC)n, 2% mutated", tandem(b"GC", 0.02), 10_000)
TRIALS = [
    Trial(
        "deep-sieve",
        "palindromes --pairing watson-crick --min-arm 10 --max-loop 100 --count",
        "ecoli",
    ),
    Trial("gapped-sieve", "hairpins --count", "ecoli"),
    Trial("inert-runs", "hairpins --count", "human-chrX-70mb"),
    Trial("best-clusters", "hairpins --best --count", "plasmodium"),
    Trial("sort-by-insertion", "hairpins --format bed", "plasmodium"),
    Trial("energy sieve", "stable-hairpins --count", "human-2mb"),
    Trial("nested sites", "stable-hairpins --count", MUTATED_GC),
]


def check_switches() -> None:
    """A switch that does nothing would look like a shortcut that gains nothing."""
    if b"SAGP_WITHOUT" not in Path(_core.__file__).read_bytes():
        sys.exit(f"{__doc__}\nThis sagp was built without the feature `switches`.")
    source = "".join(path.read_text("utf-8") for path in SOURCE.rglob("*.rs"))
    for trial in TRIALS:
        assert f'"{trial.shortcut}"' in source, f"no switch is named {trial.shortcut}"


def run(trial: Trial, genomes: dict[str, Path]) -> None:
    if isinstance(trial.text, Generated):
        name, path = f"{trial.text.name}, {trial.text.length // 1000:,} kb", Path("text.fa")
        write_fasta(str(path), [generate(trial.text.text, trial.text.length)])
    elif trial.text in genomes:
        name, path = trial.text, genomes[trial.text]
    else:
        return row(trial.shortcut, f"`{trial.words}`", trial.text, "skipped", "", "")
    # One thread, unless the command's own words ask for more.
    search, *flags = trial.words.split()
    command: Command = [SAGP, search, "--threads", "1", *flags, "--quiet", path]
    both = (["env", f"SAGP_WITHOUT={off}", *command] for off in ("", trial.shortcut))
    usual, without = (taken.seconds for taken in race(*both, rounds=3))
    assert same_outputs(0, 1), f"{trial.shortcut} changes the output"
    figures = f"{usual:.3f}", f"{without:.3f}", f"{without / usual:.2f}"
    return row(trial.shortcut, f"`{trial.words}`", name, *figures)


def main(words: list[str]) -> None:
    known = list(dict.fromkeys(trial.shortcut for trial in TRIALS))
    genomes = {Path(word).stem: Path(word).resolve() for word in words if word not in known}
    if not all(path.is_file() for path in genomes.values()):
        sys.exit(f"{__doc__}\nThe shortcuts are {', '.join(known)}.")
    check_switches()
    wanted = [word for word in words if word in known] or known
    table("Shortcuts", "shortcut", "command", "text", "with, s", "without, s", "without / with")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for trial in TRIALS:
            if trial.shortcut in wanted:
                run(trial, genomes)


if __name__ == "__main__":
    main(sys.argv[1:])
