PYTHON ?= python3
BIN ?= .venv/bin/
BENCHMARKS ?= $(patsubst tests/benchmarks/bench_%.py,%,$(wildcard tests/benchmarks/bench_*.py))

.PHONY: install demo test lint bench generated docs serve-docs

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@

demo: install
	$(BIN)treeledger demo

test: install
	$(BIN)pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: install
	$(BIN)ruff check .
	$(BIN)ruff format --check .
	$(BIN)mypy
	$(BIN)lint-imports --no-cache
	$(BIN)sqlfluff lint --processes 0 --disable-progress-bar dbt

# One at a time: make bench BENCHMARKS=rasters. Smaller: make bench BENCH_FLAGS=--quick.
bench: install
	set -e; for name in $(BENCHMARKS); do $(BIN)python -m tests.benchmarks.bench_$$name $(BENCH_FLAGS); done

generated: install
	$(BIN)python -m dagster_project.project.generate_sources
	$(BIN)python docs/generate.py

# The manual as a site with search, in site/. A broken link fails the build.
docs: install
	$(BIN)python docs/generate.py --site
	$(BIN)zensical build --clean --strict

serve-docs: docs
	$(BIN)zensical serve
