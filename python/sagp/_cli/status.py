"""What a person at a terminal sees on standard error: progress, notes and a closing line."""

from __future__ import annotations

import sys
import time
from typing import TYPE_CHECKING, NoReturn

if TYPE_CHECKING:
    from tqdm import tqdm

# Shorter work shows no bar, and does not pay for importing one.
_BAR_DELAY = 0.5


class Status:
    def __init__(self, quiet: bool, input_size: int | None) -> None:
        self.records = self.symbols = self.hits = 0
        self._quiet = quiet or sys.stderr is None
        self.is_watched = not self._quiet and sys.stderr.isatty()
        self._input_size = input_size
        self._started = time.monotonic()
        self._bar: tqdm[NoReturn] | None = None
        self._said: set[str] = set()

    def say_once(self, message: str) -> None:
        if not self._quiet and message not in self._said:
            self._said.add(message)
            self.clear_bar()
            print(f"sagp: {message}", file=sys.stderr)

    def advance_to(self, input_bytes: float) -> None:
        if not self.is_watched or time.monotonic() - self._started < _BAR_DELAY:
            return
        if self._bar is None:
            from tqdm import tqdm

            size, done = self._input_size, int(input_bytes)
            self._bar = tqdm(total=size, initial=done, unit="B", unit_scale=True, leave=False)
        self._bar.update(int(input_bytes) - self._bar.n)

    def clear_bar(self) -> None:
        if self._bar is not None:
            self._bar.clear()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def summarise(self, symbol_name: str) -> None:
        if self.is_watched:
            counts = {"record": self.records, symbol_name: self.symbols, "hit": self.hits}
            totals = ", ".join(f"{n:,} {name}{'' if n == 1 else 's'}" for name, n in counts.items())
            self.say_once(f"{totals} in {time.monotonic() - self._started:.2f} s")
