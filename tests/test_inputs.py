"""Files as people bring them: each gives the right records, or says what it had to guess."""

import io
import warnings
import zipfile

import pytest
import sagp

A, B, C = "GGCAGATCTGAGCCTGGGAGCTCTCTGCC", "ATTACAGGCAGATCTGAGCC", "TTGACCGTAAGCTTCATTAC"
DEGENERATE, INOSINE = "GGWACWGSWTGRACYGTKTAYCC", "GCIACIGTITGIACCGATTAYCC"
STRUCTURE = "((((((...((((......))))))))))"
FEATURE = "c\tsrc\tgene\t1\t9\t.\t+\t.\tID=g\n"


def read(content, **options):
    """The names and sequences, and the notes."""
    content = content.encode() if isinstance(content, str) else content
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        records = list(sagp.read(io.BytesIO(content), **options))
    assert all((note.category, note.filename) == (UserWarning, __file__) for note in notes)
    return [(name, bases) for name, _, bases in records], [str(note.message) for note in notes]


def genbank(first="c1 29 bp DNA", annotation=""):
    return f"LOCUS       {first}\n{annotation}ORIGIN\n        1 {A}\n//\n"


def embl(first="X1; SV 2; linear; DNA; 29 BP.", length=29):
    return f"ID   {first}\nXX\nAC   X1;\nSQ   Sequence {length} BP;\n     {A} 29\n//\n"


def short(value):
    return str(value)[:24]


