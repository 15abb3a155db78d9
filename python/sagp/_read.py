"""Reading files. All that is known of their formats is in Rust."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Literal, Protocol

from . import _core
from ._record import Record

InputFormat = Literal["auto", "fasta", "fastq", "genbank", "embl", "raw", "text", "lines", "table"]
Names = Literal["locus", "accession"]


class BinaryFile(Protocol):
    def read(self, size: int, /) -> bytes: ...


def read(
    path_or_binary_file: str | os.PathLike[str] | BinaryFile,
    *,
    input_format: InputFormat = "auto",
    column: str | int | None = None,
    names: Names = "locus",
) -> Iterator[Record]:
    """Lazily reads the records of a FASTA, FASTQ, GenBank, EMBL, table or bare sequence file.

    The format and any compression (gz, bgzip, bz2, xz, zst) are told from the content. A file in no
    sequence format is one record that holds its text. `column` chooses among a table's columns of
    sequences, by heading or by number from 1. `names="accession"` names GenBank and EMBL records as
    genome browsers do.

    A path is opened at the first record. A missing file raises `OSError`, and a bad one
    `FormatError`. What had to be guessed or skipped gives a `UserWarning`.
    """
    for name, value in (("input_format", input_format), ("names", names)):
        if value not in (choices := _core.file_choices()[name]):
            raise ValueError(f"{name} cannot be {value!r}; choose one of {', '.join(choices)}")
    if isinstance(column, bool) or not isinstance(column, str | int | None):
        raise TypeError(f"column must be a heading or a number, not {type(column).__name__}")
    heading = None if column is None else str(column).encode(errors="replace").decode()

    def records(file: BinaryFile, label: str) -> Iterator[Record]:
        label = label.encode(errors="replace").decode()
        return map(Record._make, _core.Reader(file, label, input_format, heading, names))

    def records_in(file: BinaryFile, label: str) -> Iterator[Record]:
        yield from records(file, label)

    def records_at(path: str | os.PathLike[str]) -> Iterator[Record]:
        with open(path, "rb", buffering=0) as file:
            yield from records(file, os.fsdecode(path))

    source = path_or_binary_file
    if isinstance(source, str | os.PathLike):
        os.stat(source)
        return records_at(source)
    if not hasattr(source, "read") or not isinstance(source.read(0), bytes):
        raise TypeError(
            f"read needs a path or a file opened with 'rb', not {type(source).__name__}"
        )
    label = getattr(source, "name", None)
    return records_in(source, label if isinstance(label, str) and label else "<stream>")
