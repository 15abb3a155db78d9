"""The checks that `make wheels` applies."""

import sys
from dataclasses import replace
from pathlib import Path
from zipfile import ZipFile

import pytest
from sagp import _core
from support import ROOT
from targets import TARGETS

pytest.importorskip("lief")
from check import Module, faults_of, module_faults, read_module

pytestmark = pytest.mark.native_only


def test_the_module_in_use_is_read_rightly():
    module = read_module(Path(_core.__file__).read_bytes())
    assert module.system == {"win32": "windows", "darwin": "macos"}.get(sys.platform, "linux")
    assert "PyInit__core" in module.exports
    assert module.libraries


@pytest.mark.parametrize(
    ("target", "change", "fault"),
    [
        ("windows-x86_64", {"exports": ["PyInit_sagp._core"]}, "does not export"),
        ("windows-x86_64", {"libraries": ["python311.dll"]}, "needs python311.dll"),
        ("windows-x86_64", {"libraries": ["libssp-0.dll"]}, "needs libssp-0.dll"),
        ("linux-arm64", {"processor": "x86_64"}, "linux on x86_64"),
        ("linux-arm64", {"libraries": ["liblzma.so.5"]}, "needs liblzma"),
        ("linux-x86_64", {"oldest": (2, 28)}, "needs version"),
        ("macos-x86_64", {"oldest": (13, 0)}, "needs version"),
        ("macos-arm64", {"lacks_signature": True}, "no signature"),
    ],
)
def test_a_module_that_would_not_load_is_refused(target, change, fault):
    target = TARGETS[target]
    sound = Module(target.system, target.processor, ["PyInit__core"], [], target.oldest)
    assert list(module_faults(sound, target)) == []
    [found] = module_faults(replace(sound, **change), target)
    assert fault in found


def test_a_wheel_with_wrong_tags_no_notices_and_no_module_is_refused(tmp_path):
    with ZipFile(wheel := tmp_path / "sagp-1-cp311-cp311-win_amd64.whl", "w") as archive:
        archive.writestr("sagp-1.dist-info/WHEEL", "Tag: cp311-abi3-win_amd64\n")
        archive.write(ROOT / "LICENSE", "sagp-1.dist-info/licenses/LICENSE")
    faults = faults_of(wheel, TARGETS["windows-x86_64"])
    expected = ["lacks the tag", "WHEEL file", "docs/notices.txt", "sagp/_core.pyd"]
    assert all(words in fault for words, fault in zip(expected, faults, strict=True))
