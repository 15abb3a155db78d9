"""The batches of records that a command line names, each vetted for its search."""

from __future__ import annotations

import errno
import io
import os
import stat
from collections.abc import Iterator
from typing import NamedTuple

from .. import _core
from .._input import read_batches
from .._record import FormatError
from .arguments import Request
from .status import Status

_LONG_RECORD = 10_000


class Batch(NamedTuple):
    records: _core.Records
    label: str
    input_start: int
    """The input bytes that earlier batches took, and then with this one."""
    input_end: int


def input_size(files: list[str]) -> int | None:
    """The bytes to read, if that is known. A wrong name fails here, before any long work."""
    found = {name: os.stat(0 if name == "-" else name) for name in files}
    for name, info in found.items():
        if stat.S_ISDIR(info.st_mode):
            raise OSError(errno.EISDIR, "this is a folder (directory); name the files in it", name)
    if found and all(stat.S_ISREG(info.st_mode) for info in found.values()):
        return sum(found[name].st_size for name in files)
    return None


class Inputs:
    """An iterator that keeps no batch, so that one chromosome is freed before the next is read."""

    def __init__(self, request: Request, status: Status) -> None:
        self._request, self._status = request, status
        self._file: io.FileIO
        self._label = "--text"
        self._bytes_read = self._bytes_given = 0

    def __iter__(self) -> Iterator[Batch]:
        if (text := self._request.text) is not None:
            # Bytes that are not UTF-8 arrive as surrogates, and are read as Latin-1, as in a file.
            text = text.translate({0xDC00 + byte: byte for byte in range(128, 256)})
            yield self._vetted(_core.Records.from_text("text", text))
        for name in self._request.files:
            self._label = "<stdin>" if name == "-" else name
            with io.FileIO(0 if name == "-" else name, closefd=name != "-") as self._file:
                batches = read_batches(self, self._label, self._request.input_format)
                yield from map(self._vetted, batches)

    def read(self, size: int) -> bytes:
        try:
            block = os.read(self._file.fileno(), size)
        except OSError as error:
            raise OSError(error.errno, error.strerror, self._label) from None
        self._bytes_read += len(block)
        return block

    def _vetted(self, records: _core.Records) -> Batch:
        options, status = self._request.options, self._status
        if options["pairing"] != "identity":
            self._require_nucleotides(records)
        if options["skip_masked"] and records.symbols and not records.has_upper_case():
            status.say_once(
                f"note: {self._label!r} has records all in lower case, "
                "where --skip-masked pairs nothing"
            )
        if (
            status.is_watched
            and options.get("max_gap", 0) is None
            and records.longest()[1] >= _LONG_RECORD
            and records.is_sequence
            and records.first_foreign() is None
        ):
            status.say_once(
                "note: without --max-gap, a gap may span the whole record; "
                "for hairpins with a bulge, use 'sagp hairpins'"
            )
        start, self._bytes_given = self._bytes_given, self._bytes_read
        return Batch(records, self._label, start, self._bytes_read)

    def _require_nucleotides(self, records: _core.Records) -> None:
        if not records.is_sequence and self._request.text is None:
            index, what = 0, "is text in no sequence format (--input-format raw reads it as one)"
        elif (foreign := records.first_foreign()) is not None:
            index, what = foreign, "looks like protein or prose, not nucleotides"
        else:
            return
        raise FormatError(
            f"record {records.header(index)[0]!r} {what}, and under --pairing "
            f"{self._request.options['pairing']} only nucleotides pair; try --pairing identity",
            self._label,
        )
