"""Pictures of hits, with matplotlib, which is imported only when one is drawn."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import islice
from typing import TYPE_CHECKING, Any

from ._core import Palindrome, Sagp

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._text import Text

_Point = tuple[float, float]

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = {"outer": "#56b4e9", "inner": "#009e73", "gap": "#e69f00", "loop": "#bbbbbb"}
_SIDE_COLOURS = {"left": "#0072b2", "right": "#d55e00", None: "#009e73"}

_MAX_ARCS = 100_000
# A longer part shows its two ends around the number left out.
_MAX_SHOWN = 17
_STEM_WIDTH = 1.7


def plot(
    hits: Sagp | Iterable[Sagp] | Iterable[Palindrome],
    text: Text | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """Draws one hit as a stem-loop, or many as arcs along the sequence. Needs `sagp[plot]`.

    `text` is what was searched: it letters a stem-loop, and sets the length of the axis under arcs.
    Returns `ax`, or the axes of a new figure.
    """
    try:
        from matplotlib import pyplot
    except ImportError as error:
        message = "sagp.plot needs matplotlib: install it, or install sagp with its extra 'plot'"
        raise ImportError(message) from error
    if isinstance(hits, Sagp):
        beads = _beads(hits, text)
        ax = ax or pyplot.subplots(figsize=(7, 3), layout="constrained")[1]
        _draw_stem_loop(ax, hits, beads)
        return ax
    listed: list[Sagp | Palindrome] = list(islice(hits, _MAX_ARCS + 1))
    if len(listed) > _MAX_ARCS:
        raise ValueError(f"plot takes at most {_MAX_ARCS:,} hits; raise min_arm or use sagp.best")
    ax = ax or pyplot.subplots(figsize=(9, 3), layout="constrained")[1]
    _draw_arcs(ax, listed, None if text is None else len(getattr(text, "sequence", text)))  # type: ignore[arg-type]
    return ax


def _beads(hit: Sagp, text: Any) -> list[list[str]]:
    """The labels of the six parts, in text order."""

    def label(symbol: Any) -> str:
        if text is None:
            return ""
        return chr(symbol) if isinstance(text, bytes | bytearray) else str(symbol)

    def shown(part: Any) -> list[str]:
        if len(part) <= _MAX_SHOWN:
            return [label(symbol) for symbol in part]
        ends = _MAX_SHOWN // 2
        return [*shown(part[:ends]), f"+{len(part) - 2 * ends}", *shown(part[-ends:])]

    return [shown(part) for part in hit.parts(range(hit.end) if text is None else text)]


def _arch(start: _Point, end: _Point, count: int) -> list[_Point]:
    """`count` points one unit apart on a circle that bows to the left of `start` to `end`."""
    chord = math.dist(start, end)
    # The angle of each step, by bisection: the wider it is, the shorter the chord.
    low, high = 0.0, 2 * math.pi / (count + 1)
    for _ in range(40):
        step = (low + high) / 2
        too_long = math.sin((count + 1) * step / 2) / math.sin(step / 2) > chord
        low, high = (step, high) if too_long else (low, step)
    heading = math.atan2(end[1] - start[1], end[0] - start[0]) + count * step / 2
    (x, y), points = start, []
    for index in range(count):
        x, y = x + math.cos(heading - index * step), y + math.sin(heading - index * step)
        points.append((x, y))
    return points


def _layout(side: str, outer: int, gap: int, inner: int, loop: int) -> list[_Point]:
    """A point for each bead in text order. The stem lies level, with its loop on the right."""
    opening = max(0.3, 0.55 * gap - 0.4)
    columns = [column + (opening if column >= outer else 0) for column in range(outer + inner)]
    top = [(x, _STEM_WIDTH) for x in columns]
    bottom = [(x, 0.0) for x in reversed(columns)]
    turn = _arch(top[-1], bottom[0], loop)
    if side == "left":
        top[outer:outer] = _arch(top[outer - 1], top[outer], gap)
    else:
        bottom[inner:inner] = _arch(bottom[inner - 1], bottom[inner], gap)
    return top + turn + bottom


def _draw_stem_loop(ax: Axes, hit: Sagp, beads: list[list[str]]) -> None:
    from matplotlib.patches import Circle, Patch

    order = (
        "outer gap inner loop inner outer"
        if hit.side == "left"
        else "outer inner loop inner gap outer"
    )
    roles = order.split()
    sizes = {role: len(part) for role, part in zip(roles, beads, strict=True)}
    points = _layout(hit.side, **sizes)
    flat = [(role, label) for role, part in zip(roles, beads, strict=True) for label in part]
    xs, ys = zip(*points, strict=True)
    ax.plot(xs, ys, color="#555555", linewidth=1.2, zorder=1)
    ax.set(xlim=(min(xs) - 2.5, max(xs) + 1), ylim=(min(ys) - 1, max(ys) + 1), aspect="equal")
    ax.set_axis_off()
    ax.apply_aspect()
    unit = ax.get_window_extent().width / (max(xs) - min(xs) + 3.5) * 72 / ax.figure.dpi
    letters: dict[str, Any] = {"va": "center_baseline", "parse_math": False, "zorder": 3}
    for (x, y), (role, label) in zip(points, flat, strict=True):
        if role in ("outer", "inner") and y > 0:
            ax.plot([x, x], [0, y], color="#999999", linewidth=2, zorder=1)
        ax.add_patch(Circle((x, y), 0.43, color=_COLOURS[role], zorder=2))
        ax.text(x, y, label, ha="center", size=unit * min(0.55, 1.2 / (len(label) or 1)), **letters)
    for y, position in ((_STEM_WIDTH, hit.start), (0, hit.end - 1)):
        ax.text(-0.7, y, str(position), ha="right", size=unit * 0.4, color="#555555", **letters)
    keys = [Patch(color=_COLOURS[role], label=f"{role} {getattr(hit, role)}") for role in _COLOURS]
    ax.legend(handles=keys, ncols=4, frameon=False, loc="upper center", bbox_to_anchor=(0.5, 0))


def _draw_arcs(ax: Axes, hits: list[Sagp | Palindrome], length: int | None) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.ticker import MaxNLocator

    angles = [math.pi * step / 24 for step in range(25)]
    curve = [((1 - math.cos(angle)) / 2, math.sin(angle)) for angle in angles]
    for side, colour in _SIDE_COLOURS.items():
        arcs = [
            [(hit.start + x * (hit.end - hit.start), y * hit.arm) for x, y in curve]
            for hit in hits
            if getattr(hit, "side", None) == side
        ]
        if arcs:
            label = f"gap on the {side}" if side else "no gap"
            ax.add_collection(LineCollection(arcs, colors=colour, alpha=0.75, label=label))
    ax.autoscale_view()
    ax.set(xlabel="position", ylabel="pairs", ylim=(0, None))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.spines[["top", "right"]].set_visible(False)
    if length:
        ax.set_xlim(0, length)
    if hits:
        ax.legend(ncols=2, frameon=False, loc="lower right", bbox_to_anchor=(1, 1))
