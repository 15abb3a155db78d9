"""The definitions of the hits, read literally and one site at a time. Nothing here calls `sagp`."""

import math
from collections import namedtuple
from contextlib import contextmanager
from functools import lru_cache

import RNA

Sagp = namedtuple("Sagp", "start end pivot loop side outer gap inner type")
Stem = namedtuple("Stem", "start end pivot loop arm mismatches mismatch_depths")
Hairpin = namedtuple("Hairpin", "start end strand energy pivot loop arm gap mismatches structure")
Terminator = namedtuple("Terminator", [*Hairpin._fields, "score"])

PAIRS = {
    "watson-crick": {"AT", "TA", "CG", "GC"},
    "wobble": {"AT", "TA", "CG", "GC", "GT", "TG"},
    "mirror": {"AA", "CC", "GG", "TT"},
}
RNA_PAIRS = ["CG", "GC", "AU", "UA", "GU", "UG"]
COMPLEMENT = str.maketrans("ACGU", "UGCA")
TAIL_LEN = 12


class TooMuchWorkError(Exception):
    pass


class Work:
    """Counts comparisons of symbols. In a long repeat one site can need billions."""

    done, limit = 0, math.inf

    @classmethod
    def add(cls, comparisons):
        cls.done += comparisons
        if cls.done > cls.limit:
            raise TooMuchWorkError

    @classmethod
    @contextmanager
    def at_most(cls, comparisons):
        cls.limit = cls.done + comparisons
        try:
            yield
        finally:
            cls.limit = math.inf


@lru_cache(maxsize=4096)
def pair(a, b, pairing):
    if pairing == "identity":
        return a == b
    return (a + b).upper().replace("U", "T") in PAIRS[pairing]


def without_overlaps(hits, merit):
    """The greedy choice on each strand, by start. Ties go to the hit that comes first in `hits`."""
    covered = {strand: bytearray(max((h.end for h in hits), default=0)) for strand in "+-"}
    chosen = set()
    for hit in sorted(hits, key=lambda hit: (-merit(hit), hit.end - hit.start, hit.start)):
        strand = covered[getattr(hit, "strand", "+")]
        if strand.find(1, hit.start, hit.end) < 0:
            strand[hit.start : hit.end] = b"\1" * (hit.end - hit.start)
            chosen.add(hit)
    return sorted((hit for hit in hits if hit in chosen), key=lambda hit: hit.start)


# Single-arm-gapped palindromes.


def sagps_at(
    text,
    pivot,
    loop,
    *,
    pairing="identity",
    side="left",
    min_loop=0,
    max_gap=None,
    min_inner=1,
    min_outer=1,
    min_arm=2,
    gaps="all",
):
    def pairs_outward(left, right):
        count, room = 0, min(left, len(text) - right)
        while count < room and pair(text[left - 1 - count], text[right + count], pairing):
            count += 1
        Work.add(count + 2)
        return count

    def longest(gapped):
        found, radius = [], pairs_outward(pivot, pivot + loop)
        for inner in range(1, radius + 1):
            for gap in range(1, min(max_gap or len(text), len(text)) + 1):
                left, right = pivot - inner, pivot + loop + inner
                left, right = (left - gap, right) if gapped == "left" else (left, right + gap)
                if outer := pairs_outward(left, right):
                    span, kind = (left - outer, right + outer), 1 if inner == radius else 2
                    found.append(Sagp(*span, pivot, loop, gapped, outer, gap, inner, kind))
        best = max(((hit.outer + hit.inner, hit.inner) for hit in found), default=None)
        return [
            hit
            for hit in found
            if (hit.outer + hit.inner, hit.inner) == best
            and hit.inner >= min_inner
            and hit.outer >= min_outer
            and hit.outer + hit.inner >= min_arm
        ][: 1 if gaps == "shortest" else None]

    if loop - 2 >= min_loop and pair(text[pivot], text[pivot + loop - 1], pairing):
        return []
    sides = ["left", "right"] if side == "both" else [side]
    return [hit for gapped in sides for hit in longest(gapped)]


def brute_force(text, min_loop=0, max_loop=0, **options):
    """All the SAGPs as `support.fields` gives them, in the default order."""
    return [
        (pivot, loop, hit.side, hit.outer, hit.gap, hit.inner)
        for pivot in range(len(text))
        for loop in range(min_loop, min(max_loop, len(text) - pivot) + 1)
        for hit in sagps_at(text, pivot, loop, min_loop=min_loop, **options)
    ]


# Stems with mismatches.


def stems_at(text, pivot, loop, *, pairing, min_loop, min_arm, max_mismatches):
    def longest(pivot, loop):
        """Any other stem of the site lies within this one."""
        arm, unpaired = 0, []
        for depth in range(min(pivot, len(text) - pivot - loop)):
            if pair(text[pivot - 1 - depth], text[pivot + loop + depth], pairing):
                arm = depth + 1
            elif depth == 0 or len(unpaired) == max_mismatches:
                break
            else:
                unpaired.append(depth)
        Work.add(arm + 4)
        depths = tuple(depth for depth in unpaired if depth < arm)
        return Stem(pivot - arm, pivot + loop + arm, pivot, loop, arm, len(depths), depths)

    stem, mismatches_between = longest(pivot, loop), 0
    if stem.arm < min_arm:
        return []
    # A stem around the same centre can hold this one only if it gets past what lies between them.
    while loop - 2 >= min_loop and mismatches_between <= max_mismatches:
        pivot, loop = pivot + 1, loop - 2
        other = longest(pivot, loop)
        if other.arm > 0 and other.start <= stem.start:
            return []
        mismatches_between += other.arm == 0
    return [stem]


