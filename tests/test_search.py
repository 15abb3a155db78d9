"""What the searches find."""

from itertools import islice
from typing import get_args

import pytest
import sagp
from definitions import brute_force
from hypothesis import given, settings
from hypothesis import strategies as st
from sagp._sagps import Algorithm
from support import TAR, fields, random_dna


@pytest.mark.parametrize("algorithm", get_args(Algorithm))
@pytest.mark.parametrize(
    ("text", "pivot", "kind", "quadruples"),
    [
        ("ccabcabbace", 7, 2, {(7, 1, 3, 2), (7, 1, 4, 2)}),
        ("acacabaabca", 7, 1, {(7, 2, 1, 2), (7, 2, 3, 2)}),
        ("baaabaabaacbaabaabac", 13, 1, {(13, 4, 1, 2), (13, 4, 4, 2)}),
        ("baaabaabaacbaabaabac", 6, 2, {(6, 1, 1, 3)}),
        ("aba", 2, None, set()),
    ],
)
def test_the_papers_examples(text, pivot, kind, quadruples, algorithm):
    hits = [hit for hit in sagp.find(text, algorithm=algorithm) if hit.pivot == pivot]
    assert {hit.quadruple for hit in hits} == quadruples
    assert all(hit.type == kind for hit in hits)


@st.composite
def options(draw):
    pairing = draw(st.sampled_from(["identity", "watson-crick", "wobble", "mirror"]))
    bounds = st.integers(1, 8) | st.just(10**30)
    min_loop = draw(st.integers(0, 3))
    return {
        "pairing": pairing,
        "side": draw(st.sampled_from(["left", "right", "both"])),
        "min_loop": min_loop,
        "max_loop": min_loop + draw(st.integers(0, 4) | st.just(10**30)),
        "max_gap": draw(bounds if pairing == "wobble" else st.none() | bounds),
        "min_inner": draw(st.integers(1, 2)),
        "min_outer": draw(st.integers(1, 2)),
        "min_arm": draw(st.integers(1, 5)),
        "gaps": draw(st.sampled_from(["all", "shortest"])),
    }


@settings(max_examples=300)
@given(st.text("AT", min_size=8, max_size=30) | st.text("ACGTUNacgté😀", max_size=40), options())
def test_every_option_against_the_definition(text, options):
    expected = brute_force(text, **options)
    assert fields(sagp.find(text, **options)) == expected
    assert sagp.count(text, **options) == len(expected)


def test_hiv_tar_is_one_hairpin():
    (hit,) = sagp.hairpins(TAR)
    assert hit.dot_bracket() == "((((((...((((......))))))))))"


@pytest.mark.native_only
def test_quadratic_output_is_lazy_and_counted_without_listing():
    text = "a" * 10**6
    assert fields(islice(sagp.find(text), 2)) == [(3, 0, "left", 1, 1, 1), (4, 0, "left", 1, 1, 2)]
    assert sagp.count(text) == 249_999_000_000
    assert len(sagp.find(text, gaps="shortest").to_numpy()) == 10**6 - 4


@pytest.mark.native_only
def test_so_are_type_1_ties():
    # The site in the kth copy ties with the b of each earlier copy.
    copies = 250_000
    assert len(brute_force("aabc" * 9)) == 9 * 8 // 2
    assert sagp.count("aabc" * copies) == copies * (copies - 1) // 2
    shortest = sagp.find("aabc" * copies, gaps="shortest").to_numpy()
    assert len(shortest) == copies - 1
    assert set(shortest["gap"]) == set(shortest["type"]) == {1}


def test_masked_bases_can_be_skipped():
    masked = TAR[:2].lower() + TAR[2:]
    assert fields(sagp.hairpins(masked, skip_masked=True, min_arm=8))[0][3] == 4
    assert fields(sagp.hairpins(masked)) == fields(sagp.hairpins(TAR))


def test_palindromes():
    stems = list(sagp.palindromes("xabbayaba", max_loop=1))
    assert stems == [sagp.Palindrome(3, 0, 2), sagp.Palindrome(5, 1, 2), sagp.Palindrome(7, 1, 1)]
    assert (stems[0].start, stems[0].end) == (1, 5)


@pytest.mark.parametrize("max_gap", [None, 4])
def test_threads_change_nothing(max_gap):
    text = random_dna(300_000)
    found = [sagp.find(text, side="both", max_gap=max_gap, threads=n).to_numpy() for n in (1, 2, 9)]
    assert found[0].tobytes() == found[1].tobytes() == found[2].tobytes()


def test_best_is_the_greedy_choice():
    text = random_dna(3000) + "AT" * 40 + random_dna(3000, seed=2)
    hits = sorted(sagp.hairpins(text, min_arm=6), key=lambda h: (-h.arm, h.end - h.start, h.start))
    chosen = []
    for hit in hits:
        if all(hit.end <= other.start or other.end <= hit.start for other in chosen):
            chosen.append(hit)
    assert 10 < len(chosen) < len(hits)
    assert list(sagp.best(sagp.best(sagp.hairpins(text, min_arm=6)))) == sorted(chosen)


def test_best_refuses_what_it_cannot_choose_from():
    with pytest.raises(ValueError, match="max_gap"):
        sagp.best(sagp.find(TAR))
    with pytest.raises(TypeError, match="list"):
        sagp.best([])


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"pairing": "dna"}, ValueError, "pairing.*watson-crick"),
        ({"pairing": "wobble"}, ValueError, "set max_gap"),
        ({"side": "up"}, ValueError, "side.*both"),
        ({"gaps": "\ud800"}, ValueError, "gaps.*shortest"),
        ({"algorithm": "veb", "max_gap": 5}, ValueError, "drop max_gap"),
        ({"algorithm": "veb", "pairing": "wobble"}, ValueError, "algorithm to auto"),
        ({"min_loop": 3}, ValueError, "set max_loop to 3"),
        ({"min_loop": -1}, ValueError, "min_loop.*0 or more"),
        ({"max_gap": 0}, ValueError, "max_gap.*1 or more"),
        ({"min_inner": 0}, ValueError, "min_inner"),
        ({"threads": 0}, ValueError, "threads"),
        ({"skip_masked": True}, ValueError, "skip_masked.*pairing"),
        ({"max_gap": 2.0}, TypeError, "max_gap.*float"),
        ({"min_arm": True}, TypeError, "min_arm.*bool"),
        ({"side": None}, TypeError, "side.*left"),
        ({"skip_masked": "no"}, TypeError, "skip_masked"),
    ],
)
def test_bad_options_are_refused_at_the_call(options, error, words):
    for search in (sagp.find, sagp.count):
        with pytest.raises(error, match=words) as caught:
            search(TAR, **options)
        assert error is TypeError or caught.value.option in str(caught.value)


@pytest.mark.parametrize("name", ["min_inner", "min_outer", "min_arm", "min_loop"])
@pytest.mark.parametrize("how", [{}, {"max_gap": 3}, {"algorithm": "veb"}])
def test_huge_minimums_find_nothing(name, how):
    assert sagp.count("a" * 50, max_loop=10**30, threads=10**30, **{name: 10**30}, **how) == 0
