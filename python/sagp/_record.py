"""What reading a file gives: records, or an error."""

from __future__ import annotations

from typing import NamedTuple


class Record(NamedTuple):
    """One sequence of a file. It is searched without regard to letter case."""

    name: str
    """The header up to its first blank."""
    description: str
    """The rest of the header."""
    sequence: str
    """The residues, in the file's letter case."""

    def __repr__(self) -> str:
        shown = self.sequence if len(self.sequence) <= 60 else f"{self.sequence[:57]}..."
        return f"Record(name={self.name!r}, description={self.description!r}, sequence={shown!r})"


class FormatError(ValueError):
    """A file that cannot be read: `file` names it, and `line` is 1-based or None."""

    def __init__(self, cause: str, file: str, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}, line {self.line}"
        return f"{place}: {self.cause}"


# Pickles name the public module, so they outlive any move of this file.
Record.__module__ = FormatError.__module__ = "sagp"
