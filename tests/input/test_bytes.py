"""From a file's bytes to its content: compression, encodings and binary files."""

import gzip
import io
import random
import subprocess
import sys
import zipfile

import pytest
import sagp
from reading import assert_refused, plain, read, short
from samples import CLEAN, COMPRESSORS, FASTA, RECORDS, SAVED, bgzip, zstd
from support import SAGP


@pytest.mark.parametrize("block", [1, 5, 10**9])
@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("form", CLEAN)
def test_saved_forms_give_the_clean_records(form, saved, block):
    assert plain(read(SAVED[saved](CLEAN[form]), block)) == RECORDS


def word_document():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("word/document.xml", FASTA)
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (bgzip(b"BAM\x01\0\0\0\0"), None, "BAM"),
        (b"\x43\x27\x41\x1a\0\0\0\0", None, "2bit"),
        (word_document(), None, "Word"),
        (random.Random(1).randbytes(500), None, "binary"),
        (FASTA.encode("utf-16")[:-1], None, "UTF-16"),
        (bgzip(FASTA.encode())[:-28], None, "truncated"),
    ],
    ids=short,
)
def test_bad_files_name_the_line_and_cause(content, line, cause):
    assert_refused(content, line, cause)


@pytest.mark.parametrize("name", COMPRESSORS)
def test_damaged_archives(name):
    compressed = COMPRESSORS[name](FASTA.encode())
    for damaged in (
        compressed[:-5],
        compressed[:30],
        compressed + compressed[:30],
        compressed + b"?" + compressed[1:],
    ):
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


@pytest.mark.parametrize("name", COMPRESSORS)
def test_archives_that_expand_far_beyond_a_block(name):
    assert len(read(COMPRESSORS[name](b">a\n" + b"A" * (2**21 - 3)))[0].sequence) == 2**21 - 3


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")
@pytest.mark.native_only
def test_no_memory_for_a_long_window_is_not_damage(tmp_path):
    # A frame that asks for a window of 2 GB, and holds one raw block.
    content = b">a\nACGT\n"
    frame = b"\x28\xb5\x2f\xfd\0\xa8" + (len(content) << 3 | 1).to_bytes(3, "little") + content
    capped = ["sh", "-c", 'ulimit -v 1000000; exec "$@"', "sh", *SAGP, "hairpins", "--threads=1"]
    done = subprocess.run(capped, input=frame, capture_output=True, timeout=60)
    assert (done.returncode, b"out of memory" in done.stderr) == (1, True)
    assert b"damaged" not in done.stderr