TABLES = [
    f"myc\t{A}\nras\t{B}",
    f"myc {A}\nras   {B}\n",
    f"myc: 5'-{A}-3'\nras: 5\u2032 {B} 3\u2032\n",
    f"{A},myc\n{B},ras\n",
    f"{A} myc\n{B} ras\n",
    f'"name","sequence"\n"myc","{A}"\n\n"ras","{B[:9]}\n{B[9:]}"\n',
    f"sep=;\r\nOrder;;\r\n;;\r\nName;Bases;Tm\r\nmyc;{A};60,1\r\n;;\r\nras;{B};58,5\r\n",
    f"Well,Name,Sequence,Site\nA1,myc,{A},GAATTC\nA2,ras,{B},GGATCC\n",
    f",gene,seq\n0,myc,{A}\n1,ras,{B}\n",
    f"Primer   Sequence (5'-3')   Tm\nmyc   {A}   60\nras   {B[:3]} {B[3:6]} {B[6:]}   58\n",
    f"name,seq\nmyc,{A[:10]} {A[10:20]}\u00a0{A[20:]}\nname,seq\nras,{B}\n",
    f"| name | sequence |\n|---|---|\n| myc | {A} |\n| ras | {B} |\n",
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("table", TABLES, ids=short)
def test_tables(table, encoding):
    assert read(table.encode(encoding)) == ([("myc", A), ("ras", B)], [])


@pytest.mark.parametrize(
    ("content", "records"),
    [
        (f"caf\u00e9;5\u2019\u2013{A}\u20133\u2019\n".encode("cp1252"), [("café", A)]),
        (f"myc forward {A}\nmyc reverse {B}\n", [("myc_forward", A), ("myc_reverse", B)]),
        (f"CAT\t{A}\nGATA3\t{DEGENERATE}\n", [("CAT", A), ("GATA3", DEGENERATE)]),
        (f"1 {A}\n2 {B}\n", [("1", A), ("2", B)]),
        (f'"Sequence"\n"{A}"\n"{B}"\n', [("2", A), ("3", B)]),
        (f"1 {A}\n30 {B}\n", [("stream", A + B)]),
        (f"{A} RYACGT\n", [("stream", f"{A}RYACGT")]),
        (f"5'-{A}-3'\n", [("stream", A)]),
        (f"5'-{A}-3'\n5'-{B}-3'\n", [("1", A), ("2", B)]),
        (f"{A}\n{STRUCTURE} (-13.10)\n", [("stream", A)]),
        (f">a\n{A}\n{STRUCTURE}\n>b\n{B}\n{'.' * 20}\n", [("a", A), ("b", B)]),
        (f"##gff-version 3\n{FEATURE * 5000}##FASTA\n>c\n{A}\n", [("c", A)]),
        (f"##gff-version 3\n{FEATURE.expandtabs() * 30}##FASTA\n>c\n{A}\n", [("c", A)]),
        (genbank("contig_7_cov_1.529 bp DNA"), [("contig_7_cov_1.5", A)]),
        (genbank("29 bp DNA"), [("stream", A)]),
        (genbank("29 bp DNA", "VERSION     X1.2\n"), [("X1.2", A)]),
        (genbank().replace(" ", "\u00a0"), [("c1", A)]),
        (genbank().rstrip() + genbank("c2 29 bp"), [("c1", A), ("c2", A)]),
    ],
    ids=short,
)
def test_files_that_need_no_note(content, records):
    assert read(content) == (records, [])


@pytest.mark.parametrize(
    ("content", "records", "notes"),
    [
        (f"{B}\n\n{C}\n" * 50, [("stream", (B + C) * 50)], ["100 lines are joined"]),
        (f"{DEGENERATE}\n{A}\n", [("stream", DEGENERATE + A)], ["input_format='lines'"]),
        (f"Data\n{A}\n", [("stream", A)], ['title and not read (line 1: "Data")']),
        (f"For Monday\n>a\n{A}\n", [("a", A)], ["title"]),
        (f"cat {A}\ntag {B}\n", [("cat", A), ("tag", B)], ["name made of bases"]),
        (f"a,{A}?\nb,{B}\nc,{C}\nd,N/A\n", [("b", B), ("c", C)], ["2 rows are skipped (line 1"]),
        (f"a,3'-{A}-5'\nb,{B}\n", [("b", B)], ["from 3' to 5'"]),
        (f"p1 3' {A} 5'\np2 {B}\n", [("p2", B)], ["from 3' to 5'"]),
        (f"a,/5Phos/{A}\nb,FAM-{B}-TAMRA\n", [("a", A), ("b", B)], ["2 records have labels"]),
        (f">a\n{B}[A/G]{C}\n", [("a", f"{B}N{C}")], ["labels"]),
        (f">a\n{A}\n>b\n{INOSINE}\n", [("a", A), ("b", INOSINE)], ['codes ("b")']),
        (f">a\nError: not found\n>b\n{A}\n", [("a", ""), ("b", A)], ['words for sequence ("a")']),
        (">a\nAC-T\n>b\n>c\nA.T\n", [("a", "AC-T"), ("b", ""), ("c", "A.T")], ["empty", "2 rec"]),
        ("\n", [], ["no records"]),
        (genbank("c1 89 bp"), [("c1", A)], ['"c1" has 29, not 89']),
        (embl("X1", length=30), [("X1", A)], ['"X1" has 29, not 30']),
        (genbank() + "Regards\n", [("c1", A)], ['line 5: "Regards"']),
        ("LOCUS c0 9 bp\nCONTIG x\n//\n" + genbank(), [("c0", ""), ("c1", A)], ["no sequence"]),
    ],
    ids=short,
)
def test_each_guess_gets_one_note(content, records, notes):
    found, said = read(content)
    assert found == records
    assert all(part in note for part, note in zip(notes, said, strict=True)), said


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
    assert read(text) == ([("stream", text)], [])


def test_one_sequence_on_each_line():
    assert read(f"{A}\n\n{B}\n", input_format="lines") == ([("1", A), ("3", B)], [])


@pytest.mark.parametrize("form", ["lines", "raw"])
def test_a_table_that_is_called_bare_gets_a_note(form):
    assert "input_format='table'" in read(TABLES[0], input_format=form)[1][0]


def test_choosing_a_column():
    table = f"gene,Forward,Reverse\nmyc,{A},{B}\n"
    for column in ("Reverse", "reverse", "3", 3):
        assert read(table, column=column) == ([("myc", B)], [])
    for column, cause in [(None, "2 columns"), ("gene", "no nucleotides"), (9, "no column")]:
        with pytest.raises(sagp.FormatError, match=rf'{cause}.*column: 2 \("Forward"\), 3'):
            read(table, column=column)
    with pytest.raises(TypeError, match="column"):
        read(table, column=1.5)


def test_names_by_accession():
    versioned = genbank(annotation="ACCESSION   X1\nVERSION     X1.2\n")
    assert read(versioned) == ([("c1", A)], [])
    for content in (versioned, embl()):
        assert read(content, names="accession") == ([("X1.2", A)], [])
    records, (note,) = read(genbank(), names="accession")
    assert (records, "no accession" in note) == ([("c1", A)], True)


@pytest.mark.parametrize("rest", [f"\n>b\n{B}\n", f"\n{B}\n", f" {B}\n", f">b\n{B}", f"\n{embl()}"])
def test_a_sequence_after_the_last_slashes_is_refused(rest):
    with pytest.raises(sagp.FormatError, match="follows the '//'") as caught:
        read(genbank().rstrip() + rest)
    assert caught.value.line == 4 + rest.startswith("\n")


def spreadsheet():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("xl/workbook.xml", A)
    return content.getvalue()


OTHER_TEXT_FORMATS = [
    (f" 2 29\nhuman     {A}\nrat       {A}\n", "PHYLIP"),
    (f"2 29\ncat {A}\ngnat {A}\n", "PHYLIP"),
    (f"CLUSTAL O(1.2.4) multiple sequence alignment\n\na  {A}\nb  {A}\n", "Clustal"),
    (f"# STOCKHOLM 1.0\na {A}\n//\n", "Stockholm"),
    (f"#NEXUS\nbegin data;\nmatrix\na {A}\n;\nend;\n", "NEXUS"),
    (f"S\t1\t{A}\nS\t2\t{B}\nL\t1\t+\t2\t+\t0M\n", "GFA"),
    (f"@HD\tVN:1.6\nr\t4\t*\t0\t0\t*\t*\t0\t0\t{A}\t*\n", "SAM"),
    (f"r\t0\tc\t5\t60\t29M\t*\t0\t0\t{A}\t*\n", "SAM"),
    (f">DL;a\nan old entry\n{A}*\n", "PIR"),
]


@pytest.mark.parametrize("form", ["auto", "raw", "lines"])
@pytest.mark.parametrize(
    ("content", "name"),
    [
        *OTHER_TEXT_FORMATS,
        (b"\x09\0\0\0\x0eSnapGene\0\x01" + A.encode(), "SnapGene"),
        (spreadsheet(), "spreadsheet"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "spreadsheet"),
    ],
    ids=lambda value: value if len(value) < 12 else "",
)
def test_other_formats_are_named_with_a_way_to_convert(content, name, form):
    with pytest.raises(sagp.FormatError, match=f"{name}.*; (convert|export|save) it"):
        read(content, input_format=form)


def test_any_text_can_be_read_as_one():
    for text in [*TABLES, *(text for text, _ in OTHER_TEXT_FORMATS)]:
        assert read(text, input_format="text") == ([("stream", text)], [])


@pytest.mark.parametrize(
    "form", [">{}\nACGT\n", ">a {}\nACGT\n", "@{}\nA\n+\nI\n", f"a,{A}\n{{}},{B}\n", genbank("{}")]
)
def test_names_and_headers_have_a_limit(form):
    assert len(read(form.format("x" * 60_000))[0]) > 0
    with pytest.raises(sagp.FormatError, match="longer than the limit") as caught:
        read(form.format("x" * (2**24 + 1)), input_format="fastq" if form[0] == "@" else "auto")
    assert len(str(caught.value)) < 200
