"""Reading files: bytes are unpacked, decoded, told apart by format, and parsed into records."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Literal, Protocol, get_args

from .. import _core
from .._record import FormatError, Record
from .blocks import Blocks, Unreadable, peek
from .compression import unpack
from .detection import HEAD_SIZE, detect
from .encoding import decode_text, refuse_binary, to_utf8

InputFormat = Literal["auto", "fasta", "fastq", "genbank", "embl", "raw", "text"]

# A block stays in the cache while it is parsed.
BLOCK_SIZE = 1 << 18
# Short records are gathered into batches of this many bytes.
BATCH_SIZE = 1 << 20

_PACKED_SUFFIXES = (".gz", ".bgz", ".bz2", ".xz", ".zst")


class BinaryFile(Protocol):
    def read(self, size: int, /) -> bytes: ...


def read(
    path_or_binary_file: str | os.PathLike[str] | BinaryFile,
    *,
    input_format: InputFormat = "auto",
) -> Iterator[Record]:
    """Lazily reads the records of a FASTA, FASTQ, GenBank, EMBL or bare sequence file.

    The format and any compression (gz, bgzip, bz2, xz, zst) are told from the content. A file in no
    sequence format is one record that holds its text. A path is opened at the first record; a
    missing file raises `OSError`, and a bad one `FormatError`.
    """
    if input_format not in get_args(InputFormat):
        choices = ", ".join(get_args(InputFormat))
        raise ValueError(f"input_format cannot be {input_format!r}; choose one of {choices}")
    source = path_or_binary_file
    if isinstance(source, str | os.PathLike):
        os.stat(source)
        return _read_path(source, input_format)
    if not hasattr(source, "read") or not isinstance(source.read(0), bytes):
        raise TypeError(
            f"read needs a path or a file opened with 'rb', not {type(source).__name__}"
        )
    name = getattr(source, "name", None)
    return _read_file(source, name if isinstance(name, str) and name else "<stream>", input_format)


def _read_path(path: str | os.PathLike[str], input_format: InputFormat) -> Iterator[Record]:
    with open(path, "rb") as file:
        yield from _read_file(file, os.fsdecode(path), input_format)


def _read_file(file: BinaryFile, label: str, input_format: InputFormat) -> Iterator[Record]:
    for batch in read_batches(file, label, input_format):
        records = [Record(*batch.header(i), batch.sequence(i)) for i in reversed(range(len(batch)))]
        # Nothing here may keep a chromosome alive while the next one is read.
        del batch
        while records:
            yield records.pop()


def read_batches(
    file: BinaryFile, label: str, input_format: InputFormat
) -> Iterator[_core.Records]:
    """The records of `file`. `label` names it in errors, and names a record that has no header."""
    try:
        blocks = to_utf8(unpack(iter(lambda: file.read(BLOCK_SIZE), b"")))
        head, blocks = peek(blocks, HEAD_SIZE)
        refuse_binary(head)
        name, guess = _record_name(label), detect(head) if input_format == "auto" else input_format
        if guess != "text":
            yield from _parse(_core.Parser(guess, name, input_format == "auto"), blocks)
        elif text := decode_text(b"".join(blocks)):
            yield _core.Records.from_text(name, text)
    except Unreadable as error:
        raise FormatError(str(error), label) from None
    except _core.Malformed as error:
        cause, line = error.args
        raise FormatError(cause, label, line) from None


def _parse(parser: _core.Parser, blocks: Blocks) -> Iterator[_core.Records]:
    try:
        for block in blocks:
            parser.feed(block)
            yield from iter(lambda: parser.take(BATCH_SIZE), None)
        parser.finish()
    except (_core.Malformed, Unreadable):
        # The records before the fault are whole.
        yield from iter(lambda: parser.take(0), None)
        raise
    yield from iter(lambda: parser.take(0), None)


def _record_name(label: str) -> str:
    """The file's name less its extensions, as one word of valid Unicode."""
    name = os.path.basename(label).strip("<>")
    if name.lower().endswith(_PACKED_SUFFIXES):
        name = os.path.splitext(name)[0]
    word = "_".join(os.path.splitext(name)[0].split()) or "sequence"
    return word.encode(errors="replace").decode()
