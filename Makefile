# Everything is installed into .venv. Needs Rust, and Python 3.11 or later.

PYTHON ?= python3
VENV := .venv
BIN := $(abspath $(VENV))/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
ACTIVE := VIRTUAL_ENV="$(abspath $(VENV))" PATH="$(BIN):$$PATH"
TIME_LIMIT := target.'cfg(all())'.runner = ['$(BIN)/python', '$(abspath tests/time_limit.py)']
CARGO_TEST := cargo test --locked --features files --config "$(TIME_LIMIT)"

# Cargo would look for Make's job server, which is closed to it.
unexport MAKEFLAGS MFLAGS
# Libraries are installed without bytecode, so Python must be free to keep what it compiles.
unexport PYTHONDONTWRITEBYTECODE

.DELETE_ON_ERROR:
.PHONY: demo install test test-rust test-python lint lint-rust lint-python
.PHONY: wheel test-wheel wheels test-arm notices bench bench-paper

demo: install
	"$(BIN)/sagp" hairpins --format pretty tests/data/lambda.fa.gz

# FROM=wheel tests what is shipped, and saves a second build where both are wanted.
ifeq ($(FROM),wheel)
install: wheel
	"$(BIN)/python" -m pip uninstall --quiet --yes sagp
	"$(BIN)/python" -m pip install --quiet dist/*.whl

# With --jobs, two may not install at once. Clippy and pytest each keep only one core busy, and so
# run side by side.
$(VENV)/has-wheel: | $(VENV)/has-test
lint-rust: | wheel
else
install: $(VENV)/has-build
	$(ACTIVE) maturin develop --release --locked --quiet
endif

test: test-rust test-python

# Only the unit tests are worth optimising. The others need the library compiled once more.
test-rust: $(VENV)/has-pip
	$(CARGO_TEST) --lib
	$(CARGO_TEST) --config profile.test.opt-level=0 --test '*'
	$(CARGO_TEST) --config profile.test.opt-level=0 --doc

test-python: install $(VENV)/has-test
	$(ACTIVE) pytest -ra

lint: lint-rust lint-python

# The profile of the tests, so that the C libraries are not compiled again.
lint-rust: $(VENV)/has-pip
	cargo fmt --check
	$(ACTIVE) cargo clippy --locked --profile test --all-targets --features python -- -D warnings
	cargo clippy --locked --profile test -- -D warnings
	RUSTDOCFLAGS="-D warnings" cargo doc --locked --profile test --no-deps

lint-python: install $(VENV)/has-test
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

# Every platform's wheel, on Debian or Ubuntu. TARGETS=linux-arm64, say, redoes only that one.
wheels: $(VENV)/has-wheel
	$(ACTIVE) python .ci/wheels/build.py $(TARGETS)
	$(ACTIVE) maturin sdist --out dist

# The ARM wheel under emulation, beside the x86-64 one.
test-arm: $(VENV)/has-wheel
	$(ACTIVE) python .ci/wheels/build.py linux-arm64 linux-x86_64
	$(ACTIVE) python .ci/wheels/emulate.py $(STEPS)

# Run this after a change to Cargo.lock.
notices:
	$(PYTHON) .ci/wheels/notices.py

# GENOMES are uncompressed FASTA files, and by default come from the reference data. The peers
# search the first, or SMALL_GENOME if they are slow.
ifdef SAGP_REFERENCE_DATA
GENOMES ?= $(patsubst %,target/genomes/%.fa,fly-chr2R human-chrX-70mb plasmodium)
SMALL_GENOME ?= target/genomes/ecoli.fa
SHORTCUT_GENOMES := $(patsubst %,target/genomes/%.fa,human-2mb terminators/caulobacter) \
	$(SAGP_REFERENCE_DATA)/human-chrX-70mb.fa.gz
else
SMALL_GENOME ?= $(firstword $(GENOMES))
endif
OTHER_GENOMES := $(filter-out $(SMALL_GENOME),$(GENOMES))
BENCH := target/bench-venv/bin/python

ifeq ($(filter bench,$(MAKECMDGOALS))$(GENOMES),bench)
$(error make bench needs SAGP_REFERENCE_DATA or GENOMES)
endif

bench: wheel $(GENOMES) $(SMALL_GENOME) $(SHORTCUT_GENOMES) bench-paper
	rm -rf target/bench-venv target/switches
	$(PYTHON) -m venv target/bench-venv
	$(BENCH) -m pip install --quiet dist/*.whl matplotlib primer3-py viennarna
	SAGP_PYTHON=$(BENCH) cargo bench --locked --bench engines -- $(GENOMES)
	$(BENCH) benches/commands.py $(GENOMES)
	$(BENCH) benches/sweep.py $(SMALL_GENOME)
	$(BENCH) benches/repeats.py $(SMALL_GENOME) $(OTHER_GENOMES)
	$(BENCH) benches/stable.py $(SMALL_GENOME) $(OTHER_GENOMES) speed repeats primers
	$(BENCH) benches/stable.py $(SMALL_GENOME) folding chance
ifdef SAGP_REFERENCE_DATA
	$(BENCH) benches/inverted_repeats.py "$(SAGP_REFERENCE_DATA)" target/inverted
	$(if $(shell command -v transterm), \
		$(BENCH) benches/stable_terminators.py "$(SAGP_REFERENCE_DATA)/terminators" && \
		$(BENCH) benches/stable_terminators.py "$(SAGP_REFERENCE_DATA)/more-terminators" recall chance, \
		@echo "The terminators are skipped: transterm is not on PATH")
endif
	$(ACTIVE) maturin build --release --locked --features python,switches --out target/switches
	$(BENCH) -m pip install --quiet --force-reinstall --no-deps target/switches/*.whl
	$(BENCH) benches/shortcuts.py $(SMALL_GENOME) $(OTHER_GENOMES) $(SHORTCUT_GENOMES)

target/genomes/%.fa: $(SAGP_REFERENCE_DATA)/%.fa.gz
	mkdir -p $(@D)
	gzip --decompress --stdout $< > $@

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
	"$(BIN)/python" -m pip install --quiet --no-compile --group $*
	touch $@
