"""Stable hairpins and terminators against the definition, priced by ViennaRNA."""

import json
import re
from itertools import product

import pytest
import RNA
import sagp
from definitions import (
    RNA_PAIRS,
    hairpins_at,
    hundredths,
    model,
    on_strand,
    terminator_score,
    without_overlaps,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from support import LAMBDA, ROOT


def special_loops(details):
    known = RNA.param(details)
    return f"{known.Triloops} {known.Tetraloops} {known.Hexaloops}".split()


def by_definition(text, details, max_loop, overlaps, **options):
    hits = [
        hit
        for strand, pivot, loop in product("+-", range(len(text)), range(3, max_loop + 1))
        for hit in hairpins_at(text, pivot, loop, strand=strand, details=details, **options)
    ]
    hits = hits if overlaps else without_overlaps(hits, lambda hit: -hit.energy)
    return sorted([h.start, h.end, h.strand, h.pivot, h.loop, h.energy, h.structure] for h in hits)


def fields(hits):
    return [[h.start, h.end, h.strand, h.pivot, h.loop, h.energy, h.dot_bracket()] for h in hits]


@st.composite
def hairpins(draw):
    def bases(least, most):
        return draw(st.text("ACGU", min_size=least, max_size=most))

    left = bases(3, 10)
    right, flaw = on_strand(left, "-"), draw(st.integers(0, len(left)))
    right = right[:flaw] + bases(0, 3) + right[flaw + draw(st.integers(0, 1)) :]
    text = bases(0, 3) + left + bases(3, 7) + right + draw(st.text("ACGUN", max_size=3))
    return draw(st.sampled_from([text, text.lower(), text.replace("U", "T")]))


@pytest.mark.parametrize("molecule", ["rna", "dna"])
def test_every_candidate_priced_by_viennarna(molecule):
    limits = {"max_loop": (3, 12), "max_gap": (0, 5), "max_mismatches": (0, 3), "max_arm": (2, 14)}
    choices = {name: st.integers(*bounds) for name, bounds in limits.items()}
    choices |= {"max_energy": st.sampled_from([-3.3, 0, 20]), "overlaps": st.booleans()}

    @settings(max_examples=60)
    @given(hairpins(), st.fixed_dictionaries(choices))
    def check(text, options):
        hits = sagp.stable_hairpins(text, molecule=molecule, **options)
        assert fields(hits) == by_definition(text, details, **options)

    with model(molecule) as details:
        check()


def test_reference_cases(reference):
    cases = list(map(json.loads, (reference / "stable-cases.jsonl").read_bytes().splitlines()))
    assert len(cases) == 200
    for case in cases:
        assert fields(sagp.stable_hairpins(case["text"], **case["options"])) == case["hits"]


@pytest.mark.parametrize("molecule", ["rna", "dna"])
def test_each_entry_of_the_tables(molecule):
    source = (ROOT / f"src/search/stable/energy/{molecule}.rs").read_text("utf-8")
    _, *sections = re.split(r"^    (\w+):", re.sub("//.*", "", source), flags=re.M)
    ours = {
        name: list(map(int, re.findall(r"-?\d+", body)))
        for name, body in zip(sections[::2], sections[1::2], strict=True)
    }
    with model(molecule) as details:

        def hairpin(pair, loop):
            return RNA.fold_compound(loop.join(pair), details).eval_hp_loop(1, len(loop) + 2)

        def between(outer, inner, left="", right=""):
            bases = (left + "AAA".join(inner) + right).join(outer)
            compound = RNA.fold_compound(bases, details)
            return compound.eval_int_loop(1, len(bases), len(left) + 2, len(left) + 6)

        theirs, facing = RNA.param(details), list(product("ACGU", repeat=2))
        unpaired = [bases for bases in facing if "".join(bases) not in RNA_PAIRS]
        steps, loops = list(product(RNA_PAIRS, repeat=2)), special_loops(details)
        assert re.findall(r'spell\("(\w+)"\)', source) == loops
        assert ours == {
            "weak_end": [theirs.TerminalAU],
            "hairpin": list(theirs.hairpin)[3:31],
            "bulge": list(theirs.bulge)[1:31],
            "stack": [between(*step) for step in steps],
            "loop_ends": [
                hairpin(pair, "AAA".join(ends)) - theirs.hairpin[5]
                for pair, ends in product(RNA_PAIRS, facing)
            ],
            "mismatch": [between(*step, *bases) for step, bases in product(steps, unpaired)],
            "special_loops": [hairpin(loop[0] + loop[-1], loop[1:-1]) for loop in loops],
        }


def test_each_special_loop_is_found():
    with model("rna") as details:
        for loop in special_loops(details):
            text, size = f"GG{loop}CC", len(loop) - 2
            structure = f"((({'.' * size})))"
            energy = hundredths(text, structure, details) / 100
            hits = sagp.stable_hairpins(text, max_energy=energy, strand="+", overlaps=True)
            assert [0, len(text), "+", 3, size, energy, structure] in fields(hits)


def test_a_terminators_score_is_the_manuals():
    (genome,) = sagp.read(LAMBDA)
    padded, hits = (
        genome.sequence.center(48_502 + 24, "N"),
        list(sagp.terminators(genome, min_score=6)),
    )
    assert len(hits) > 100
    with model("rna") as details:
        for hit in hits:
            strand = on_strand(padded[hit.start : hit.end + 24], hit.strand)
            bases, tail, structure = strand[12:-12], strand[-12:], hit.dot_bracket()
            assert hit.energy == hundredths(bases, structure, details) / 100
            assert tail[:8].count("U") >= 3
            score = terminator_score(hit, structure, bases, tail)
            assert hit.score == pytest.approx(score, abs=0.0051)
