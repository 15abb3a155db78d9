"""Hits as objects, drawings and arrays."""

import copy
import pickle

import numpy as np
import pytest
import sagp
from support import TAR, random_dna

HIT = sagp.Sagp(pivot=13, loop=6, side="left", outer=6, gap=3, inner=4, type=1)


def test_attributes():
    assert list(sagp.hairpins(TAR)) == [HIT]
    assert (HIT.start, HIT.end, HIT.arm, HIT.quadruple) == (0, 29, 10, (13, 6, 3, 4))
    assert HIT.parts(TAR) == ("GGCAGA", "UCU", "GAGC", "CUGGGA", "GCUC", "UCUGCC")
    (right,) = sagp.hairpins(TAR[::-1])
    assert right.parts(TAR[::-1]) == ("CCGUCU", "CUCG", "AGGGUC", "CGAG", "UCU", "AGACGG")


@pytest.mark.parametrize("hit", [HIT, sagp.Palindrome(3, 0, 2)])
def test_hits_are_values(hit):
    assert len({hit, pickle.loads(pickle.dumps(hit)), copy.copy(hit), eval(f"sagp.{hit!r}")}) == 1
    with pytest.raises(AttributeError):
        hit.pivot = 1


@pytest.mark.parametrize("change", [{"pivot": 12}, {"gap": 0}, {"side": "both"}, {"loop": -1}])
def test_impossible_hits_cannot_be_made(change):
    usual = {"pivot": 13, "loop": 6, "side": "left", "outer": 6, "gap": 3, "inner": 4, "type": 1}
    with pytest.raises(ValueError, match=r"needs|fit"):
        sagp.Sagp(**usual | change)


def test_drawing():
    drawing = ["      UCU", "GGCAGA   GAGC CUG", "||||||   ||||    )", "CCGUCU---CUCG AGG"]
    assert HIT.draw(TAR).split("\n") == HIT.draw(TAR.encode()).split("\n") == drawing
    with pytest.raises(ValueError, match="the text that was searched"):
        HIT.draw(TAR[:-1])


def test_drawing_a_right_gap_a_wobble_pair_and_an_odd_loop():
    hit = sagp.Sagp(pivot=3, loop=3, side="right", outer=1, gap=2, inner=2, type=1)
    assert hit.draw("AGCAUAGUCAU").split("\n") == ["A--GC A", "|  :|  U)", "U  UG A", " AC"]


def test_drawing_elides_a_long_gap_and_shows_the_invisible():
    text = "x" + "0123456789" * 100 + "\n\nx"
    (hit,) = sagp.find(text)
    assert hit.draw(text).split("\n")[0] == " 012345...988 more...456789"
    assert hit.draw(text).split("\n")[1].endswith("␊")


def test_drawing_numbers():
    text = [300, 7, 12, 12, 300]
    (hit,) = sagp.find(text)
    assert hit.draw(text).split("\n") == ["    7", "300   12", "|     |  )", "300 - 12"]


@pytest.mark.parametrize(
    ("search", "names"),
    [
        (sagp.find, "start end pivot loop side outer gap inner type"),
        (sagp.palindromes, "start end pivot loop arm"),
    ],
)
@pytest.mark.native_only
def test_arrays_hold_the_remaining_hits(search, names):
    text, names = random_dna(200_000), tuple(names.split())
    expected = [tuple(getattr(hit, name) for name in names) for hit in search(text)]
    hits = search(text)
    next(hits)
    first_batch = next(hits.batches(10))
    assert first_batch.dtype.names == names
    assert first_batch.tolist() + hits.to_numpy().tolist() == expected[1:]
    assert (len(hits.to_numpy()), list(hits.batches(5)), list(hits)) == (0, [], [])

    batches = list(search(text).batches(40_000))
    assert {len(batch) for batch in batches[:-1]} == {40_000}
    assert np.concatenate(batches).tolist() == expected


def test_a_bad_batch_size_is_refused_at_the_call():
    with pytest.raises(ValueError, match="size"):
        sagp.find(TAR).batches(0)


def test_a_running_search_says_how_to_send_it():
    with pytest.raises(TypeError, match="to_numpy"):
        pickle.dumps(sagp.find(TAR))


def test_a_palindrome_has_parts_a_structure_and_a_drawing():
    (stem,) = sagp.palindromes("xabcyzcba", min_loop=2, max_loop=2)
    assert stem.parts("xabcyzcba") == ("abc", "yz", "cba")
    assert (stem.dot_bracket(), stem.draw("xabcyzcba")) == ("(((..)))", "abc y\n|||  )\nabc z")