# Stable hairpins and terminators.


@contextmanager
def model(molecule):
    """ViennaRNA keeps its parameters in global state, and rereads them when a setting changes."""
    RNA.params_load_DNA_Mathews2004() if molecule == "dna" else RNA.params_load_RNA_Turner2004()
    RNA.fold_compound("A", RNA.md(dangles=2))
    try:
        yield RNA.md(dangles=0)
    finally:
        RNA.params_load_RNA_Turner2004()


def on_strand(text, strand):
    bases = text.upper().replace("T", "U")
    return bases if strand == "+" else bases.translate(COMPLEMENT)[::-1]


@lru_cache(maxsize=1 << 16)
def hundredths(bases, structure, details):
    compound = RNA.fold_compound(bases, details, RNA.OPTION_EVAL_ONLY)
    return round(100 * compound.eval_structure(structure))


def candidates(bases, left, structure, helix, gaps, mismatches, pairs):
    """Each start and structure that grows from `structure` by a pair at `left`."""
    right = left + len(structure) + 1
    if not pairs or bases[left] + bases[right] not in RNA_PAIRS or bases[left:right].strip("ACGU"):
        return
    structure, pairs = f"({structure})", pairs - 1
    yield from candidates(bases, left - 1, structure, helix + 1, gaps, mismatches, pairs)
    if helix < 2:
        return
    yield left, structure
    for gap in range(1, gaps + 1):
        yield from candidates(bases, left - 1 - gap, "." * gap + structure, 1, 0, mismatches, pairs)
        yield from candidates(bases, left - 1, structure + "." * gap, 1, 0, mismatches, pairs)
    if mismatches and bases[left - 1] + bases[right + 1] not in RNA_PAIRS:
        yield from candidates(bases, left - 2, f".{structure}.", 1, gaps, mismatches - 1, pairs)


def priced_candidates(text, pivot, loop, strand, details, max_gap, max_mismatches, max_arm):
    """Each candidate of a site on one strand, with its bases and the tail that follows them."""
    reach = max_arm + max_gap + max_mismatches + TAIL_LEN
    before, after = text[max(pivot - reach, 0) : pivot], text[pivot : pivot + loop + reach]
    bases = on_strand(before.rjust(reach, "N") + after.ljust(loop + reach, "N"), strand)
    Work.add(10)
    limits = max_gap, max_mismatches, max_arm
    for first, structure in candidates(bases, reach - 1, "." * loop, 1, *limits):
        Work.add(200)  # Pricing takes about as long as so many comparisons.
        span, arm = len(structure), structure.count("(")
        own, tail = bases[first : first + span], bases[first + span :][:TAIL_LEN]
        # A tail ends at the first symbol that is no base.
        tail = tail[: len(tail) - len(tail.lstrip("ACGU"))]
        start = pivot - reach + (first if strand == "+" else len(bases) - first - span)
        unpaired = reach - first - arm, first + span - reach - loop - arm
        gap, mismatches = max(unpaired) - min(unpaired), min(unpaired)
        energy = hundredths(own, structure, details) / 100
        place = start, start + span, strand
        yield Hairpin(*place, energy, pivot, loop, arm, gap, mismatches, structure), own, tail


def best_candidate(hits, merit, min_merit):
    """A list of the best one, unless it is not good enough."""
    ranked = sorted(hits, key=lambda h: (-merit(h), h.end - h.start, h.start, h.structure))
    return [hit for hit in ranked[:1] if merit(hit) >= min_merit]


def hairpins_at(text, pivot, loop, *, strand, details, max_energy, **limits):
    """The site's hit on one strand, whether or not a better one overlaps it."""
    priced = priced_candidates(text, pivot, loop, strand, details, **limits)
    return best_candidate((hit for hit, _, _ in priced), lambda hit: -hit.energy, -max_energy)


def terminator_score(hit, structure, bases, tail):
    """The formula of the manual, before rounding."""
    opened = [base for base, mark in zip(bases, structure, strict=True) if mark == "("]
    closed = [base for base, mark in zip(bases, structure, strict=True) if mark == ")"]
    wobbles = sum({a, b} == {"G", "U"} for a, b in zip(opened, reversed(closed), strict=True))
    product, tail_sum = 1, 0
    for base in tail:
        product *= 0.9 if base == "U" else 0.8
        tail_sum += product * (base == "U")
    interruptions = hit.mismatches + (hit.gap > 0)
    return -hit.energy + 3 * tail_sum - 4.5 * interruptions - 2 * wobbles - 0.3 * hit.loop


def terminators_at(text, pivot, loop, *, strand, details, min_score):
    """The site's hit on one strand, whether or not a better one overlaps it."""
    limits = {"max_gap": 3, "max_mismatches": 1, "max_arm": 20}
    scored = (
        Terminator(*hit, round(terminator_score(hit, hit.structure, bases, tail), 2))
        for hit, bases, tail in priced_candidates(text, pivot, loop, strand, details, **limits)
        if tail[:8].count("U") >= 3
    )
    return best_candidate(scored, lambda hit: hit.score, min_score)
