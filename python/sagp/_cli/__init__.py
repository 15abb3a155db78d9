"""The command line. This file turns every way a run can end into a message and an exit code."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence

from .. import _core

_DONE, _BAD_INPUT, _INTERRUPTED = 0, 1, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Runs `sagp` and returns its exit code. Bad usage exits with 2."""
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        if words == ["--version"]:
            # Workflow managers ask this before every task, so it loads nothing more.
            print(f"sagp {_core.VERSION}", flush=True)
            return _DONE
        from .arguments import parse
        from .run import run

        run(parse(words))
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # Python would complain when it flushes standard output on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    except MemoryError as error:
        return _fail(str(error) or "out of memory")
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except ValueError as error:
        return _fail(str(error))
    return _DONE


def _fail(message: str) -> int:
    # A file's name can hold anything, and the message must stay one harmless line.
    line = "".join(char if char.isprintable() else repr(char)[1:-1] for char in message)
    if sys.stderr:
        print(f"sagp: error: {line}", file=sys.stderr)
    return _BAD_INPUT
