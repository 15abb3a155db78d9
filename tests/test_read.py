"""Reading files as they are really saved."""

import bz2
import gzip
import io
import lzma
import pickle
import random
import shutil
import subprocess
import sys
import zipfile

import pytest
import sagp
from Bio import SeqIO, bgzf
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from hypothesis import given, settings
from hypothesis import strategies as st
from support import fasta, random_dna, wrapped

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

# test_inputs.py checks the notes.
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

RECORDS = [("one", random_dna(130)), ("two", random_dna(75, seed=2) + "NNRY")]
FASTA = fasta(RECORDS)
FASTQ = "".join(f"@{name}\n{bases}\n+\n{'@' * len(bases)}\n" for name, bases in RECORDS)


def by_biopython(form):
    notes = {"molecule_type": "DNA"}
    description = "a long description " * 5 + "ORIGIN here"
    records = [SeqRecord(Seq(s), n, n, description, annotations=notes) for n, s in RECORDS]
    SeqIO.write(records, written := io.StringIO(), form)
    return written.getvalue()


CLEAN = {
    "fasta": FASTA,
    "fastq": FASTQ,
    "genbank": by_biopython("gb"),
    "embl": by_biopython("embl"),
}


class Trickle(io.BytesIO):
    """A pipe that gives a few bytes at a time."""

    def __init__(self, content, size):
        super().__init__(content)
        self.size = size

    def read(self, size):
        return super().read(min(size, self.size))


def read(content, block=10**9, **options):
    content = content.encode() if isinstance(content, str) else content
    return list(sagp.read(Trickle(content, block), **options))


def plain(records):
    return [(record.name, record.sequence.upper()) for record in records]


def bgzip(content):
    sink = io.BytesIO()
    sink.close = lambda: None
    with bgzf.BgzfWriter(fileobj=sink) as writer:
        writer.write(content)
    return sink.getvalue()


PACKERS = {
    "gz": gzip.compress,
    "bgz": bgzip,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zst": zstd.compress,
}

SAVED = {
    "as it is": str.encode,
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 big-endian": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-le"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n \n" + text.replace("\n", "\n\n")).encode(),
    "trailing blanks": lambda text: text.replace("\n", " \t\n").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "title": lambda text: f"Sequences for Monday, 2 of them\n\n{text}".encode(),
    "comments": lambda text: f"# exported\n; by hand\n{text}".encode(),
    "packed twice": lambda text: gzip.compress(bz2.compress(text.encode("utf-16"))),
} | {
    f"{name} in two members": lambda text, pack=pack: (
        pack(text[:99].encode()) + pack(text[99:].encode())
    )
    for name, pack in PACKERS.items()
}


@pytest.mark.parametrize("block", [1, 5, 10**9])
@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("form", CLEAN)
def test_saved_forms_give_the_clean_records(form, saved, block):
    assert plain(read(SAVED[saved](CLEAN[form]), block)) == RECORDS


def numbered(bases):
    return "".join(
        f"{60 * row + 1:>9} {' '.join(wrapped(line, 10))} {60 * row + len(line)}\n"
        for row, line in enumerate(wrapped(bases, 60))
    )


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("layout", [str, numbered, str.lower])
def test_bare_sequence(layout, saved):
    bases = RECORDS[0][1]
    assert plain(read(SAVED[saved](layout(bases) + "\n"))) == [("stream", bases)]


@pytest.mark.parametrize(
    "content",
    [
        "".join(f">{name}\n{numbered(bases)}" for name, bases in RECORDS),
        FASTA.replace("GT", "G\u00a0T"),
        FASTA.replace(">two", "; a comment\n\ufeff> two"),
        FASTA + "\x1a",
        "".join(f"@{n}\n{s[:9]}\n{s[9:]}\n+{n}\n+\n{'@' * (len(s) - 1)}\n" for n, s in RECORDS),
    ],
)
def test_what_is_no_residue_takes_no_position(content):
    assert plain(read(content)) == RECORDS


def test_a_bare_sequences_title_is_words_and_never_a_line_with_a_typo():
    bases = RECORDS[0][1]
    for title in ("My DNA", "Data", "E. coli K-12, 130 bp"):
        assert read(f"{title}\n{bases}\n")[0].sequence == bases
    text = f"{bases}O\n{bases}\n"
    assert read(text)[0].sequence == text


@pytest.mark.parametrize("block", [1000, 4097])
def test_lines_longer_than_a_block(block):
    bases, words = random_dna(20_000), "é " * 5000 + "end"
    spaced = "\u00a0".join(wrapped(bases, 3))
    assert read(f">a {words}\n;{words}\n{spaced}", block) == [("a", words, bases)]
    fastq = f"@a {words}\n{bases}\n+a {words}\n{'I' * len(bases)}\n"
    assert read(fastq, block) == [("a", words, bases)]


def test_headers_and_letter_case():
    content = b">caf\xe9 cr\xe8me\tbr\xfbl\xe9e\nacgU-*\n>\n>caf\xc3\xa9\n\n>caf\xe9\nN"
    assert read(content) == [
        ("café", "crème\tbrûlée", "acgU-*"),
        ("", "", ""),
        ("café", "", ""),
        ("café", "", "N"),
    ]


