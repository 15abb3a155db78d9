"""Where the rows go. A file appears under its name only when it is complete."""

from __future__ import annotations

import errno
import io
import os
import stat
from contextlib import contextmanager, suppress

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Literal

    Write = Callable[[bytes], None]

_STDIN, _STDOUT, _STDERR = 0, 1, 2


class OutputClosed(Exception):
    """The reader of the output's pipe has gone, as `head` does. That is no failure."""


def is_an_input(output: str | None, inputs: list[str]) -> bool:
    """Whether the output is a regular file that is also read, under any name."""
    written = _stat(_STDOUT if output in (None, "-") else output or "")
    if written is None or not stat.S_ISREG(written.st_mode):
        return False
    return any(_is_same(written, _STDIN if name == "-" else name) for name in inputs)


def wait_for(file: io.FileIO, action: Literal["reading", "writing"]) -> None:
    """Sleeps until a file that another program made non-blocking is ready."""
    import select

    select.select([file] if action == "reading" else [], [file] if action == "writing" else [], [])


@contextmanager
def open_destination(path: str | None) -> Iterator[Write]:
    if path is None or path == "-":
        with _writing(_STDOUT, "standard output") as write:
            yield write
        return
    existing = _stat(path)
    # `/dev/stdout` may lead to a regular file, which the shell has opened and must keep.
    stream = next((fd for fd in (_STDOUT, _STDERR) if existing and _is_same(existing, fd)), None)
    is_special = existing and (not stat.S_ISREG(existing.st_mode) or path.startswith("/dev/fd/"))
    with _writing(stream or path, path) if stream or is_special else _replacing(path) as write:
        yield write


@contextmanager
def _replacing(path: str) -> Iterator[Write]:
    target, existing = os.path.realpath(path), _stat(path)
    if not os.path.basename(path):
        raise OSError(errno.EISDIR, "this is not a file's name", path or "''")
    if existing and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES), path)
    draft = os.path.join(os.path.dirname(target), f".sagp-{os.urandom(6).hex()}.part")
    try:
        # Without a sync, a crash soon after the rename could lose both versions.
        with _writing(draft, path, sync=existing is not None) as write:
            if existing:
                _inherit(existing, draft)
            yield write
        with _named(path):
            os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.remove(draft)


def _inherit(existing: os.stat_result, draft: str) -> None:
    """Gives `draft` the mode of the file that it replaces, and its group and owner if it may."""
    for owner in (-1, existing.st_uid):
        with suppress(OSError, AttributeError):
            os.chown(draft, owner, existing.st_gid)
    os.chmod(draft, stat.S_IMODE(existing.st_mode))


@contextmanager
def _writing(file: str | int, label: str, sync: bool = False) -> Iterator[Write]:
    """Writes without a buffer, so that no error can wait until Python exits."""
    with _named(label):
        raw = io.FileIO(file, "w" if isinstance(file, int) else "a", closefd=isinstance(file, str))

    def write(data: bytes) -> None:
        rest = memoryview(data)
        with _named(label), _ending_at_a_closed_pipe():
            while rest:
                if (written := raw.write(rest)) is None:
                    wait_for(raw, "writing")
                rest = rest[written or 0 :]

    with raw:
        yield write
        with _named(label):
            if sync:
                os.fsync(raw.fileno())
            raw.close()


@contextmanager
def _ending_at_a_closed_pipe() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno == errno.EPIPE or (os.name == "nt" and error.errno == errno.EINVAL):
            raise OutputClosed from None
        raise


@contextmanager
def _named(label: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, f"cannot write: {error.strerror}", label) from None


def _stat(file: str | int) -> os.stat_result | None:
    try:
        return os.stat(file)
    except OSError:
        return None


def _is_same(known: os.stat_result, file: str | int) -> bool:
    other = _stat(file)
    return other is not None and os.path.samestat(known, other)
