"""Stable hairpins and terminators as objects, arrays and rows, and their options."""

import copy
import csv
import inspect
import json
import pickle

import numpy as np
import pytest
import sagp
from support import LAMBDA, TAR, fasta, random_dna, run, table

STRUCTURE = "((((((...((((......))))))))))"
HIT = sagp.StableHairpin(start=0, strand="+", energy=-13.1, structure=STRUCTURE)
COLUMNS = ["start", "end", "strand", "energy", "pivot", "loop", "arm", "gap", "mismatches"]
SEARCHES = {"stable-hairpins": sagp.stable_hairpins, "terminators": sagp.terminators}
(GENOME,) = sagp.read(LAMBDA)


def reverse_complement(text):
    return text[::-1].translate(str.maketrans("ACGTU", "UGCAA" if "U" in text else "TGCAA"))


def columns_of(command):
    return COLUMNS + ["score"] * (command == "terminators")


def test_attributes():
    assert list(sagp.stable_hairpins(TAR, strand="+")) == [HIT]
    assert [getattr(HIT, name) for name in COLUMNS] == [0, 29, "+", -13.1, 13, 6, 10, 3, 0]
    (other,) = sagp.stable_hairpins("A" + reverse_complement(TAR), strand="-")
    assert [getattr(other, name) for name in COLUMNS] == [1, 30, "-", -13.1, 11, 6, 10, 3, 0]
    assert other.dot_bracket() == STRUCTURE
    assert other.draw("A" + reverse_complement(TAR)) == HIT.draw(TAR)


def test_drawing_a_mismatch_a_bulge_and_a_wobble_pair():
    hit = sagp.StableHairpin(0, "+", 0, "((.((((...)).)).))")
    assert hit.draw("GGAGCUCAAAGGAGCACC").split("\n") == [
        "GGAGC-UC A",
        "||x|| :|  A)",
        "CCACG GG A",
        "     A",
    ]


@pytest.mark.parametrize("hit", [HIT, sagp.Terminator(2**40, "-", 0.07, "((.((...)).))", -0.29)])
def test_hits_are_values(hit):
    assert len({hit, pickle.loads(pickle.dumps(hit)), copy.copy(hit), eval(f"sagp.{hit!r}")}) == 1
    with pytest.raises(AttributeError):
        hit.energy = 1


@pytest.mark.parametrize(
    "change",
    [
        {"start": -1},
        {"strand": "both"},
        {"structure": "(é)"},
        {"energy": 0.001},
        {"energy": np.nan},
    ],
)
def test_impossible_hits_cannot_be_made(change):
    usual = {"start": 0, "strand": "+", "energy": -13.1, "structure": STRUCTURE}
    with pytest.raises(ValueError, match=r"needs|cannot be"):
        sagp.StableHairpin(**usual | change)


def test_the_threshold_is_read_as_a_decimal():
    limits = (-13.11, -13.1000001, -13.1, -13, 1e300, -1e300)
    found = [HIT in sagp.stable_hairpins(TAR, max_energy=limit) for limit in limits]
    assert found == [False, False, True, True, True, False]


@pytest.mark.parametrize(
    ("options", "error", "says"),
    [
        ({"min_loop": 2}, ValueError, "min_loop cannot be 2; set it to between 3 and 30"),
        ({"max_loop": 31}, ValueError, "max_loop cannot be 31"),
        ({"min_loop": 16}, ValueError, "set max_loop to 16 or more"),
        ({"max_gap": 31}, ValueError, "between 0 and 30"),
        ({"max_mismatches": 4}, ValueError, "between 0 and 3"),
        ({"max_arm": 1}, ValueError, "between 2 and 200"),
        ({"max_energy": np.nan}, ValueError, "finite"),
        ({"molecule": "protein"}, ValueError, "rna, dna"),
        ({"strand": "plus"}, ValueError, r"both, \+, -"),
        ({"max_energy": "-10"}, TypeError, "max_energy must be a number"),
        ({"max_gap": None}, TypeError, "max_gap must be an int"),
    ],
)
def test_bad_options_are_refused_at_the_call(options, error, says):
    with pytest.raises(error, match=says):
        sagp.stable_hairpins(TAR, **options)


@pytest.mark.parametrize("command", SEARCHES)
def test_keywords_and_flags_have_the_same_defaults(command):
    (known,) = [known for known in sagp._core.commands() if known.name == command]
    _, *keywords = inspect.signature(SEARCHES[command]).parameters.values()
    assert [(k.name, k.default) for k in keywords] == [(s.name, s.default) for s in known.settings]


