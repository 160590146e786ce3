# Every target sets up .venv first. PYTHON must be 3.11 or later.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
DATA := $(or $(OPTIPROOF_DATA),data)

.PHONY: demo test test-long lint docs data bench bench-full clean

demo: $(VENV)/.core
	$(BIN)/optiproof solve balanced example:karate -k 4 --confirm

test: $(VENV)/.test
	$(BIN)/python -m pytest -q -n auto --dist worksteal

test-long: $(VENV)/.test
	OPTIPROOF_PROFILE=long $(BIN)/python -m pytest -q -n auto --dist worksteal

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/pyright --pythonpath $(BIN)/python

docs: $(VENV)/.test
	$(BIN)/python docs/generate.py

data: $(VENV)/.test
	$(BIN)/python -m benchmarks.download $(DATA)

bench: $(VENV)/.test
	$(BIN)/python -m benchmarks --data $(DATA)

bench-full: $(VENV)/.test
	$(BIN)/python -m benchmarks --data $(DATA) --full

clean:
	rm -rf $(VENV) build dist optiproof.egg-info

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Optiproof needs Python 3.11 or later: make PYTHON=...")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

# The tests of an outside partitioner skip where it has no wheel for this machine.
$(VENV)/.test: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e '.[test]'
	-$(BIN)/python -m pip install -q --only-binary :all: pymetis
	-$(BIN)/python -m pip install -q --only-binary :all: kahip
	touch $@ $(VENV)/.core

$(VENV)/.lint: $(VENV)/.test
	$(BIN)/python -m pip install -q -e '.[lint]'
	touch $@
