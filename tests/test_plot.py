"""The pictures."""

import io
import math
import sys
from itertools import combinations

import pytest
import sagp
from matplotlib import pyplot
from support import LAMBDA, TAR

pytestmark = pytest.mark.native_only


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


@pytest.mark.parametrize("kind", [str, str.encode, lambda text: sagp.Record("tar", "", text)])
def test_a_stable_hairpin_is_spelled_on_its_strand(kind):
    text = kind("AA" + TAR[::-1].translate(str.maketrans("ACGU", "UGCA")))
    ax = sagp.plot(next(sagp.stable_hairpins(text, strand="-")), text)
    assert "".join(label.get_text() for label in ax.texts) == TAR + "30" + "2"
    assert ax.get_title() == "strand -, -13.10 kcal/mol"


@pytest.mark.parametrize(
    "structure", ["((...))", "((.((...((.((....)).)))).))", "(((((.((......)).)))..))"]
)
def test_a_stem_loop_has_a_rung_for_each_pair(structure):
    ax = sagp.plot(sagp.Terminator(5, "+", -1, structure, 20))
    assert (len(ax.patches), len(ax.lines) - 1) == (len(structure), structure.count("("))
    beads = combinations(ax.patches, 2)
    assert all(math.dist(a.center, b.center) > 2 * a.radius for a, b in beads)


def test_a_palindrome_is_drawn_too():
    ax = sagp.plot(sagp.Palindrome(3, 0, 3), "GAATTC")
    assert "".join(label.get_text() for label in ax.texts[:6]) == "GAATTC"
    with pytest.raises(ValueError, match="the text that was searched"):
        sagp.plot(sagp.Palindrome(3, 0, 3), "GAATT")


def test_a_terminators_arc_is_as_high_as_its_score():
    (record,) = sagp.read(LAMBDA)
    ax = sagp.plot(sagp.terminators(record), record)
    for lines, strand in zip(ax.collections, "+-", strict=True):
        scores = [hit.score for hit in sagp.terminators(record, strand=strand)]
        assert [arc[:, 1].max() for arc in lines.get_segments()] == pytest.approx(scores)
        assert lines.get_label() == f"strand {strand}"


def test_too_many_hits_are_refused():
    with pytest.raises(ValueError, match="at most"):
        sagp.plot(sagp.find("a" * 10**6))


def test_without_matplotlib_it_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="extra 'plot'"):
        sagp.plot([])
