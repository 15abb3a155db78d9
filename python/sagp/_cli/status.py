"""What a person sees on standard error: notes, and at a terminal progress and a closing line."""

from __future__ import annotations

import os
import sys
import time

from .system import STDERR, is_terminal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NoReturn

    from tqdm import tqdm

# Shorter work shows no bar, and does not pay for importing one.
_BAR_DELAY = 0.5


def tell(message: str) -> None:
    """Prints one harmless line, whatever a name in it holds. If nobody listens, the run goes on."""
    line = "".join(char if char.isprintable() else repr(char)[1:-1] for char in message)
    if sys.stderr is None:
        return
    try:
        print(f"sagp: {line}", file=sys.stderr, flush=True)
    except OSError:
        # Python would fail again when it flushes on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


class Status:
    def __init__(self, quiet: bool, input_size: int | None) -> None:
        self._quiet = quiet
        self.is_watched = not quiet and sys.stderr is not None and is_terminal(STDERR)
        self._input_size = input_size
        self._started = time.monotonic()
        self._bar: tqdm[NoReturn] | None = None
        self._said: set[str] = set()

    def say_once(self, message: str) -> None:
        if not self._quiet and message not in self._said:
            self._said.add(message)
            self.clear_bar()
            tell(message)

    def advance_to(self, input_bytes: int) -> None:
        if not self.is_watched or time.monotonic() - self._started < _BAR_DELAY:
            return
        if self._bar is None:
            from tqdm import tqdm

            size, done = self._input_size, input_bytes
            self._bar = tqdm(total=size, initial=done, unit="B", unit_scale=True, leave=False)
        self._bar.update(max(input_bytes - self._bar.n, 0))

    def clear_bar(self) -> None:
        if self._bar is not None:
            self._bar.clear()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def summarise(self, counts: dict[str, int]) -> None:
        if self.is_watched:
            totals = ", ".join(f"{n:,} {name}{'' if n == 1 else 's'}" for name, n in counts.items())
            self.say_once(f"{totals} in {time.monotonic() - self._started:.2f} s")
