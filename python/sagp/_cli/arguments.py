"""The flags, and what they ask for. Each keyword of a search is a flag with the same default."""

from __future__ import annotations

import argparse
import os
import re
import sys
from typing import Any, NamedTuple, get_args

from .. import _core, _search
from .._input import InputFormat
from .._options import CHOICES, checked
from .destination import is_an_input

_SKETCH = """\
  gap on the left:    w  g  u  c  u' w'       c: loop    g: gap (the bulge)
  gap on the right:   w  u  c  u' g  w'       u: inner   w: outer   arm: u and w
"""

_COMMANDS = {
    "find": (
        "every longest single-arm-gapped palindrome, as the paper defines them",
        "sagp find --text acacabaabca",
        "sagp find --pairing watson-crick --count genome.fa.gz",
    ),
    "hairpins": (
        "hairpins with a bulge in DNA or RNA",
        "sagp hairpins genome.fa.gz --best -o hairpins.bed",
        "sagp hairpins --pairing wobble --format pretty rna.fa",
    ),
    "palindromes": (
        "stems with no bulge (u c u'): inverted and mirror repeats",
        "sagp palindromes --pairing watson-crick --min-arm 10 --max-loop 100 genome.fa",
    ),
}

_OPTION_HELP = {
    "pairing": "which symbols pair",
    "side": "the arm that holds the gap",
    "min_loop": "the shortest loop",
    "max_loop": "the longest loop",
    "max_gap": "the longest gap, or none",
    "min_inner": "the fewest pairs between loop and gap",
    "min_outer": "the fewest pairs beyond the gap",
    "min_arm": "the fewest pairs in all",
    "gaps": "which to report of hits that differ only in their gap",
    "algorithm": "auto is the fastest; the others are the paper's",
    "threads": "how many threads may work",
    "skip_masked": "make lower-case bases pair with nothing",
}

_FORMATS = ("tsv", "bed", "gff3", "jsonl", "pretty")
_EXTENSIONS = {f".{name}": name for name in _FORMATS} | {
    ".bed12": "bed",
    ".gff": "gff3",
    ".ndjson": "jsonl",
}


class Request(NamedTuple):
    """A checked command line."""

    report: _core.Report
    options: dict[str, Any]
    files: list[str]
    text: str | None
    input_format: InputFormat
    output: str | None
    count_only: bool
    quiet: bool


def parse(words: list[str]) -> Request:
    """Exits with code 2 on bad usage."""
    top, commands = _parsers()
    if not words or words[0] not in commands:
        top.parse_args(words)
        top.error("the command must come first")
    parser = commands[words[0]]
    # The intermixed parser lets flags stand between files, but mishandles "--".
    read_flags = parser.parse_args if "--" in words else parser.parse_intermixed_args
    args = read_flags(words[1:])
    if args.text is not None and args.files:
        parser.error("give files or --text, not both")
    if args.text is None and not args.files:
        if sys.stdin is None or sys.stdin.isatty():
            parser.error("give a FILE, - for standard input, or --text")
        args.files = ["-"]
    if is_an_input(args.output, args.files):
        parser.error("the output is also an input, which would be overwritten; choose another")
    given = {name: value for name, value in vars(args).items() if name in _OPTION_HELP}
    try:
        options = checked(**given)
        report = _core.Report(
            _plan(words[0], options),
            format=None if args.count else args.format or _format_of(args.output or ""),
            with_sequence=args.sequence,
            best=args.best,
        )
        if (args.output or "").lower().endswith((".bgz", ".bz2", ".xz", ".zst", ".zip")):
            raise ValueError("-o compresses to .gz only; pipe the output to another compressor")
    except ValueError as error:
        parser.error(with_flags(str(error)))
    return Request(
        report,
        options,
        args.files,
        args.text,
        args.input_format,
        args.output,
        args.count,
        args.quiet,
    )


