"""Runs a Rust test program, as Cargo's runner, and fails it if it hangs."""

import subprocess
import sys

SECONDS = 600

try:
    sys.exit(subprocess.run(sys.argv[1:], timeout=SECONDS).returncode)
except subprocess.TimeoutExpired:
    sys.exit(f"{sys.argv[1]} was stopped after {SECONDS} s")
