"""The command line: usage, inputs, destinations and ways to end."""

import gzip
import os
import shutil
import signal
import subprocess
import sys
import time
from importlib.metadata import version
from typing import get_args

import pytest
import sagp
from sagp import _core
from sagp._cli import destination
from support import LAMBDA, SAGP, TAR, fasta, random_dna, run, running, table

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files and signals")
COLUMNS = ["start", "end", "pivot", "loop", "side", "outer", "gap", "inner", "type"]
ENDLESS = ["--max-loop", "40000", "--min-outer", "50", "--algorithm", "naive"]


def test_the_default_tables():
    structure = "((((((...((((......))))))))))"
    assert table(run("hairpins", "--text", TAR)) == [
        ["record", *COLUMNS, "sequence", "structure"],
        ["text", *map(str, [0, 29, 13, 6, "left", 6, 3, 4, 1]), TAR, structure],
    ]
    assert run("find", "--text", "") == "\t".join(["record", *COLUMNS]) + "\n"
    assert run("palindromes", "--text", "xabba") == (
        "record\tstart\tend\tpivot\tloop\tarm\ntext\t1\t5\t3\t0\t2\n"
    )


def test_version_and_help():
    assert run("--version") == f"sagp {sagp.__version__}\n" == f"sagp {version('sagp')}\n"
    shown = " ".join(run("hairpins", "--help").split())
    assert all(words in shown for words in ["(default: 15)", "w g u c u' w'", "examples:"])


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        ("--max-gap 3 --side both --max-loop 2", {"max_gap": 3, "side": "both", "max_loop": 2}),
        ("--algorithm veb --pairing mirror", {"algorithm": "veb", "pairing": "mirror"}),
    ],
)
@pytest.mark.native_only
def test_a_records_hits_depend_on_nothing_else(flags, options):
    lengths = [0, 1, 150, 0, 33, 5000, 7] + [200] * 40
    records = [(f"r{seed}", random_dna(length, seed)) for seed, length in enumerate(lengths)]
    expected = [
        [name, *(str(getattr(hit, column)) for column in COLUMNS)]
        for name, bases in records
        for hit in sagp.find(bases, **options)
    ]
    for width, threads in [(60, 1), (7, 2), (10**6, 5)]:
        content = fasta([(name, bases.lower()[:9] + bases[9:]) for name, bases in records], width)
        output = run("find", "-q", "--threads", threads, *flags.split(), stdin=content.encode())
        assert table(output)[1:] == expected
    assert (
        run("find", "-q", "--count", *flags.split(), stdin=content.encode()) == f"{len(expected)}\n"
    )


@pytest.mark.parametrize("flags", ["hairpins", "hairpins --best --min-arm 7", "find --min-arm 9"])
@pytest.mark.native_only
def test_threads_keep_the_order_across_many_batches(flags):
    lengths = [997] * 3000 + [2_500_000] + [997] * 3000
    content = fasta((f"r{seed}", random_dna(length, seed)) for seed, length in enumerate(lengths))
    outputs = {run(*flags.split(), "-q", "--threads", n, stdin=content.encode()) for n in (1, 3)}
    assert len(outputs) == 1
    assert outputs.pop().count("\n") > 1000


def test_files_standard_input_and_flags_mix():
    once = int(run("hairpins", LAMBDA, "--count"))
    assert once == len(list(sagp.hairpins(next(sagp.read(LAMBDA)))))
    assert (
        run("hairpins", LAMBDA, "--count", "-", "-q", stdin=LAMBDA.read_bytes()) == f"{2 * once}\n"
    )


def test_a_text_file_counts_characters_and_keeps_case(tmp_path):
    (tmp_path / "poem.txt").write_bytes("Été\nZé xabbaé z".encode())
    rows = table(run("find", tmp_path / "poem.txt", "--sequence", "--gaps", "shortest"))
    assert [row[:3] + row[-2:] for row in rows[1:]] == [["poem", "5", "13", "é xabbaé", "(..(()))"]]


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ([], "what each finds"),
        (["hairpins", "--text", "a", "--max-gap", "0"], "use palindromes"),
        (["find", "--text", "a", "--chance", "--format", "bed"], "drop --format"),
        (["find", "--text", "a", "--pairing", "wobble"], "set --max-gap"),
        (["find", "--text", "a", "--best"], "--best needs a bounded gap"),
        (["hairpins", "--text", "a", "--max-gap", "none", "--best"], "set --max-gap"),
        (["find", "--text", "a", "--min-loop", "2"], "set --max-loop to 2"),
        (["find", "--text", "a", "--threads", "-1"], "--threads cannot be -1"),
        (["find", "--text", "a", "--max-gap", "x"], "whole number"),
        (["find", "--text", "a", "--max-gap", "2", "--algorithm", "veb"], "drop --max-gap"),
        (["find", "--text", "a", "file.fa"], "not both"),
        (["find", "--text", "a", "-o", "out.tsv.xz"], ".gz only"),
    ],
)
@pytest.mark.native_only
def test_bad_usage(words, advice):
    assert advice in run(*words, code=2)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            b">p53\nMEEPQSDPSVEPPLSQETFSDLWKLL\n",
            "in.fa: record 'p53' looks like protein",
        ),
        (b"Dear Sir,\nplease find it attached.\n", "in.fa: record 'in' is text"),
        (b"@a\nACGT\n+\nIIIII\n", "in.fa, line 4: the quality"),
        (gzip.compress(b">a\nACGT\n")[:-3], "in.fa: the gzip data is truncated"),
    ],
)
def test_bad_input(content, message, tmp_path):
    (tmp_path / "in.fa").write_bytes(content)
    assert message in run("hairpins", tmp_path / "in.fa", code=1)


