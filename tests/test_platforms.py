"""The command line on Windows and macOS, as `imitate.py` plays them, and a clone made there."""

import os
import shutil
import signal
import subprocess
import sys
import time
from subprocess import DEVNULL, PIPE

import pytest
from sagp import _core
from support import LAMBDA, ROOT, TAR, run, running

pytestmark = pytest.mark.native_only
imitated = pytest.mark.skipif(sys.platform != "linux", reason="the imitation builds on Linux")
COUNT = ["hairpins", "--text", TAR, "--count"]


def command(habits, *words):
    return [sys.executable, ROOT / "tests/imitate.py", habits, *words]


def run_as(habits, *words, stdout=PIPE, **settings):
    done = subprocess.run(command(habits, *words), stdout=stdout, stderr=PIPE, **settings)
    return done.returncode, done.stdout, done.stderr.decode(errors="replace")


@pytest.fixture
def out(tmp_path):
    (path := tmp_path / "out").write_text("earlier\n")
    return path


@imitated
def test_nul_is_no_terminal(out):
    assert run_as("windows", *COUNT, "-o", out, stdout=DEVNULL) == (0, None, "")
    assert out.read_text() == "1\n"
    assert run_as("windows", "find", "--count", "-q", stdin=DEVNULL) == (0, b"0\n", "")


@imitated
def test_a_console_is_a_terminal_and_gets_unicode():
    words = ["palindromes", "--text", "éσσé", "--sequence"]
    code, shown, said = run_as("windows,console", *words)
    assert (code, shown.decode("utf-16-le")) == (0, run(*words))
    assert "1 record, 4 symbols, 1 hit" in said


@imitated
def test_nul_is_not_standard_output():
    assert run_as("windows", *COUNT, "-o", os.devnull) == (0, b"", "")


@imitated
def test_files_without_inodes_are_told_apart_by_name(out, tmp_path):
    (genome := tmp_path / "genome.fa").write_text(f">a\n{TAR}\n")
    words = ["windows,network_drive", "hairpins", genome, "--count", "-o"]
    assert (run_as(*words, out), out.read_text()) == ((0, b"", ""), "1\n")
    assert "also an input" in run_as(*words, "./genome.fa", cwd=tmp_path)[2]


@imitated
def test_an_output_that_is_held_open_is_refused_before_the_work(out):
    code, _, said = run_as("windows,output_held_open", *COUNT, "-o", out)
    assert (code, os.listdir(out.parent), out.read_text()) == (1, ["out"], "earlier\n")
    assert "another program has this file open" in said


@imitated
def test_a_finished_output_that_cannot_take_its_name_is_kept(out):
    code, _, said = run_as("output_opened_meanwhile", *COUNT, "-o", out)
    [draft] = out.parent.glob("*.part")
    assert (code, out.read_text(), draft.read_text()) == (1, "earlier\n", "1\n")
    assert said.endswith(f"the complete output is in {draft}\n")


@imitated
def test_a_virus_scanner_is_waited_for(out):
    assert run_as("windows,virus_scanner", *COUNT, "-o", out) == (0, b"", "")
    assert (os.listdir(out.parent), out.read_text()) == (["out"], "1\n")


@imitated
def test_only_a_pipe_may_fail_quietly(out):
    assert run_as("windows,invalid_writes", *COUNT) == (0, b"", "")
    code, _, said = run_as("windows,invalid_writes", *COUNT, "-o", out)
    assert (code, "cannot write" in said, out.read_text()) == (1, True, "earlier\n")


@imitated
def test_a_non_blocking_pipe_is_waited_for_without_select(tmp_path):
    reader, writer = os.pipe()
    os.set_blocking(reader, False)
    words = command("windows", "hairpins", "--count", "-o", tmp_path / "out")
    with running(words, stdin=reader) as process:
        os.close(reader)
        wait_for_a_draft(process, tmp_path)
        with open(writer, "w") as pipe:
            pipe.write(f">a\n{TAR}\n")
    assert (tmp_path / "out").read_text() == "1\n"


@imitated
def test_ctrl_break_leaves_no_file(tmp_path):
    with running(command("windows", "find", "-o", tmp_path / "out"), stdin=PIPE) as process:
        wait_for_a_draft(process, tmp_path)
        process.send_signal(signal.SIGUSR1)
        assert (process.wait() != 0, os.listdir(tmp_path)) == (True, [])


def wait_for_a_draft(process, folder):
    while not os.listdir(folder) and process.poll() is None:
        time.sleep(0.01)
    time.sleep(0.1)


@imitated
def test_wildcards_are_expanded_where_the_shell_leaves_them(tmp_path):
    for name in ["b[1].fa", "a[1].fa", "c1.fa"]:
        (tmp_path / name).write_text(f">{name[0]}\n{TAR}\n")
    _, rows, _ = run_as("windows", "hairpins", "*[1].f?", "--format", "bed", cwd=tmp_path)
    assert [row[:1] for row in rows.splitlines()] == [b"a", b"b"]
    assert "also an input" in run_as("windows", "find", "*.fa", "-o", "c1.fa", cwd=tmp_path)[2]
    assert "*.fq: No such file" in run_as("windows", "find", "*.fq", cwd=tmp_path)[2]


@imitated
def test_macos_writes_to_the_file_behind_a_descriptors_name(out, tmp_path):
    (link := tmp_path / "link").symlink_to("/dev/stdout")
    with open(out, "ab") as file:
        for name in ["/dev/stdout", "/dev/fd/1", link]:
            assert run_as("macos", *COUNT, "-o", name, stdout=file) == (0, None, "")
    assert out.read_text() == "earlier\n1\n1\n1\n"


@imitated
def test_macos_knows_an_input_behind_a_descriptors_name(out):
    with open(out, "a+b") as file:
        assert run_as("macos", "find", out, "-o", "/dev/stdout", stdout=file)[0] == 2
        assert run_as("macos", "find", "/dev/stdin", "-o", out, stdin=file)[0] == 2
    assert out.read_text() == "earlier\n"


def test_the_null_device_takes_any_stream(out):
    assert run(*COUNT, "-o", os.devnull) == ""
    words = [sys.executable, "-m", "sagp", "hairpins", LAMBDA, "--count", "-o", out]
    subprocess.run(words, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL, check=True)
    assert int(out.read_text()) > 10


def test_rows_are_utf_8_and_help_is_printable_under_any_code_page():
    from sagp._cli.arguments import _parser, _top_parser

    for parser in [_top_parser(), *map(_parser, _core.commands())]:
        assert parser.format_help().isascii()
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert "\tσσ\t(" in run("palindromes", "--text", "σσ", "--sequence", env=ascii_only)
    assert "\\u03c3.fa: " in run("find", "σ.fa", code=1, env=ascii_only)


@pytest.mark.skipif(not ((ROOT / ".git").exists() and shutil.which("git")), reason="needs a clone")
@pytest.mark.parametrize("path", [".ci/run", "Makefile", "tests/data/v1/protocol-0.pickle"])
def test_a_clone_keeps_its_line_ends(path):
    def content(how):
        git = ["git", "-c", "core.autocrlf=true", "cat-file", how, f"HEAD:{path}"]
        return subprocess.check_output(git, cwd=ROOT)

    assert content("--filters") == content("blob")
