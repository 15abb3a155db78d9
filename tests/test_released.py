"""What has been released stays: names, signatures, flags, columns, array types and pickles."""

import inspect
import pickle
import re

import numpy as np
import pytest
import sagp
from support import ROOT, TAR, run

V1 = ROOT / "tests/data/v1"

SITES = {"pairing": "identity", "min_loop": 0, "max_loop": 0, "threads": 1, "skip_masked": False}
GAPPED = {"side": "left", "max_gap": None, "min_inner": 1, "min_outer": 1, "gaps": "all"}
FIND = SITES | GAPPED | {"min_arm": 2, "algorithm": "auto"}
HAIRPINS = (
    (SITES | GAPPED)
    | {"pairing": "watson-crick", "side": "both", "min_loop": 3, "max_loop": 15, "max_gap": 5}
    | {"min_inner": 3, "min_outer": 3, "min_arm": 10}
)
SEARCHES = {"find": FIND, "hairpins": HAIRPINS, "palindromes": SITES | {"min_arm": 1}}

REQUIRED = inspect.Parameter.empty
# The parameters that may be given by position, in order, and then the keywords.
SIGNATURES = {name: ({"text": REQUIRED}, keywords) for name, keywords in SEARCHES.items()} | {
    "count": ({"text": REQUIRED}, FIND),
    "best": ({"hits": REQUIRED}, {}),
    "read": ({"path_or_binary_file": REQUIRED}, {"input_format": "auto"}),
    "plot": ({"hits": REQUIRED, "text": None}, {"ax": None}),
    "Sagp": (
        dict.fromkeys(["pivot", "loop", "side", "outer", "gap", "inner", "type"], REQUIRED),
        {},
    ),
    "Palindrome": (dict.fromkeys(["pivot", "loop", "arm"], REQUIRED), {}),
    "Record": (dict.fromkeys(["name", "description", "sequence"], REQUIRED), {}),
    "FormatError": ({"cause": REQUIRED, "file": REQUIRED, "line": None}, {}),
}

MEMBERS = {
    "Sagp": "pivot loop side outer gap inner type arm start end quadruple parts dot_bracket draw",
    "Palindrome": "pivot loop arm start end",
    "Hits": "to_numpy batches __iter__ __next__",
    "Palindromes": "to_numpy batches __iter__ __next__",
}

FLAGS = {
    "--input-format": "auto fasta fastq genbank embl raw text",
    "--format": "tsv bed gff3 jsonl pretty",
    "--pairing": "identity watson-crick wobble mirror",
} | dict.fromkeys(
    [
        "--text",
        "--best",
        "-o",
        "--output",
        "--sequence",
        "--no-sequence",
        "--count",
        "-q",
        "--quiet",
    ],
    "",
)


@pytest.mark.parametrize("name", SIGNATURES)
def test_signatures(name):
    positional, keywords = SIGNATURES[name]
    parameters = inspect.signature(getattr(sagp, name)).parameters
    defaults = {key: parameter.default for key, parameter in parameters.items()}
    assert list(defaults)[: len(positional)] == list(positional)
    assert {parameters[key].kind for key in positional} == {inspect.Parameter.POSITIONAL_OR_KEYWORD}
    assert defaults.items() >= (positional | keywords).items()
    assert all(defaults[key] is not REQUIRED for key in defaults.keys() - positional.keys())


def test_names():
    assert set(sagp.__all__) >= {*SIGNATURES, *MEMBERS}
    for name, members in MEMBERS.items():
        assert set(dir(getattr(sagp, name))) >= set(members.split())
    assert sagp.Record._fields == ("name", "description", "sequence")
    assert issubclass(sagp.FormatError, ValueError)
    assert isinstance(sagp.hairpins(TAR), sagp.Hits)
    assert isinstance(sagp.palindromes(TAR), sagp.Palindromes)
    assert len(next(sagp.find("a" * 600).batches())) == 65_536


@pytest.mark.parametrize("command", SEARCHES)
def test_flags(command):
    shown = " ".join(run(command, "--help").split())
    for flag, choices in FLAGS.items():
        listed = re.search(rf" {flag}\b(?: {{(.*?)}})?", shown)
        assert set((listed[1] or "").split(",")) >= set(choices.split())
    for name, default in SEARCHES[command].items():
        stated = re.search(rf" --{name.replace('_', '-')} [^(]*\(default: (.*?)\)", shown)[1]
        assert name == "threads" or stated == str(default).lower().replace("false", "off")


def test_array_types():
    names = ["start", "end", "pivot", "loop", "side", "outer", "gap", "inner", "type"]
    assert sagp.find(TAR).to_numpy().dtype == np.dtype(
        [(name, "U6" if name == "side" else "i8") for name in names]
    )
    assert sagp.palindromes(TAR).to_numpy().dtype == np.dtype(
        [(name, "i8") for name in [*names[:4], "arm"]]
    )
    assert sagp.find(TAR).to_numpy().flags.writeable


@pytest.mark.parametrize(
    "example",
    re.split(r"^\$ ", (V1 / "outputs.txt").read_text(), flags=re.M)[1:],
    ids=lambda example: example.split("\n")[0],
)
def test_output_formats(example):
    command, _, expected = example.partition("\n")
    assert run(*command.split(), "-q") == expected


@pytest.mark.parametrize("protocol", [0, 2, 5])
def test_pickles(protocol):
    *values, at_a_line, in_a_file = pickle.loads((V1 / f"protocol-{protocol}.pickle").read_bytes())
    assert values == [
        sagp.Sagp(pivot=13, loop=6, side="left", outer=6, gap=3, inner=4, type=1),
        sagp.Sagp(pivot=10, loop=6, side="right", outer=6, gap=3, inner=4, type=1),
        sagp.Sagp(pivot=3, loop=0, side="left", outer=1, gap=1, inner=1, type=2),
        sagp.Palindrome(pivot=3, loop=0, arm=2),
        sagp.Record("café", "two words", "ACGTn"),
    ]
    assert (type(at_a_line), str(at_a_line)) == (sagp.FormatError, "in.fa, line 4: a cause")
    assert (in_a_file.cause, in_a_file.file, in_a_file.line) == ("a cause", "in.fa", None)