def test_bad_paths(tmp_path):
    cause = "No such file" if os.name == "posix" else ""  # Windows objects to the line break.
    assert f"absent\\n.fa: {cause}" in run("find", LAMBDA, tmp_path / "absent\n.fa", code=1)
    assert "folder" in run("find", tmp_path, code=1)
    assert "cannot write" in run("find", LAMBDA, "-o", tmp_path / "absent" / "out.tsv", code=1)


def test_skipping_a_wholly_masked_file_says_so():
    command = [*SAGP, "hairpins", "--skip-masked", "--count"]
    done = subprocess.run(command, input=f">a\n{TAR.lower()}", capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "0\n")
    assert "all in lower case" in done.stderr


def test_the_extension_picks_format_and_compression(tmp_path):
    run("hairpins", LAMBDA, "-o", tmp_path / "out.BED.gz")
    written = gzip.decompress((tmp_path / "out.BED.gz").read_bytes()).decode()
    assert written == run("hairpins", LAMBDA, "--format", "bed")
    assert os.listdir(tmp_path) == ["out.BED.gz"]


def test_a_failed_run_leaves_the_earlier_file(tmp_path):
    (out := tmp_path / "out.tsv").write_text("earlier")
    run("hairpins", LAMBDA, "-", "-o", out, stdin=b"@cut\nACGT\n", code=1)
    assert (os.listdir(tmp_path), out.read_text()) == (["out.tsv"], "earlier")


@posix
def test_an_input_is_never_overwritten(tmp_path):
    genome = shutil.copy(LAMBDA, tmp_path / "genome.gz")
    (tmp_path / "link").symlink_to(genome)
    assert "also an input" in run("hairpins", genome, "-o", tmp_path / "link", code=2)
    with open(genome, "rb") as stdin, open(genome, "ab") as stdout:
        assert subprocess.run([*SAGP, "find", "-o", genome], stdin=stdin).returncode == 2
        assert subprocess.run([*SAGP, "find", genome], stdout=stdout).returncode == 2
    assert genome.read_bytes() == LAMBDA.read_bytes()


@posix
def test_links_modes_streams_and_pipes_survive(tmp_path):
    words, expected = ["hairpins", "--text", TAR], run("hairpins", "--text", TAR)
    (out := tmp_path / "out").touch(0o640)
    (link := tmp_path / "link").symlink_to(out)
    run(*words, "-o", link)
    assert (link.is_symlink(), out.stat().st_mode & 0o777, out.read_text()) == (
        True,
        0o640,
        expected,
    )

    assert run(*words, "-o", "/dev/stdout") == expected
    with open(out, "ab") as stdout:
        subprocess.run([*SAGP, *words, "-o", "/dev/stdout"], stdout=stdout, check=True)
    assert out.read_text() == 2 * expected

    os.mkfifo(pipe := tmp_path / "pipe")
    with running([*SAGP, *words, "-o", pipe]):
        assert pipe.read_text() == expected


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_is_an_error(tmp_path):
    import resource

    assert "No space left" in run("hairpins", "--text", TAR, "-o", "/dev/full", code=1)

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    error = run("find", LAMBDA, "-qo", tmp_path / "out", code=1, preexec_fn=limit_file_size)
    assert "cannot write" in error
    assert os.listdir(tmp_path) == []