def with_flags(message: str) -> str:
    """Spells the options in one of the library's messages as flags."""
    names = "|".join([*_OPTION_HELP, "^best"])
    # In "huge gaps would", the word is not the option.
    return re.sub(rf"\b({names})\b(?! would)", lambda name: _flag(name[0]), message)


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _plan(command: str, options: dict[str, Any]) -> _core.Plan:
    if command == "palindromes":
        return _core.Plan.palindromes(**options)
    return _core.Plan.sagps(**{"algorithm": "auto", **options})


def _format_of(path: str) -> str:
    return _EXTENSIONS.get(os.path.splitext(path.lower().removesuffix(".gz"))[1], "tsv")


def _available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _gap(word: str) -> int | None:
    try:
        return None if word.lower() == "none" else int(word)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{word!r} is neither a whole number nor none") from None


def _parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    def settings(summary: str, examples: list[str]) -> dict[str, Any]:
        return {
            "description": f"Find {summary}.\n\n{_SKETCH}",
            "epilog": "\n  ".join(["examples:", *examples]),
            "formatter_class": argparse.RawDescriptionHelpFormatter,
            # An abbreviation would break when a later flag shares its start.
            "allow_abbrev": False,
        }

    first_examples = [example for _, example, *_ in _COMMANDS.values()]
    top = argparse.ArgumentParser(
        "sagp", **settings("palindromes with one gap in one arm", first_examples)
    )
    top.add_argument("--version", action="version", version=f"sagp {_core.VERSION}")
    subparsers = top.add_subparsers(title="commands", metavar="COMMAND", required=True)
    commands = {}
    for name, (summary, *examples) in _COMMANDS.items():
        usage = f"sagp {name} [FILE ... | --text TEXT] [options]"
        parser = subparsers.add_parser(
            name, help=summary, usage=usage, **settings(summary, examples)
        )
        _add_input_flags(parser)
        _add_search_flags(parser, getattr(_search, name).__kwdefaults__)
        _add_output_flags(parser, with_sequence=name == "hairpins")
        commands[name] = parser
    return top, commands


def _add_input_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("input").add_argument
    add(
        "files",
        nargs="*",
        metavar="FILE",
        help="FASTA, FASTQ, GenBank, EMBL, bare sequence or text, packed or not; - is stdin",
    )
    add("--text", help="search this text instead")
    add(
        "--input-format",
        choices=get_args(InputFormat),
        default="auto",
        help="raw is a bare sequence (default: auto, from the content)",
    )


def _add_search_flags(parser: argparse.ArgumentParser, defaults: dict[str, Any]) -> None:
    add = parser.add_argument_group("search").add_argument
    for name, default in (defaults | {"threads": _available_cores()}).items():
        kind: dict[str, Any] = {"type": _gap if name == "max_gap" else int, "metavar": "N"}
        if name in CHOICES:
            kind = {"choices": get_args(CHOICES[name])}
        elif name == "skip_masked":
            kind = {"action": "store_true"}
        shown = "off" if default is False else str(default).lower()
        add(_flag(name), default=default, help=f"{_OPTION_HELP[name]} (default: {shown})", **kind)
    add(
        "--best",
        action="store_true",
        help="keep hits that do not overlap, longest arm first; needs a bounded gap",
    )


def _add_output_flags(parser: argparse.ArgumentParser, with_sequence: bool) -> None:
    add = parser.add_argument_group("output").add_argument
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="write here; .gz compresses (default: standard output)",
    )
    add("--format", choices=_FORMATS, help="(default: from the extension of -o, else tsv)")
    add(
        "--sequence",
        action=argparse.BooleanOptionalAction,
        default=with_sequence,
        help=f"add each hit's sequence and structure (default: {'on' if with_sequence else 'off'})",
    )
    add("--count", action="store_true", help="print only the number of hits")
    add("-q", "--quiet", action="store_true", help="show no progress, notes or closing line")
