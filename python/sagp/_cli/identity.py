"""Whether two names, or descriptors, lead to the same file."""

from __future__ import annotations

import os
import stat

from .system import STDIN, STDOUT


def is_an_input(output: str | None, inputs: list[str]) -> bool:
    """Whether the output is a regular file that is also read, under any name."""
    written = STDOUT if output is None or output == "-" else output
    found = look_up(written)
    if found is None or not stat.S_ISREG(found.st_mode):
        return False
    return any(is_same(written, STDIN if name == "-" else name) for name in inputs)


def is_same(one: str | int, other: str | int) -> bool:
    first, second = look_up(one), look_up(other)
    if first is None or second is None:
        return False
    if first.st_ino and second.st_ino:
        return os.path.samestat(first, second)
    # On Windows, devices, pipes and some network drives all have inode 0, so only names can tell.
    return _canonical(one) == _canonical(other)


def look_up(file: str | int) -> os.stat_result | None:
    """What is known of a file, if it exists."""
    # On macOS, `/dev/fd/1` is on a device of its own, and so would differ from the file behind it.
    descriptor = file if isinstance(file, int) else descriptor_named(file)
    try:
        return os.stat(file if descriptor is None else descriptor)
    except (OSError, OverflowError):
        return None


def descriptor_named(path: str) -> int | None:
    """3 for `/dev/fd/3`, and on macOS also for a link to it, as `/dev/stdout` is to `/dev/fd/1`."""
    for name in (path, os.path.realpath(path)):
        folder, _, number = name.rpartition("/")
        if folder == "/dev/fd" and number.isdecimal():
            return int(number)
    return None


def _canonical(file: str | int) -> str | int:
    return file if isinstance(file, int) else os.path.normcase(os.path.realpath(file))