@posix
def test_a_closed_pipe_is_quiet():
    command = [*SAGP, "find", "--text", "a" * 100_000]
    with running(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGXCPU"])
@pytest.mark.parametrize("copies", [1, 2], ids=["one record", "two"])
@pytest.mark.native_only
def test_a_signal_leaves_no_file_and_is_the_cause_of_death(name, copies, tmp_path):
    import resource

    def as_in_the_foreground():
        signal.signal(number, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    number = getattr(signal, name)
    (genome := tmp_path / "in").write_bytes(LAMBDA.read_bytes() * copies)
    command = [*SAGP, "find", genome, *ENDLESS, "--threads", "2", "-qo", tmp_path / "out"]
    with running(command, stderr=subprocess.PIPE, preexec_fn=as_in_the_foreground) as process:
        while len(os.listdir(tmp_path)) == 1 and process.poll() is None:
            time.sleep(0.01)
        time.sleep(0.2)
        process.send_signal(number)
        assert (process.stderr.read(), process.wait()) == (b"", -number)
    assert os.listdir(tmp_path) == ["in"]


def on_a_terminal(*words, interrupt_at=None):
    import pty
    import termios

    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    command, shown = [*SAGP, *map(str, words)], b""
    with running(command, stdout=subprocess.DEVNULL, stderr=terminal) as process:
        os.close(terminal)
        try:
            while more := os.read(screen, 1000):
                shown += more
                if interrupt_at and interrupt_at in shown:
                    process.send_signal(signal.SIGINT)
                    interrupt_at = None
        except OSError:
            pass  # How Linux reports that the program has gone.
    os.close(screen)
    return shown.decode()


@posix
@pytest.mark.native_only
def test_a_terminal_sees_a_note_a_bar_and_a_closing_line():
    shown = on_a_terminal("find", LAMBDA, LAMBDA)
    assert shown.count("use 'sagp hairpins'") == 1
    assert "2 records, 97,004 bases, " in shown.splitlines()[-1]
    assert "note" not in on_a_terminal("hairpins", LAMBDA)
    assert on_a_terminal("find", LAMBDA, "--quiet") == ""
    assert "%|" in on_a_terminal(
        "find", LAMBDA, "--max-loop", 40_000, "--count", interrupt_at=b"%|"
    )


@pytest.mark.parametrize("command", _core.commands(), ids=lambda command: command.name)
def test_a_function_has_the_keywords_and_defaults_that_its_search_declares(command):
    function = getattr(sagp, command.name.replace("-", "_"))
    assert function.__kwdefaults__ == {own.name: own.default for own in command.settings}
    for own in command.settings:
        if own.choices:
            hint = eval(function.__annotations__[own.name], function.__globals__)
            assert list(get_args(hint)) == own.choices


@posix
def test_a_closed_standard_error_loses_nothing(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [*SAGP, "hairpins", "--skip-masked", "--count", "-o", tmp_path / "out"]
    done = subprocess.run(command, input=b">a\nacgt", stderr=writer)
    os.close(writer)
    assert (done.returncode, (tmp_path / "out").read_text()) == (0, "0\n")


@pytest.mark.skipif(os.name != "posix" or os.geteuid(), reason="needs to give files away")
def test_a_replaced_file_keeps_its_owner_and_group(tmp_path):
    (out := tmp_path / "out").touch()
    os.chown(out, 1234, 5678)
    run("hairpins", "--text", TAR, "-o", out)
    assert (out.stat().st_uid, out.stat().st_gid, out.stat().st_size > 0) == (1234, 5678, True)


@posix
def test_a_full_non_blocking_pipe_is_waited_for(monkeypatch):
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    received, wait_for = [], destination.wait_for

    def make_room(file, action):
        received.append(os.read(reader, 1 << 20))
        wait_for(file, action)

    monkeypatch.setattr(destination, "wait_for", make_room)
    with destination._writing(writer, "the pipe") as write:
        write(b"x" * 10**6)
    os.close(writer)
    with open(reader, "rb") as rest:
        assert b"".join([*received, rest.read()]) == b"x" * 10**6


@posix
def test_a_non_blocking_standard_input_is_waited_for():
    reader, writer = os.pipe()
    os.set_blocking(reader, False)
    with running([*SAGP, "hairpins", "--count"], stdin=reader, stdout=subprocess.PIPE) as process:
        os.close(reader)
        time.sleep(0.3)
        with open(writer, "w") as pipe:
            pipe.write(f">a\n{TAR}\n")
        assert process.stdout.read() == b"1\n"


@pytest.mark.parametrize("flags", ["--format tsv", "--format bed", "--best", "--count"])
@pytest.mark.native_only
def test_a_stem_longer_than_many_tasks(flags):
    arm = random_dna(700_000, seed=2)
    back = arm[::-1].translate(str.maketrans("ACGT", "TGCA"))
    bases = random_dna(900_000) + arm[:9] + "NN" + arm[9:] + "NNNN" + back + "AT" * 3000
    content = fasta([("long", bases + random_dna(10**6, seed=3))]).encode()
    words = ["hairpins", "--no-sequence", *flags.split(), "--threads"]
    alone, together = (run(*words, threads, stdin=content) for threads in (1, 3))
    assert alone == together
    assert flags == "--count" or "\t900000\t2300006\t" in alone
