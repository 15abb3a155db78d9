"""The notices that the wheels carry."""

import shutil

import notices
import pytest


@pytest.mark.native_only
@pytest.mark.skipif(not shutil.which("cargo"), reason="needs Cargo")
def test_the_notices_follow_the_lock_file():
    is_current = notices.NOTICES.read_text("utf-8") == notices.current_notices()
    assert is_current, "run `make notices`"


def test_the_notices_name_the_holders_that_no_crates_metadata_does():
    text = " ".join(notices.NOTICES.read_text("utf-8").split())
    for holder in ["Meta Platforms", "XZ Utils", "Julian R Seward", "University of Vienna"]:
        assert holder in text
