"""Gets Debian's packages: tools are installed, and what would clash with the system is unpacked."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path


def install(*packages: str) -> None:
    """Installs those of `packages` that are missing."""
    if missing := [package for package in packages if not _is_installed(package)]:
        apt = ["apt-get", "-qq"] if os.geteuid() == 0 else ["sudo", "apt-get", "-qq"]
        subprocess.run([*apt, "update"], check=True)
        subprocess.run([*apt, "install", "-y", "--no-install-recommends", *missing], check=True)


def _is_installed(package: str) -> bool:
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Status}", package]
    return subprocess.run(query, capture_output=True).stdout == b"installed"


def unpack(folder: Path, *packages: str, architecture: str | None = None) -> None:
    """Makes `folder` from `packages` and what they need, unless it is there already.

    What the system has is left out, unless the packages are for another `architecture`.
    """
    if folder.exists():
        return
    folder.parent.mkdir(parents=True, exist_ok=True)
    # With a state of its own, apt needs no root and changes nothing in the system.
    with tempfile.TemporaryDirectory(dir=folder.parent) as name:
        state = Path(name)
        for needed in ("lists/partial", "archives/partial"):
            (state / needed).mkdir(parents=True)
        options = [f"Dir::State::Lists={state}/lists", f"Dir::Cache={state}"]
        if architecture:
            (state / "status").touch()
            options += [f"APT::Architecture={architecture}", f"APT::Architectures={architecture}"]
        else:
            shutil.copy("/var/lib/dpkg/status", state)
        options += [f"Dir::State::status={state}/status", "Debug::NoLocking=true"]
        apt = ["apt-get", "-qq", *(f"--option={option}" for option in options)]
        download = ["install", "--download-only", "--reinstall", "--no-install-recommends"]
        subprocess.run([*apt, "update"], check=True)
        subprocess.run([*apt, *download, *packages], check=True)
        for archive in state.glob("archives/*.deb"):
            subprocess.run(["dpkg", "--extract", archive, state / "unpacked"], check=True)
        (state / "unpacked").rename(folder)
