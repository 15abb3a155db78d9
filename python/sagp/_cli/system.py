"""Where Windows differs in terminals, pipes and the words of a command."""

from __future__ import annotations

import errno
import io
import os
import stat
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Literal

    Action = Literal["reading", "writing"]

IS_WINDOWS = os.name == "nt"
STDIN, STDOUT, STDERR = 0, 1, 2


def open_unbuffered(file: str | int, action: Action) -> io.RawIOBase:
    """Opens a path, or borrows a descriptor.

    For a Windows console, `open` gives a class that speaks UTF-8. `io.FileIO` would pass bytes in
    the console's code page, and garble all that is not ASCII.
    """
    is_path = isinstance(file, str)
    if action == "reading":
        return open(file, "rb", buffering=0, closefd=is_path)
    # `/dev/fd/3` may lead to a file whose content must stay. A Windows console cannot append.
    if is_path and not IS_WINDOWS:
        return open(file, "ab", buffering=0)
    return open(file, "wb", buffering=0, closefd=is_path)


def is_terminal(descriptor: int) -> bool:
    if not os.isatty(descriptor):
        return False
    if not IS_WINDOWS:
        return True
    # There `isatty` holds for every character device, and so for NUL.
    with open_unbuffered(descriptor, "reading" if descriptor == STDIN else "writing") as file:
        return not isinstance(file, io.FileIO)


def terminal_width() -> int | None:
    try:
        return os.get_terminal_size(STDOUT).columns or None
    except (OSError, ValueError):
        return None


def wait_for(file: io.RawIOBase, action: Action) -> None:
    """Sleeps until a file that another program made non-blocking may be ready."""
    if IS_WINDOWS:
        # There `select` takes only sockets.
        time.sleep(0.01)
        return
    import select

    select.select([file] if action == "reading" else [], [file] if action == "writing" else [], [])


def has_lost_its_reader(file: io.RawIOBase, error: OSError) -> bool:
    """Whether a write failed because the other end of a pipe was closed."""
    codes = (errno.EPIPE, errno.EINVAL) if IS_WINDOWS else (errno.EPIPE,)
    # A disk's failure can have the same code, and must not pass for success.
    return error.errno in codes and not stat.S_ISREG(os.fstat(file.fileno()).st_mode)


def expand_wildcards(name: str) -> list[str]:
    """Windows leaves `*.fa` to the program. No file there has `*` or `?` in its name."""
    if not IS_WINDOWS or not ("*" in name or "?" in name):
        return [name]
    import glob

    return sorted(glob.glob(name.replace("[", "[[]"))) or [name]
