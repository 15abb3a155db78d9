"""What every search function does with its arguments."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from . import _core
from ._text import convert, warn_if_misread

if TYPE_CHECKING:
    from ._text import Text

Pairing = Literal["identity", "watson-crick", "wobble", "mirror"]


def prepare(command: str, /, text: Text, **options: object) -> tuple[_core.Text, _core.Plan]:
    """Checks the options, which the command's search declares in Rust, and converts the text."""
    plan = _core.Plan(command, options)
    converted = convert(text, plan)
    warn_if_misread(text, plan)
    return converted, plan
