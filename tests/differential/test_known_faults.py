"""Texts on which a shortcut once gave a wrong result, with the right one."""

import random

import pytest
import sagp
from support import run
from texts import COMPLEMENT


@pytest.mark.parametrize("threads", [1, 2, 5])
@pytest.mark.native_only
def test_a_long_filter_loses_no_hit_in_a_long_record(threads, tmp_path):
    rng = random.Random(1)

    def bases(length):
        return "".join(rng.choices("ACGT", k=length))

    arm = bases(6000)
    hairpin = arm[:-10] + "AA" + arm[-10:] + "AAAA" + arm[::-1].translate(COMPLEMENT)
    (path := tmp_path / "ex.fa").write_text(
        f">x\n{bases(2**18 - 6012)}{hairpin}{bases(2_000_000)}\n"
    )
    assert run("hairpins", path, "--min-arm", 5000, "--count", "--threads", threads) == "1\n"


def test_a_near_copy_of_a_hairpin_does_not_hide_its_longer_stem():
    copy = "ATACCCGCGGCCGGCAAAGCCGGCCGCTATCAAAAA"
    options = {"max_arm": 11, "max_gap": 3, "max_mismatches": 0, "strand": "+", "overlaps": True}
    hits = sagp.stable_hairpins("AG" + copy + copy, **options)
    at_site = [(hit.start, hit.energy) for hit in hits if (hit.pivot, hit.loop) == (15, 7)]
    assert at_site == [(1, -14.8)]