@pytest.mark.parametrize("command", SEARCHES)
def test_arrays_threads_and_other_texts_give_the_same_hits(command):
    search, names = SEARCHES[command], columns_of(command)
    hits, array = list(search(GENOME)), search(GENOME, threads=3).to_numpy()
    assert hits == sorted(hits) == list(sagp.best(search(GENOME.sequence.lower() + "é")))
    assert list(array.dtype.names) == names
    assert array.tolist() == [tuple(getattr(hit, name) for name in names) for hit in hits]
    assert np.array_equal(np.concatenate(list(search(GENOME).batches(7))), array)
    assert not list(search(GENOME.sequence.lower(), skip_masked=True))


def test_best_of_all_hits_is_the_default():
    assert list(sagp.best(sagp.stable_hairpins(GENOME, overlaps=True))) == list(
        sagp.stable_hairpins(GENOME)
    )


@pytest.mark.parametrize("unit", ["GC", "GGGGAAACCCCAAAA"])
def test_a_long_repeat_is_searched_lazily(unit):
    assert next(sagp.stable_hairpins(unit * (10**8 // len(unit)), max_energy=-4)).start < 10


@pytest.mark.parametrize("command", SEARCHES)
@pytest.mark.native_only
def test_every_format_is_stranded(command):
    hits, names = list(SEARCHES[command](GENOME)), columns_of(command)
    assert {hit.strand for hit in hits} == {"+", "-"}
    outputs = [run(command, LAMBDA, "--format", name) for name in ("tsv", "bed", "gff3", "jsonl")]
    (header, *tsv), bed, (_, *gff3), jsonl = map(table, outputs)
    assert header == ["record", *names, "sequence", "structure"]
    for hit, row, track, feature, (line,) in zip(hits, tsv, bed, gff3, jsonl, strict=True):
        bases, structure = GENOME.sequence[hit.start : hit.end], hit.dot_bracket()
        bases = bases if hit.strand == "+" else reverse_complement(bases)
        values = [GENOME.name, *(getattr(hit, name) for name in names), bases, structure]
        assert row == [f"{v:.2f}" if isinstance(v, float) else str(v) for v in values]
        assert json.loads(line) == dict(zip(header, values, strict=True))

        score = getattr(hit, "score", hit.energy)
        assert feature[3:7] == [str(hit.start + 1), str(hit.end), f"{score:.2f}", hit.strand]
        assert track[1:3] + track[4:6] == [*row[1:3], str(int(abs(score))), hit.strand]
        sizes, starts = (map(int, cell.split(",")) for cell in track[10:])
        blocks = [at + n for size, at in zip(sizes, starts, strict=True) for n in range(size)]
        marks = structure if hit.strand == "+" else structure[::-1]
        assert blocks == [at for at, mark in enumerate(marks) if mark != "."]
    drawings = run(command, LAMBDA, "--format", "pretty").split("\n\n")[:-1]
    assert [text.partition("\n")[2] for text in drawings] == [hit.draw(GENOME) for hit in hits]


def test_short_records_are_searched_apart():
    bases = random_dna(50_000)
    primers = [(f"p{start}", bases[start : start + 25]) for start in range(0, len(bases), 25)]
    flags = ["--molecule", "dna", "--max-energy", "-1", "--overlaps", "--format", "bed"]
    rows = table(run("stable-hairpins", *flags, stdin=fasta(primers).encode()))
    assert [(row[0], int(row[1]), int(row[2]), row[5]) for row in rows] == [
        (name, hit.start, hit.end, hit.strand)
        for name, primer in primers
        for hit in sagp.stable_hairpins(primer, molecule="dna", max_energy=-1, overlaps=True)
    ]


@pytest.mark.parametrize(
    ("species", "count", "percent"), [("ecoli-k12", 2915, 90), ("caulobacter", 1312, 86.1)]
)
def test_the_best_terminators_cover_the_measured_ends(reference, species, count, percent):
    (genome,) = sagp.read(reference / f"terminators/{species}.fa.gz")
    best = sorted(sagp.terminators(genome, min_score=15), key=lambda hit: -hit.score)[:count]
    ends = [hit.end if hit.strand == "+" else -hit.start - 1 for hit in best]
    covered = {end + distance for end in ends for distance in range(-5, 13)}
    with open(reference / f"terminators/{species}.tsv", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    found = sum(int(row["strand"] + row["end3_1based"]) in covered for row in rows)
    assert 100 * found / len(rows) >= percent
