"""What holds for every format: sources, laziness, limits and damage."""

import gzip
import io
import random

import pytest
import sagp
from hypothesis import given, settings
from hypothesis import strategies as st
from reading import assert_noted, read, read_with_notes
from samples import (
    CLEAN,
    FASTA,
    FASTQ,
    SAVED,
    A,
    B,
    genbank,
)


def test_the_format_can_be_named():
    assert read("MEEP\nQSDP\n", input_format="raw")[0].sequence == "MEEPQSDP"
    assert read(FASTA, input_format="text")[0].sequence == FASTA
    for form in ("fastq", "genbank", "embl"):
        with pytest.raises(sagp.FormatError, match="no line starts with"):
            read(FASTA, input_format=form)
    with pytest.raises(ValueError, match="input_format"):
        read(FASTA, input_format="bam")


@pytest.mark.parametrize("content", [b"", b"\n\n", b"\xef\xbb\xbf", gzip.compress(b"")])
def test_an_empty_file_has_no_records(content):
    assert read(content) == []


def test_an_empty_file_gets_a_note():
    assert_noted("\n", [], ["no records"])


@pytest.mark.parametrize(
    "form", [">{}\nACGT\n", ">a {}\nACGT\n", "@{}\nA\n+\nI\n", f"a,{A}\n{{}},{B}\n", genbank("{}")]
)
def test_names_and_headers_have_a_limit(form):
    assert len(read_with_notes(form.format("x" * 60_000))[0]) > 0
    with pytest.raises(sagp.FormatError, match="longer than the limit") as caught:
        read_with_notes(
            form.format("x" * (2**24 + 1)), input_format="fastq" if form[0] == "@" else "auto"
        )
    assert len(str(caught.value)) < 200


def test_reading_is_lazy_and_gives_the_records_before_a_fault():
    file = io.BytesIO(FASTQ.encode() * 20_000 + b"@cut\nAC")
    records = sagp.read(file)
    next(records)
    assert file.tell() < len(file.getvalue()) / 2
    for _ in range(39_999):
        next(records)
    with pytest.raises(sagp.FormatError):
        next(records)


def test_wrong_sources(tmp_path):
    with pytest.raises(FileNotFoundError):
        sagp.read(tmp_path / "absent.fa")
    for source in (io.StringIO(FASTA), FASTA.encode(), 0):
        with pytest.raises(TypeError, match="'rb'"):
            sagp.read(source)


@settings(max_examples=200)
@given(st.sampled_from(sorted(CLEAN)), st.sampled_from(sorted(SAVED)), st.integers(0, 2**32))
def test_mutated_files_give_records_or_a_format_error_at_any_block_size(form, saved, seed):
    rng = random.Random(seed)
    content = bytearray(SAVED[saved](CLEAN[form]))
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(content) + 1)
        insert = rng.choice([b"", b"\n", b"\r", b">", b"@", b"+", b"//\n", b"7", rng.randbytes(2)])
        content[start : start + rng.choice([0, 1, 1, 9, 999])] = insert

    def outcome(block):
        try:
            return read(bytes(content), block)
        except sagp.FormatError:
            return None

    assert outcome(rng.randint(1, 9)) == outcome(10**9)
