import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
os.environ["MPLBACKEND"] = "agg"

# A shell's background job ignores SIGINT, as would the programs that it starts.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def reference():
    """The folder of outside data, which is not part of the project."""
    folder = os.environ.get("SAGP_REFERENCE_DATA")
    if not folder:
        pytest.skip("SAGP_REFERENCE_DATA is not set")
    return Path(folder).resolve()
