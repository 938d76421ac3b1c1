PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint fuzz mutate

run: $(VENV)/installed
	$(BIN)/patrolcheck demo

test: $(VENV)/installed-test
	$(BIN)/pytest -n auto --dist worksteal $(ARGS)

lint: $(VENV)/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

ROUNDS ?= 200000
SEED ?= 1
fuzz: $(VENV)/installed
	$(BIN)/python -m tests.fuzz $(ROUNDS) $(SEED)

mutate: $(VENV)/installed-bench
	$(BIN)/python -m benchmarks.mutation

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "patrolcheck needs Python 3.11 or later: pass PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
