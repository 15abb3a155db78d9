"""Unpacks gz, bgzip, bz2, xz and zst, told by their magic bytes.

The libraries' file readers are not used, because some end quietly at a damaged later member.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Protocol

from .blocks import Blocks, Unreadable, peek

_OUTPUT_SIZE = 1 << 18
_MAX_LAYERS = 4

_BGZIP_FIELD = b"BC\x02\x00"
_BGZIP_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")


class _Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...
    @property
    def needs_input(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, max_length: int, /) -> bytes: ...


# What makes a decompressor for one member, and what that raises on bad data.
_Codec = tuple[Callable[[], _Decompressor], type[Exception]]


class _GzipMember:
    """zlib's interface, made like the other three."""

    def __init__(self) -> None:
        from zlib_ng import zlib_ng

        self._inner = zlib_ng.decompressobj(wbits=31)
        self.needs_input = True

    @property
    def eof(self) -> bool:
        return self._inner.eof

    @property
    def unused_data(self) -> bytes:
        return self._inner.unused_data

    def decompress(self, data: bytes, max_length: int, /) -> bytes:
        output = self._inner.decompress(data or self._inner.unconsumed_tail, max_length)
        self.needs_input = len(output) < max_length
        return output


def _gzip() -> _Codec:
    from zlib_ng import zlib_ng

    return _GzipMember, zlib_ng.error  # type: ignore[return-value]  # Its stub has an instance.


def _bzip2() -> _Codec:
    import bz2

    return bz2.BZ2Decompressor, OSError


def _xz() -> _Codec:
    import lzma

    return lzma.LZMADecompressor, lzma.LZMAError


def _zstd() -> _Codec:
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd
    # `zstd --long=31` writes frames that need this much.
    options: dict[int, int] = {zstd.DecompressionParameter.window_log_max: 31}
    return lambda: zstd.ZstdDecompressor(options=options), zstd.ZstdError


_CODECS = [
    ("gzip", (b"\x1f\x8b",), _gzip),
    (
        "bzip2",
        tuple(b"BZh%d%c" % (level, mark) for level in range(10) for mark in b"1\x17"),
        _bzip2,
    ),
    ("xz", (b"\xfd7zXZ\x00",), _xz),
    ("zstd", (b"\x28\xb5\x2f\xfd", b"\x50\x2a\x4d\x18"), _zstd),
]


def unpack(blocks: Blocks) -> Blocks:
    """The content, with every layer of compression taken off."""
    for _ in range(_MAX_LAYERS):
        head, blocks = peek(blocks, 16)
        for name, magic, load in _CODECS:
            if head.startswith(magic):
                is_bgzip = name == "gzip" and head[12:] == _BGZIP_FIELD
                blocks = _members(_ending_as_bgzip(blocks) if is_bgzip else blocks, name, load())
                break
        else:
            break
    return blocks


def _members(blocks: Blocks, name: str, codec: _Codec) -> Blocks:
    new_member, bad_data = codec
    member = None
    for data in blocks:
        while data or (member and not member.needs_input):
            # Zeros may pad a file after any member.
            if member is None and not (data := data.lstrip(b"\0")):
                break
            member = member or new_member()
            try:
                output = member.decompress(data, _OUTPUT_SIZE)
            except bad_data as error:
                raise Unreadable(f"the {name} data is damaged: {error}") from None
            data, member = (member.unused_data, None) if member.eof else (b"", member)
            yield output
    if member:
        raise Unreadable(f"the {name} data is truncated; was a download or copy cut short?")


def _ending_as_bgzip(blocks: Blocks) -> Blocks:
    """bgzip cut between two of its members is valid gzip. Only its missing end mark shows that."""
    tail = b""
    for block in blocks:
        tail = (tail + block[-len(_BGZIP_END) :])[-len(_BGZIP_END) :]
        yield block
    if tail != _BGZIP_END:
        raise Unreadable("the bgzip data is truncated: its end mark is missing")
