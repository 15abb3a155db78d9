"""Searches batch after batch, and writes the rows in order.

A long record gets all the threads itself. Batches of short records get one each, from a pool,
while the main thread reads the next ones and writes the finished.
"""

from __future__ import annotations

import signal
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from .. import _core
from .._input import BATCH_SIZE
from .._record import FormatError
from .arguments import Request, with_flags
from .destination import Write, open_destination
from .inputs import Batch, Inputs, input_size
from .status import Status

if TYPE_CHECKING:
    from concurrent.futures import Future, ThreadPoolExecutor

# The most bytes of rows that wait for one batch's turn.
_ROWS_AHEAD = 24 << 20
_ROWS_AT_ONCE = 1 << 19
# Beyond this, reading cannot keep the pool busy.
_MAX_POOL = 32


def run(request: Request) -> None:
    status = Status(request.quiet, input_size(request.files))
    with _exiting_on_signals(), open_destination(request.output) as write:
        runner = _Runner(request, status, write)
        try:
            runner.search_all()
        finally:
            runner.stop()
            status.close()
    status.summarise("base" if runner.saw_only_sequences else "symbol")


@contextmanager
def _exiting_on_signals() -> Iterator[None]:
    """A scheduler's SIGTERM then unwinds the stack, which removes the unfinished output."""
    previous = None
    # Only the main thread may set a handler.
    with suppress(ValueError):
        previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        if previous is not None:
            signal.signal(signal.SIGTERM, previous)


class _Runner:
    def __init__(self, request: Request, status: Status, write: Write) -> None:
        self._request, self._status, self._write = request, status, write
        self._threads: int = request.options["threads"]
        self._header = request.report.header()
        self._pool: ThreadPoolExecutor | None = None
        self._waiting: deque[tuple[Batch, _core.Job, Future[list[bytes]]]] = deque()
        self.saw_only_sequences = True

    def search_all(self) -> None:
        try:
            for batch in Inputs(self._request, self._status):
                self._search(batch)
                del batch
        except FormatError:
            # What is printed before an error must not depend on the threads.
            self._finish_waiting()
            raise
        self._finish_waiting()
        self._emit(b"%d\n" % self._status.hits if self._request.count_only else b"")

    def stop(self) -> None:
        for _, job, _ in self._waiting:
            job.cancel()
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def _search(self, batch: Batch) -> None:
        records, pool_size = batch.records, min(self._threads, _MAX_POOL)
        is_small = len(records) > 1 and records.symbols <= 2 * BATCH_SIZE
        if pool_size == 1 or not is_small:
            self._finish_waiting()
            self._finish(batch, self._start(batch, self._threads))
            return
        if self._pool is None:
            from concurrent.futures import ThreadPoolExecutor

            self._pool = ThreadPoolExecutor(pool_size)
        job = self._start(batch, threads=1)
        self._waiting.append((batch, job, self._pool.submit(_work_ahead, job)))
        self._finish_waiting(keep=4 * pool_size)

    def _start(self, batch: Batch, threads: int) -> _core.Job:
        try:
            return self._request.report.start(batch.records, threads)
        except ValueError as error:
            name, _ = batch.records.header(batch.records.longest()[0])
            raise FormatError(f"record {name!r}: {with_flags(str(error))}", batch.label) from None

    def _finish_waiting(self, keep: int = 0) -> None:
        while len(self._waiting) > keep:
            batch, job, rows = self._waiting[0]
            for chunk in rows.result():
                self._emit(chunk)
            self._finish(batch, job)
            self._waiting.popleft()

    def _finish(self, batch: Batch, job: _core.Job) -> None:
        status, size = self._status, batch.input_end - batch.input_start
        while not job.is_done:
            self._emit(job.advance(_ROWS_AT_ONCE))
            status.advance_to(batch.input_start + size * job.progress)
        status.advance_to(batch.input_end)
        status.records += len(batch.records)
        status.symbols += batch.records.symbols
        status.hits += job.hits
        self.saw_only_sequences &= batch.records.is_sequence

    def _emit(self, rows: bytes) -> None:
        """The header waits for the first rows, so that a bad file leaves the output empty."""
        if (
            rows
            and self._status.is_watched
            and self._request.output is None
            and sys.stdout.isatty()
        ):
            self._status.clear_bar()
        self._write(self._header + rows)
        self._header = b""


def _work_ahead(job: _core.Job) -> list[bytes]:
    chunks, room = [], _ROWS_AHEAD
    while room > 0 and not job.is_done:
        chunks.append(job.advance(_ROWS_AT_ONCE))
        room -= len(chunks[-1])
    return chunks
