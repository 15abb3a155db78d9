"""Ending by a signal: the stack unwinds, which removes unfinished output, and then it acts."""

from __future__ import annotations

import os
import signal
from contextlib import contextmanager, suppress

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

# Ctrl-C, a scheduler, a lost terminal, a limit on processor time, and Ctrl-Break on Windows.
_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGXCPU", "SIGBREAK")


class Signalled(BaseException):
    def __init__(self, number: int) -> None:
        self.number = number


@contextmanager
def unwinding_on_signals() -> Iterator[None]:
    known = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
    # What `nohup` or a background job ignores stays ignored.
    previous = {n: signal.getsignal(n) for n in known if signal.getsignal(n) != signal.SIG_IGN}

    def unwind(number: int, _: object) -> None:
        # A second signal must not cut the cleaning up short.
        for other in previous:
            signal.signal(other, signal.SIG_IGN)
        raise Signalled(number)

    # Only the main thread may set a handler.
    with suppress(ValueError):
        for number in previous:
            signal.signal(number, unwind)
    try:
        yield
    finally:
        with suppress(ValueError, TypeError):
            for number, handler in previous.items():
                signal.signal(number, handler)


def die_by(number: int) -> int:
    """Only a death by the signal tells a shell to stop its loop too. On Windows it returns."""
    if os.name == "posix":
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
    return 128 + number
