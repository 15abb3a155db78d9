"""The pictures."""

import io
import math
import sys
from itertools import combinations

import pytest
import sagp
from matplotlib import pyplot
from support import LAMBDA, TAR


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def test_a_stem_loop_spells_its_text():
    ax = sagp.plot(next(sagp.hairpins(TAR)), TAR)
    assert "".join(text.get_text() for text in ax.texts[: len(TAR)]) == TAR
    ax.figure.savefig(io.BytesIO())


@pytest.mark.parametrize("side", ["left", "right"])
@pytest.mark.parametrize(("gap", "loop"), [(1, 0), (2, 1), (5, 3), (3, 15), (9000, 40), (40, 4)])
def test_no_two_beads_overlap(side, gap, loop):
    hit = sagp.Sagp(pivot=10**4, loop=loop, side=side, outer=4, gap=gap, inner=3, type=1)
    beads = sagp.plot(hit).patches
    assert len(beads) == 14 + min(gap, 17) + min(loop, 17)
    assert all(math.dist(a.center, b.center) > 2 * a.radius for a, b in combinations(beads, 2))


def test_each_hit_gets_an_arc_over_its_span():
    (record,) = sagp.read(LAMBDA)
    ax = sagp.plot(sagp.hairpins(record), record)
    arcs = [arc for lines in ax.collections for arc in lines.get_segments()]
    drawn = sorted((round(arc[0, 0]), round(arc[-1, 0]), round(arc[:, 1].max())) for arc in arcs)
    assert drawn == sorted((hit.start, hit.end, hit.arm) for hit in sagp.hairpins(record))
    assert ax.get_xlim() == (0, 48_502)
    assert sagp.plot([], ax=ax) is ax


def test_too_many_hits_are_refused():
    with pytest.raises(ValueError, match="at most"):
        sagp.plot(sagp.find("a" * 10**6))


def test_without_matplotlib_it_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="extra 'plot'"):
        sagp.plot([])
