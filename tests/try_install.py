"""Installs a wheel, an sdist or a git URL into a fresh environment elsewhere, and uses it."""

import argparse
import doctest
import os
import shutil
import subprocess
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("package")
    parser.add_argument("--without-rust", action="store_true", help="take Rust off the PATH")
    args = parser.parse_args()
    package = os.path.abspath(args.package) if os.path.exists(args.package) else args.package
    folders = os.environ["PATH"].split(os.pathsep)
    if args.without_rust:
        folders = [folder for folder in folders if not shutil.which("cargo", path=folder)]
    environment = os.environ | {"PATH": os.pathsep.join(folders)}
    assert doctest.DocTestParser().get_examples((ROOT / "README.md").read_text("utf-8"))

    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder, with_pip=True)
        scripts = Path(folder, "Scripts" if os.name == "nt" else "bin")

        def run(program, *words):
            command = [scripts / program, *words]
            return subprocess.check_output(command, cwd=folder, env=environment, text=True)

        run("python", "-m", "pip", "install", "--quiet", package)
        rows = run("sagp", "hairpins", ROOT / "tests/data/lambda.fa.gz").splitlines()
        assert rows[0].startswith("record\tstart\tend")
        assert len(rows) > 10
        notices = next(Path(folder).glob("**/sagp-*.dist-info/licenses/docs/notices.txt"))
        assert notices.read_bytes() == (ROOT / "docs/notices.txt").read_bytes()
        run("python", "-m", "doctest", ROOT / "README.md")
    print(f"{args.package}: installed, found {len(rows) - 1} hairpins, ran the README's example")


if __name__ == "__main__":
    main()
