"""`shuffled` and `--chance`. The Rust tests show that the shuffle is uniform."""

import math
from array import array
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
import sagp
from Bio.Seq import MutableSeq, Seq
from Bio.SeqRecord import SeqRecord
from support import LAMBDA, fasta, random_dna, run, table

TEXT = "ACGTTGCAacgtNNGGATCCATTAGCA-" * 50


def test_each_window_keeps_its_neighbours():
    text = random_dna(2500)
    copy = sagp.shuffled(text)
    for start in range(0, 2500, 1000):
        old, new = text[start : start + 1000], copy[start : start + 1000]
        assert old != new
        assert Counter(pairwise(old)) == Counter(pairwise(new))


@pytest.mark.parametrize(
    "kind",
    [
        bytes,
        bytearray,
        memoryview,
        list,
        tuple,
        Seq,
        MutableSeq,
        lambda data: sagp.Record("name", "more", data.decode()),
        lambda data: data.decode().replace("N", "é").replace("-", "\udc80"),
        lambda data: [-(2**63) if byte == 78 else 2**63 * (byte == 45) + byte for byte in data],
        lambda data: array("i", list(data)),
    ],
)
def test_the_copy_is_of_the_same_kind(kind):
    text, expected = kind(TEXT.encode()), kind(sagp.shuffled(TEXT, 7).encode())
    copy = sagp.shuffled(text, 7)
    assert (type(copy), copy) == (type(text), expected)
    assert text == kind(TEXT.encode()) != copy
    assert sagp.shuffled(kind(b"")) == kind(b"")


@pytest.mark.parametrize("dtype", ["u1", "i8", ">u2", "S1", object])
def test_an_array_keeps_its_type(dtype):
    def as_array(text):
        return np.array(list(text if dtype == "S1" else text.encode()), dtype)

    copy = sagp.shuffled(as_array(TEXT))
    assert copy.dtype == dtype
    assert np.array_equal(copy, as_array(sagp.shuffled(TEXT)))


def test_a_biopython_record_keeps_its_name():
    copy = sagp.shuffled(record := SeqRecord(Seq(TEXT), id="name"))
    assert (copy.id, copy.seq, record.seq) == ("name", sagp.shuffled(TEXT), TEXT)


@pytest.mark.parametrize(
    ("text", "seed", "error", "says"),
    [
        ("ACGT", -1, ValueError, "seed cannot be -1"),
        ("ACGT", 2**64, ValueError, "seed cannot be"),
        ("ACGT", 1.0, TypeError, "seed must be an int"),
        (None, 0, TypeError, "text must be"),
        (["A", "C"], 0, TypeError, "text must hold integers"),
        (np.zeros((2, 2), int), 0, TypeError, "one dimension"),
    ],
)
def test_bad_arguments(text, seed, error, says):
    with pytest.raises(error, match=says):
        sagp.shuffled(text, seed)


@pytest.mark.parametrize(
    ("command", "options", "best"),
    [
        ("find", {"min_arm": 8, "pairing": "mirror"}, False),
        ("hairpins", {"min_arm": 8}, True),
        ("palindromes", {"pairing": "watson-crick", "min_arm": 4, "max_loop": 5}, False),
        ("stable-hairpins", {"max_energy": -7.5}, False),
        ("stable-hairpins", {"max_energy": 2, "molecule": "dna", "max_loop": 4}, True),
        ("terminators", {"min_score": 8}, False),
    ],
)
def test_the_table_counts_the_hits_that_reach_each_threshold(command, options, best):
    (genome,) = sagp.read(LAMBDA)
    pieces = [genome.sequence[:20_500], "", genome.sequence[20_500:23_000].lower(), "GGGGAAACCCC"]
    records = [sagp.Record(f"piece{n}", "", piece) for n, piece in enumerate(pieces)]
    search, sign = getattr(sagp, command.replace("-", "_")), -1 if "stable" in command else 1
    column = {"stable-hairpins": "energy", "terminators": "score"}.get(command, "arm")

    def merits(texts):
        searches = (search(text, **options) for text in texts)
        narrowed = map(sagp.best, searches) if best else searches
        return [sign * getattr(hit, column) for hits in narrowed for hit in hits]

    both = merits(records), merits(map(sagp.shuffled, records))
    units = range(math.floor(min(map(min, both))), math.floor(max(map(max, both))) + 1)
    expected = [[sign * unit, *(sum(m >= unit for m in own) for own in both)] for unit in units]
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    flags += ["--chance", "--quiet", "--threads=2", *["--best"] * best]
    content = fasta((record.name, record.sequence) for record in records).encode()
    header, *rows = table(run(command, *flags, stdin=content))
    assert header == ["threshold", "hits", "shuffled"]
    assert [list(map(int, row)) for row in rows] == expected


def test_no_hits_give_only_the_header():
    assert run("terminators", "--chance", "--text", "ACGT") == "threshold\thits\tshuffled\n"
