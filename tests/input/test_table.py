"""Tables of names and sequences."""

import pytest
import sagp
from reading import assert_noted, read_with_notes, short
from samples import DEGENERATE, TABLES, A, B, C


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("table", TABLES, ids=short)
def test_tables(table, encoding):
    assert read_with_notes(table.encode(encoding)) == ([("myc", A), ("ras", B)], [])


@pytest.mark.parametrize(
    ("content", "records"),
    [
        (f"caf\u00e9;5\u2019\u2013{A}\u20133\u2019\n".encode("cp1252"), [("café", A)]),
        (f"myc forward {A}\nmyc reverse {B}\n", [("myc_forward", A), ("myc_reverse", B)]),
        (f"CAT\t{A}\nGATA3\t{DEGENERATE}\n", [("CAT", A), ("GATA3", DEGENERATE)]),
        (f"1 {A}\n2 {B}\n", [("1", A), ("2", B)]),
        (f'"Sequence"\n"{A}"\n"{B}"\n', [("2", A), ("3", B)]),
    ],
    ids=short,
)
def test_files_that_need_no_note(content, records):
    assert read_with_notes(content) == (records, [])


@pytest.mark.parametrize(
    ("content", "records", "notes"),
    [
        (f"cat {A}\ntag {B}\n", [("cat", A), ("tag", B)], ["name made of bases"]),
        (f"a,{A}?\nb,{B}\nc,{C}\nd,N/A\n", [("b", B), ("c", C)], ["2 rows are skipped (line 1"]),
        (f"a,3'-{A}-5'\nb,{B}\n", [("b", B)], ["from 3' to 5'"]),
        (f"p1 3' {A} 5'\np2 {B}\n", [("p2", B)], ["from 3' to 5'"]),
        (f"a,/5Phos/{A}\nb,FAM-{B}-TAMRA\n", [("a", A), ("b", B)], ["2 records have labels"]),
    ],
    ids=short,
)
def test_each_guess_gets_one_note(content, records, notes):
    assert_noted(content, records, notes)


@pytest.mark.parametrize(
    "text",
    [
        "name,age\nanna,3\ncat,4\n",
        "a,b\ncat,tag\nact,gag\n",
        "p53,MEEPQSDPSVEPPLSQETFSDLWKLL\n",
        f"I saw the primer {A} yesterday\nand it was good\n",
        "abaababaabaababaababa\n",
        "abracadabraabracadabra\n",
        "word,abaababaabaababaababa\n",
    ],
    ids=short,
)
def test_text_without_a_column_of_nucleotides_stays_text(text):
    assert read_with_notes(text) == ([("stream", text)], [])


@pytest.mark.parametrize("form", ["lines", "raw"])
def test_a_table_that_is_called_bare_gets_a_note(form):
    assert "input_format='table'" in read_with_notes(TABLES[0], input_format=form)[1][0]


def test_choosing_a_column():
    table = f"gene,Forward,Reverse\nmyc,{A},{B}\n"
    for column in ("Reverse", "reverse", "3", 3):
        assert read_with_notes(table, column=column) == ([("myc", B)], [])
    for column, cause in [(None, "2 columns"), ("gene", "no nucleotides"), (9, "no column")]:
        with pytest.raises(sagp.FormatError, match=rf'{cause}.*column: 2 \("Forward"\), 3'):
            read_with_notes(table, column=column)
    with pytest.raises(TypeError, match="column"):
        read_with_notes(table, column=1.5)
