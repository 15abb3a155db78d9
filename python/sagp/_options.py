"""The types of the options. Their values are checked in Rust."""

from __future__ import annotations

import operator
import sys
from typing import Any, Literal

Pairing = Literal["identity", "watson-crick", "wobble", "mirror"]
Sides = Literal["left", "right", "both"]
Gaps = Literal["all", "shortest"]
Algorithm = Literal[
    "auto", "naive", "traverse", "rb-tree", "veb", "y-fast", "suffix-tree", "suffix-array"
]

CHOICES: dict[str, Any] = {"pairing": Pairing, "side": Sides, "gaps": Gaps, "algorithm": Algorithm}


def checked(**options: object) -> dict[str, Any]:
    """The options as plain `str`, `int` and `bool`, or a `TypeError` that names the wrong one."""
    return {name: _checked(name, value) for name, value in options.items()}


def whole_number(name: str, value: Any, least: int) -> int:
    """`value` as an `int` of at least `least`. No length can tell a huge one from the largest."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an int, not {type(value).__name__}")
    number = operator.index(value)
    if number < least:
        raise ValueError(f"{name} cannot be {number}; set it to {least} or more")
    return min(number, sys.maxsize)


def _checked(name: str, value: object) -> object:
    if name in CHOICES:
        if not isinstance(value, str):
            choices = ", ".join(CHOICES[name].__args__)
            raise TypeError(f"{name} must be a str, not {type(value).__name__}: one of {choices}")
        return value.encode(errors="replace").decode()
    if name == "skip_masked":
        # NumPy's bool is no subclass of Python's.
        if type(value).__name__ not in ("bool", "bool_"):
            raise TypeError(f"skip_masked must be True or False, not {type(value).__name__}")
        return bool(value)
    if name == "max_gap" and value is None:
        return None
    return whole_number(name, value, 0 if name in ("min_loop", "max_loop") else 1)
