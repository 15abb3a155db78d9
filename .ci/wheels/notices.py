"""Rewrites the crates' part of `docs/notices.txt` from `Cargo.lock` and the crates' own files."""

import json
import re
import subprocess
from collections import defaultdict
from pathlib import Path

from targets import ROOT, TARGETS

NOTICES = ROOT / "docs/notices.txt"
_BORDER = "Everything below is made from Cargo.lock by `make notices`.\n"
_RULE = "-" * 80

_LICENCE_FILE = re.compile(r"(?i)(un)?licen[cs]e.*|copying.*|copyright.*|notice.*")

# The C libraries inside crates. zstd may be had under the GPL too, which we do not choose.
_BUNDLED = {"zstd-sys": ["zstd/LICENSE"], "liblzma-sys": ["xz/COPYING", "xz/COPYING.0BSD"]}
_WITHOUT_C = {"pyo3", "pyo3-ffi"}


def current_notices() -> str:
    """What the file should hold."""
    by_hand, border, _ = NOTICES.read_text("utf-8").partition(_BORDER)
    if not border:
        raise ValueError(f"{NOTICES} has lost the line {_BORDER!r}")
    linked = _linked_crates()
    lines, users = [], defaultdict(list)
    packages = json.loads(_cargo("metadata", "--format-version=1"))["packages"]
    for crate in sorted(packages, key=lambda crate: (crate["name"], crate["version"])):
        name, version = crate["name"], crate["version"]
        if (name, f"v{version}") not in linked or crate["source"] is None:
            continue
        if crate["links"] and name not in {*_BUNDLED, *_WITHOUT_C}:
            raise ValueError(f"{name} may hold a C library; list its licence in {__file__}")
        lines.append(f"{name} {version}: {crate['license']}")
        folder = Path(crate["manifest_path"]).parent
        for file in _licence_files(folder) + _BUNDLED.get(name, []):
            users[_tidied((folder / file).read_text("utf-8"))].append(f"{name}: {file}")
    for text, files in users.items():
        lines += ["", _RULE, *files, _RULE, "", text]
    return "\n".join([by_hand + border, *lines, ""])


def _linked_crates() -> set[tuple[str, ...]]:
    """Those whose code can be in some wheel. Macros and build scripts leave none of theirs."""
    platforms = [f"--target={target.triple}" for target in TARGETS.values()]
    tree = _cargo("tree", "--edges=normal,no-proc-macro", "--prefix=none", *platforms)
    return {tuple(line.split()[:2]) for line in tree.splitlines()}


def _cargo(*words: str) -> str:
    command = ["cargo", *words, "--locked", "--quiet", "--features=python"]
    return subprocess.check_output(command, cwd=ROOT, encoding="utf-8")


def _licence_files(folder: Path) -> list[str]:
    names = sorted(file.name for file in folder.iterdir() if _LICENCE_FILE.fullmatch(file.name))
    if not names:
        raise ValueError(f"{folder.name} ships no licence file")
    return names


def _tidied(text: str) -> str:
    """Copies of a licence that differ only in their margins are then printed once."""
    return "\n".join(line.strip() for line in text.strip().splitlines())


if __name__ == "__main__":
    NOTICES.write_text(current_notices(), "utf-8", newline="\n")
