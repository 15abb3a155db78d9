# Everything is installed into .venv. Needs Rust, and Python 3.11 or later.

PYTHON ?= python3
VENV := .venv
BIN := $(abspath $(VENV))/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
ACTIVE := VIRTUAL_ENV="$(abspath $(VENV))" PATH="$(BIN):$$PATH"
TIME_LIMIT := target.'cfg(all())'.runner = ['$(BIN)/python', '$(abspath tests/time_limit.py)']

.PHONY: demo install test lint wheel test-wheel bench bench-paper

demo: install
	"$(BIN)/sagp" hairpins --format pretty tests/data/lambda.fa.gz

install: $(VENV)/has-build
	$(ACTIVE) maturin develop --release --locked --quiet

test: install $(VENV)/has-test
	cargo test --locked --features files --config "$(TIME_LIMIT)"
	$(ACTIVE) pytest -ra

lint: install $(VENV)/has-test
	cargo fmt --check
	cargo clippy --locked --all-targets --features files -- -D warnings
	cargo clippy --locked -- -D warnings
	$(ACTIVE) cargo clippy --locked --features python -- -D warnings
	RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps
	$(ACTIVE) ruff check
	$(ACTIVE) ruff format --check
	$(ACTIVE) mypy --strict
	$(ACTIVE) python -m mypy.stubtest sagp._core

# On Linux, zig links against an old glibc, so that the wheel runs on other machines.
wheel: $(VENV)/has-wheel
	rm -rf dist
	$(ACTIVE) maturin build --release --strip --locked --out dist --target-dir target/wheel \
		$(if $(filter Linux,$(shell uname -s)),--zig --compatibility manylinux2014)
	$(ACTIVE) maturin sdist --out dist

test-wheel: wheel
	"$(BIN)/python" tests/try_install.py --without-rust dist/*.whl

# GENOMES are uncompressed FASTA files. The first is the one that the peers search.
bench: wheel
	cargo bench --locked --bench engines -- $(GENOMES)
	rm -rf target/bench-venv
	$(PYTHON) -m venv target/bench-venv
	target/bench-venv/bin/pip install --quiet dist/*.whl matplotlib
	target/bench-venv/bin/python benches/commands.py $(GENOMES)

bench-paper: $(VENV)/has-test
	mkdir -p target
	cargo bench --locked --bench paper > target/paper.md
	cat target/paper.md
	"$(BIN)/python" benches/plot_paper.py target/paper.md

$(VENV)/has-pip:
	$(PYTHON) -m venv $(VENV)
	"$(BIN)/python" -m pip install --quiet "pip>=25.1"
	touch $@

$(VENV)/has-%: pyproject.toml $(VENV)/has-pip
	"$(BIN)/python" -m pip install --quiet --group $*
	touch $@
