"""What the command line says of its input, where that depends on the search."""

import subprocess

import pytest
from support import SAGP, TAR, table

PROTEIN = "MEEPQSDPSVEPPLSQETFSDLWKLL"


@pytest.fixture
def run(tmp_path):
    def run(*words, code=0, **files):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content.encode())
        command = [*SAGP, *words, *files]
        done = subprocess.run(
            command, cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=60
        )
        assert done.returncode == code, done.stderr
        return [row[:3] for row in table(done.stdout) if row[1:2] != ["start"]], done.stderr

    return run


def test_odd_records_are_named_and_proteins_refused(run):
    export = f">x\nSequence unavailable\n>y\nSequence unavailable\n>tar\n{TAR}\n"
    rows, said = run("hairpins", export=export)
    assert (rows, said.count("\n")) == ([["tar", "0", "29"]], 1)
    assert 'export: 2 records have letters that are no nucleotide codes ("x", "y")' in said
    assert run("hairpins", "-q", export=export) == (rows, "")
    assert "'p' looks like protein" in run("hairpins", code=1, a=f">p\n{PROTEIN}\n" * 2)[1]


def test_a_name_in_two_files(run):
    rows, said = run("hairpins", a=f">tar\n{TAR}\n", b=f">other\nAC\n>tar\n{TAR}\n")
    assert len(rows) == 2
    assert 'b: 1 record has the same name as one in a ("tar")' in said


def test_identity_on_nucleotides(run):
    assert "--pairing watson-crick" in run("palindromes", eco=">eco\nCCGAATTCAC\n")[1]
    assert "--pairing watson-crick" in run("palindromes", "--text", "CCGAATTCAC")[1]
    assert run("palindromes", p=f">p\n{PROTEIN}\n", runs="a" * 20)[1] == ""


def test_an_accession_is_noted_for_a_browser_only(run):
    record = f"LOCUS ATX1 29 bp\nVERSION X1.2\nORIGIN\n 1 {TAR}\n//\n"
    assert run("hairpins", a=record) == ([["ATX1", "0", "29"]], "")
    assert "--names accession" in run("hairpins", "--format", "bed", a=record)[1]
    named = run("hairpins", "--format", "bed", "--names", "accession", a=record)
    assert named == ([["X1.2", "0", "29"]], "")


def test_text_is_cleaned_as_a_file_is(run):
    pasted = f"5'-{TAR[:6]} {TAR[6:20]}\n{TAR[20:]}-3'"
    assert run("hairpins", "--text", pasted) == ([["text", "0", "29"]], "")


def test_raw_is_advised_only_for_one_sequence(run):
    assert "--input-format raw" in run("hairpins", code=1, a=f"{TAR}O{TAR}\n")[1]
    said = run("hairpins", code=1, a=f"{TAR}O\n{TAR}\n")[1]
    assert ("raw" in said, "--input-format lines" in said) == (False, True)
