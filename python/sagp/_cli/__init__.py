"""The command line. This file turns every way a run can end into a message and an exit code.

Start-up is a good part of a run, so the command line imports little, and `typing` not at all.
"""

from __future__ import annotations

import gc
import sys

from .. import _core
from .destination import OutputClosed, open_destination
from .signals import Signalled, die_by, unwinding_on_signals
from .status import tell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_DONE, _BAD_INPUT = 0, 1


def main(argv: Sequence[str] | None = None) -> int:
    """Runs `sagp` and returns its exit code. Bad usage exits with 2; a signal kills it."""
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        with unwinding_on_signals():
            _run(words)
    except Signalled as signalled:
        return die_by(signalled.number)
    except OutputClosed:
        pass
    except MemoryError as error:
        return _fail(str(error) or "out of memory")
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except ValueError as error:
        return _fail(str(error))
    if argv is None:
        # Python would look for garbage among all its modules on the way out.
        gc.freeze()
    return _DONE


def _run(words: list[str]) -> None:
    if words == ["--version"]:
        # Workflow managers ask this before every task, so it loads nothing more.
        with open_destination(None) as write:
            return write(f"sagp {_core.VERSION}\n".encode())
    from .arguments import parse
    from .run import run

    return run(parse(words))


def _fail(message: str) -> int:
    tell(f"error: {message}")
    return _BAD_INPUT