@pytest.mark.parametrize("form", ["genbank", "embl"])
def test_flat_file_descriptions(form):
    assert read(CLEAN[form])[0].description.rstrip(".") == "a long description " * 5 + "ORIGIN here"


@pytest.mark.parametrize("content", [b"", b"\n\n", b"\xef\xbb\xbf", gzip.compress(b"")])
def test_an_empty_file_has_no_records(content):
    assert read(content) == []


@pytest.mark.parametrize(
    "text",
    [
        "A man, a plan,\r\na canal: Panamá\n",
        "She wrote:\n> quoted words\nand I agreed.\n",
        "# a heading\n",
        "@anna was here\nand left\n",
        "0110100110010110\n",
    ],
)
def test_other_files_are_one_text(text, tmp_path):
    (tmp_path / "my notes.txt").write_bytes(text.encode())
    assert list(sagp.read(tmp_path / "my notes.txt")) == [("my_notes", "", text)]


def test_the_format_can_be_named():
    assert read("MEEP\nQSDP\n", input_format="raw")[0].sequence == "MEEPQSDP"
    assert read(FASTA, input_format="text")[0].sequence == FASTA
    for form in ("fastq", "genbank", "embl"):
        with pytest.raises(sagp.FormatError, match="no line starts with"):
            read(FASTA, input_format=form)
    with pytest.raises(ValueError, match="input_format"):
        read(FASTA, input_format="bam")


def word_document():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("word/document.xml", FASTA)
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("@a\nACGT\n+\nIII\n@b\nA\n+\nI\n", 5, 'quality of record "a"'),
        ("@a\r\nACGT\r\n+\r\nIII", 4, "ends in the middle"),
        ("@a\nACGT\n@b\nACGT\n+\nIIII\n", 3, "no '\\+' line"),
        ("@a\nACGT\n+b\nIIII\n", 4, "another record"),
        ("@a\nACGT\n+\nIIII\n>b\nACGT\n", 5, "must start with '@'"),
        (">a\nACGT>b\nACGT\n", 2, "line break missing"),
        (">a\nT0120\n", 2, "digit"),
        (">a\n40 40 38\n", 2, "numbers but no sequence"),
        (">a\nACGT\nTotal: one\n", 3, "':'"),
        (">a\nAC\u2013GT\n", 2, "0xe2"),
        ("ACGTACGT\n>a\nACGT\n", 1, "before the first"),
        ("ACGT\n" * 20_000 + "the end\n", 20_001, "starts as bare"),
        ("LOCUS a 4 bp\nORIGIN\n1 acgt\n", 3, "before its '//'"),
        ("LOCUS a 4 bp\nCONTIG join(b:1..4)\n//\n", 3, "no sequence"),
        ("LOCUS a 4 bp\nORIGIN\n1 acgt\nLOCUS b\n", 4, "does not end"),
        (bgzip(b"BAM\x01\0\0\0\0"), None, "BAM"),
        (b"\x43\x27\x41\x1a\0\0\0\0", None, "2bit"),
        (word_document(), None, "Word"),
        (random.Random(1).randbytes(500), None, "binary"),
        (FASTA.encode("utf-16")[:-1], None, "UTF-16"),
        (bgzip(FASTA.encode())[:-28], None, "truncated"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_files_name_the_line_and_cause(content, line, cause):
    with pytest.raises(sagp.FormatError, match=cause) as caught:
        read(content)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line, str(error)) == ("<stream>", line, str(caught.value))


@pytest.mark.parametrize("name", PACKERS)
def test_damaged_archives(name):
    packed = PACKERS[name](FASTA.encode())
    for damaged in (packed[:-5], packed[:30], packed + packed[:30], packed + b"?" + packed[1:]):
        with pytest.raises(sagp.FormatError, match=r"truncated|damaged"):
            read(damaged)


def test_what_may_follow_bgzip():
    start, rest = FASTA[:99].encode(), FASTA[99:].encode()
    assert plain(read(bgzip(start) + gzip.compress(rest))) == RECORDS
    assert plain(read(bgzip(start + rest) + bytes(1000))) == RECORDS


@pytest.mark.parametrize("kind", range(16))
def test_skippable_zstd_frames(kind):
    skipped = bytes([0x50 + kind]) + b"\x2a\x4d\x18\3\0\0\0abc"
    assert plain(read(skipped + zstd.compress(FASTA.encode()) + skipped)) == RECORDS


@pytest.mark.parametrize("name", PACKERS)
def test_archives_that_expand_far_beyond_a_block(name):
    assert len(read(PACKERS[name](b">a\n" + b"A" * (2**21 - 3)))[0].sequence) == 2**21 - 3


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


@pytest.mark.skipif(not shutil.which("samtools"), reason="needs samtools")
def test_coordinates_are_those_of_samtools_faidx(tmp_path):
    records = [("a with words", "ACGT-N*acgu.RY" * 9)]
    (path := tmp_path / "clean.fa").write_text(fasta(records))
    cut = subprocess.check_output(["samtools", "faidx", path, "a:58-80"], text=True).split()[1]
    assert read(f">a\r\n{numbered(records[0][1])}")[0].sequence[57:80] == cut
