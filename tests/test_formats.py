"""The output formats, checked by the tools that will read them."""

import gzip
import io
import json
import shutil
import subprocess
from urllib.parse import unquote

import pandas
import pytest
import sagp
from definitions import pair
from support import LAMBDA, TAR, fasta, run, table

SEARCHES = {
    "hairpins": ("watson-crick", ["hairpins"]),
    "wobble": ("wobble", ["hairpins", "--pairing", "wobble"]),
    "no loop": ("identity", ["find", "--side", "both", "--min-arm", "13"]),
    "palindromes": (
        "watson-crick",
        ["palindromes", "--pairing", "watson-crick", "--min-arm", "7", "--max-loop", "9"],
    ),
}
NAMES = ["=SUM(A1)", "+1", "-x", "@a", "a\\tb", 'é;"%=,', "#1", "track", ">", ""]
MISREAD = ['"a', "b\x1b[2J\x9b", "track1", "Browser_x", "visibility", "!a", "chrom", "chrom1"]


def needs(tool):
    return pytest.mark.skipif(not shutil.which(tool), reason=f"needs {tool}")


def with_odd_names(form):
    content = fasta((name, TAR) for name in NAMES)
    return run("hairpins", "--format", form, stdin=content.encode())


def test_one_hit_in_each_format():
    def written(form):
        return run("hairpins", "--text", TAR, "--format", form, "--no-sequence")

    assert written("bed") == (
        "text\t0\t29\tloop:6,side:left,outer:6,gap:3,inner:4,type:1\t10\t.\t0\t29\t0"
        "\t4\t6,4,4,6\t0,9,19,23\n"
    )
    assert written("gff3") == (
        "##gff-version 3\ntext\tsagp\tstem_loop\t1\t29\t10\t.\t."
        "\tpivot=13;loop=6;side=left;outer=6;gap=3;inner=4;type=1\n"
    )
    assert written("jsonl") == (
        '{"record":"text","start":0,"end":29,"pivot":13,"loop":6,"side":"left",'
        '"outer":6,"gap":3,"inner":4,"type":1}\n'
    )
    assert next(sagp.hairpins(TAR)).draw(TAR) in written("pretty")


@pytest.mark.native_only
def test_numbers_of_every_length():
    starts = [0, 90, 1000, 9990, 100_000, 10**6 + 1, 10**7, 10**8 - 20, 10**8 + 10_000]
    content = bytearray(b"N") * (starts[-1] + len(TAR))
    for start in starts:
        content[start : start + len(TAR)] = TAR.encode()
    rows = table(run("hairpins", stdin=b">a\n" + content))[1:]
    assert [row[1:3] for row in rows] == [[str(start), str(start + len(TAR))] for start in starts]


def test_names_stay_text():
    in_tsv = ["\\=SUM(A1)", "\\+1", "\\-x", "\\@a", "a\\\\tb", *NAMES[5:]]
    assert [row[0] for row in table(with_odd_names("tsv"))[1:]] == in_tsv
    assert [json.loads(line)["record"] for line in with_odd_names("jsonl").splitlines()] == NAMES
    in_gff3 = [unquote(row[0]) for row in table(with_odd_names("gff3"))[1:]]
    assert in_gff3 == [*NAMES[:-1], "unnamed"]
    in_bed = [row[0] for row in table(with_odd_names("bed"))]
    assert in_bed == [*NAMES[:6], "%231", "%74rack", "%3E", "unnamed"]


def test_sequences_stay_text():
    text = '=\t\n\\"\x1b;\u2028aa='

    def written(form):
        return run("find", f"--text={text}", "--sequence", "--format", form)

    assert table(written("tsv"))[1][-2] == '\\=\\t\\n\\\\"\\x1b;\u2028aa='
    assert [json.loads(line)["sequence"] for line in written("jsonl").splitlines()] == [text]
    assert unquote(table(written("gff3"))[1][8].split(";")[-2]) == f"sequence={text}"
    assert "\x1b" not in written("pretty")


