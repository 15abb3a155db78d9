"""Tells text from binary files, and turns UTF-16 and UTF-32 into UTF-8."""

from __future__ import annotations

import codecs

from .blocks import Blocks, Unreadable, peek

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]

_BINARY_FORMATS = [
    ((b"BAM\x01",), "a BAM file; convert it with samtools fasta"),
    ((b"CRAM\x02", b"CRAM\x03"), "a CRAM file; convert it with samtools fasta"),
    ((b"@HD\tVN:", b"@SQ\tSN:"), "a SAM file; convert it with samtools fasta"),
    ((b"\x43\x27\x41\x1a", b"\x1a\x41\x27\x43"), "a 2bit file; convert it with twoBitToFa"),
    ((b"PK\x03\x04",), "a zip archive or a Word document; unpack it, or save it as plain text"),
    ((b"\xd0\xcf\x11\xe0", b"{\\rtf"), "a Word document; save it as plain text"),
    ((b"%PDF-",), "a PDF document; save the sequence as plain text"),
]

# Tabs, line and page breaks, the DOS end mark and escape do occur in text.
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\v\f\r\x1a\x1b"))


def to_utf8(blocks: Blocks) -> Blocks:
    """Drops a byte-order mark and recodes wide text. Latin-1 passes as it is."""
    head, blocks = peek(blocks, 64)
    encoding = next((name for mark, name in _MARKS if head.startswith(mark)), _unmarked(head))
    if encoding == "utf-8":
        return _without_start(blocks, len(codecs.BOM_UTF8))
    return _recoded(blocks, encoding) if encoding else blocks


def _unmarked(head: bytes) -> str | None:
    """UTF-16 with no mark shows by a zero in every second byte of its first characters."""
    even, odd = head[0:8:2], head[1:8:2]
    if len(head) >= 4 and all(even) and not any(odd):
        return "utf-16-le"
    return "utf-16-be" if len(head) >= 4 and all(odd) and not any(even) else None


def _without_start(blocks: Blocks, size: int) -> Blocks:
    for block in blocks:
        yield block[size:]
        size = max(size - len(block), 0)


def _recoded(blocks: Blocks, encoding: str) -> Blocks:
    try:
        for text in codecs.iterdecode(blocks, encoding):
            yield text.encode()
    except UnicodeError:
        raise Unreadable(f"the text starts as {encoding.upper()}, but is cut or damaged") from None


def refuse_binary(content: bytes) -> None:
    """Raises if `content`, the start of a file or all of it, is not text."""
    for magic, what in _BINARY_FORMATS:
        if content.startswith(magic):
            raise Unreadable(f"this is {what}")
    if content[257:262] == b"ustar" and b"\0" in content:
        raise Unreadable("this is a tar archive; unpack it first")
    # NCBI joins the headers of identical sequences with Ctrl-A.
    controls = b"\0" if content.startswith(b">") else _CONTROLS
    if any(control in content for control in controls):
        raise Unreadable("this is a binary file, not a sequence file or text")


def decode_text(content: bytes) -> str:
    """UTF-8 if it is valid as that. Else Latin-1: any one-byte code gives the same positions."""
    refuse_binary(content)
    try:
        return content.decode()
    except UnicodeDecodeError:
        return content.decode("latin-1")
