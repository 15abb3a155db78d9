"""Tells a file's format from its start."""

from __future__ import annotations

from itertools import takewhile

from .. import _core

HEAD_SIZE = 1 << 16

# A title is short, and what follows it must bear the format out: prose can have a '>' line too.
_MAX_TITLE_LINES = 20

_COMMENTS = (b";", b"#", b"!")
_SPACING = b"0123456789 \t\x1a\xc2\xa0"
_BASES = b"ACGTUN"
_AMBIGUOUS = b"RYSWKMBDHVX-.*"


def detect(head: bytes) -> str:
    """The name of a parser, or "text"."""
    if head.startswith(b">"):
        return "fasta"
    stripped = (line.strip() for line in head.splitlines())
    lines = [line for line in stripped if line and not line.startswith(_COMMENTS)]
    if not lines:
        # Blanks are an empty file, and so many comments can only lead up to records.
        return "text" if head.strip() and len(head) < HEAD_SIZE else "fasta"
    for index in range(min(len(lines), _MAX_TITLE_LINES + 1)):
        if found := _format_starting(lines[index:], is_first=index == 0):
            return found
    return "raw" if _is_bare(lines) else "text"


def _format_starting(lines: list[bytes], is_first: bool) -> str | None:
    line, words = lines[0], lines[0].split()
    if line.startswith(b">"):
        body = next((later for later in lines if not later.startswith(b">")), b"")
        return "fasta" if is_first or _is_residues(body) else None
    if line.startswith(b"@"):
        has_separator = any(later.startswith(b"+") for later in lines[1:3])
        is_read = len(lines) > 1 and _is_nucleotides(lines[1])
        return "fastq" if has_separator or is_read or (is_first and len(lines) == 1) else None
    if words[0] == b"LOCUS" and (is_first or b"bp" in words or b"aa" in words):
        return "genbank"
    if line.startswith(b"ID   ") and (
        b";" in line or any(later.startswith((b"XX", b"SQ")) for later in lines)
    ):
        return "embl"
    return None


def _is_residues(line: bytes) -> bool:
    """Whether this is a line of nucleotides or protein, rather than of words."""
    is_one_long_word = len(line) > 30 and b" " not in line
    is_letters = line.translate(None, _SPACING + b"-.*").isalpha()
    return _is_nucleotides(line) or (is_letters and (line.isupper() or is_one_long_word))


def _is_nucleotides(content: bytes) -> bool:
    residues = content.translate(None, _SPACING).upper()
    others = residues.translate(None, _BASES)
    letters = others.translate(None, b"-.*")
    return (
        len(residues) > len(others)
        and 10 * len(letters) <= len(residues)
        and not others.translate(None, _AMBIGUOUS)
    )


def _is_bare(lines: list[bytes]) -> bool:
    """Nucleotides, perhaps under a title."""
    title = len(list(takewhile(_core.is_title, lines[:_MAX_TITLE_LINES])))
    body = b"".join(lines[title:])
    return _is_nucleotides(body) and len(body) >= (20 if title else 1)
