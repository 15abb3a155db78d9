"""The definition read literally, sample texts, and a way to run the command line."""

import random
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LAMBDA = ROOT / "tests/data/lambda.fa.gz"
TAR = "GGCAGAUCUGAGCCUGGGAGCUCUCUGCC"
SAGP = [sys.executable, "-m", "sagp"]

PAIRS = {
    "watson-crick": {"AT", "TA", "CG", "GC"},
    "wobble": {"AT", "TA", "CG", "GC", "GT", "TG"},
    "mirror": {"AA", "CC", "GG", "TT"},
}


def pair(a, b, pairing):
    if pairing == "identity":
        return a == b
    return (a + b).upper().replace("U", "T") in PAIRS[pairing]


def brute_force(
    text,
    pairing="identity",
    side="left",
    min_loop=0,
    max_loop=0,
    max_gap=None,
    min_inner=1,
    min_outer=1,
    min_arm=2,
    gaps="all",
):
    """The hits as `fields` gives them, in the default order."""

    def pairs_outward(left, right):
        count = 0
        while left - 1 - count >= 0 and right + count < len(text):
            if not pair(text[left - 1 - count], text[right + count], pairing):
                break
            count += 1
        return count

    def longest(pivot, loop, gapped):
        found = []
        for inner in range(1, pairs_outward(pivot, pivot + loop) + 1):
            for gap in range(1, min(max_gap or len(text), len(text)) + 1):
                left, right = (gap, 0) if gapped == "left" else (0, gap)
                if outer := pairs_outward(pivot - inner - left, pivot + loop + inner + right):
                    found.append((outer, gap, inner))
        best = max(((outer + inner, inner) for outer, _, inner in found), default=None)
        return [
            (pivot, loop, gapped, outer, gap, inner)
            for outer, gap, inner in found
            if (outer + inner, inner) == best
            and inner >= min_inner
            and outer >= min_outer
            and outer + inner >= min_arm
        ][: 1 if gaps == "shortest" else None]

    return [
        hit
        for pivot in range(len(text))
        for loop in range(min_loop, min(max_loop, len(text) - pivot) + 1)
        if not (loop - 2 >= min_loop and pair(text[pivot], text[pivot + loop - 1], pairing))
        for gapped in (["left", "right"] if side == "both" else [side])
        for hit in longest(pivot, loop, gapped)
    ]


def fields(hits):
    return [(hit.pivot, hit.loop, hit.side, hit.outer, hit.gap, hit.inner) for hit in hits]


def random_dna(length, seed=1):
    return random.Random(seed).randbytes(length).translate(b"ACGT" * 64).decode()


def wrapped(sequence, width):
    return [sequence[start : start + width] for start in range(0, len(sequence), width)]


def fasta(records, width=60):
    lines = (line for name, bases in records for line in [f">{name}", *wrapped(bases, width)])
    return "".join(f"{line}\n" for line in lines)


def run(*words, stdin=b"", code=0, **settings):
    """Runs `sagp`, checks its exit code, and returns what it printed."""
    command = [*SAGP, *map(str, words)]
    done = subprocess.run(command, input=stdin, capture_output=True, timeout=120, **settings)
    assert done.returncode == code, done.stderr
    if code == 0:
        assert done.stderr == b""
        return done.stdout.decode()
    assert b"Traceback" not in done.stderr
    assert code != 1 or done.stderr.count(b"\n") == 1
    return done.stderr.decode()


@contextmanager
def running(command, **settings):
    """A process that is killed if the test fails or times out, so that nothing waits for it."""
    with subprocess.Popen(command, **settings) as process:
        try:
            yield process
        except BaseException:
            process.kill()
            raise


def table(output):
    return [line.split("\t") for line in output.split("\n")[:-1]]