@needs("bedtools")
@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.native_only
def test_bedtools_returns_arms_that_pair(search, tmp_path):
    (pairing, words), (record,) = SEARCHES[search], sagp.read(LAMBDA)
    (genome := tmp_path / "genome.fa").write_text(fasta([(record.name, record.sequence)]))
    run(*words, genome, "-qo", bed := tmp_path / "hits.bed")
    command = ["bedtools", "getfasta", "-split", "-tab", "-fi", genome, "-bed", bed]
    arms = [row[1] for row in table(subprocess.check_output(command, text=True))]
    assert [len(bases) // 2 for bases in arms] == [int(row[4]) for row in table(bed.read_text())]
    assert len(arms) > 10
    for bases in arms:
        assert all(pair(a, b, pairing) for a, b in zip(bases, bases[::-1], strict=True))


@needs("gt")
@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.native_only
def test_genometools_accepts_the_gff3_and_its_types(search, tmp_path):
    content = fasta((name, next(sagp.read(LAMBDA)).sequence) for name in NAMES)
    run(*SEARCHES[search][1], "--sequence", "-qo", tmp_path / "hits.gff3", stdin=content.encode())
    command = ["gt", "gff3validator", "-typecheck", "so", tmp_path / "hits.gff3"]
    assert subprocess.check_output(command, text=True) == "input is valid GFF3\n"


@pytest.mark.parametrize("form", ["tsv", "bed", "gff3", "jsonl", "pretty"])
@pytest.mark.native_only
def test_no_control_character_reaches_the_terminal(form):
    content = fasta((name, TAR) for name in MISREAD)
    output = run("hairpins", "--format", form, stdin=content.encode())
    assert output.replace("\t", "").replace("\n", "").isprintable()


def test_pandas_reads_every_name():
    output = run("hairpins", stdin=fasta((name, TAR) for name in MISREAD).encode())
    names = pandas.read_csv(io.StringIO(output), sep="\t")["record"]
    assert list(names) == ['\\"a', "b\\x1b[2J\\x9b", *MISREAD[2:]]


@needs("bedtools")
def test_bedtools_keeps_every_row():
    content = fasta((name, TAR) for name in NAMES + MISREAD)
    bed = run("hairpins", "--format", "bed", stdin=content.encode())
    merged = subprocess.check_output(["bedtools", "merge", "-i", "-"], input=bed, text=True)
    assert [row[0] for row in table(merged)] == [row[0] for row in table(bed)]
    assert len(table(merged)) == len(NAMES + MISREAD)


def test_a_wobble_hit_has_a_strand():
    def strand(form, column, pairing):
        return table(run("hairpins", "--text", TAR, "--pairing", pairing, "--format", form))[-1][
            column
        ]

    assert [strand("bed", 5, pairing) for pairing in ("wobble", "watson-crick")] == ["+", "."]
    assert [strand("gff3", 6, pairing) for pairing in ("wobble", "watson-crick")] == ["+", "."]


@needs("tabix")
@needs("bedtools")
@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize(("extension", "column"), [("bed", 1), ("gff", 3)])
@pytest.mark.native_only
def test_tabix_and_bedtools_take_the_compressed_output(search, extension, column, tmp_path):
    bases, out = next(sagp.read(LAMBDA)).sequence, tmp_path / f"hits.{extension}.gz"
    content = fasta([("one", bases + "AT" * 300), ("two", bases[::-1])]).encode()
    run(*SEARCHES[search][1], "-qo", out, stdin=content)
    subprocess.run(["tabix", "-p", extension, out], check=True)
    rows = [row for row in table(gzip.decompress(out.read_bytes()).decode()) if len(row) > 1]
    assert rows == sorted(rows, key=lambda row: (row[0], int(row[column])))
    assert table(subprocess.check_output(["tabix", out, "one", "two"], text=True)) == rows
    merged = table(subprocess.check_output(["bedtools", "merge", "-i", out], text=True))
    assert {row[0] for row in merged} == {"one", "two"}
