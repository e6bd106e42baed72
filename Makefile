# Every target sets up what it needs in .venv. It takes Python 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
PARALLEL := --numprocesses auto --maxprocesses 4 --dist worksteal
# Without cached bytecode, each of the tests' many processes would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test types kernels quick benchmark

run: .venv/installed-requirements
	$(BIN)/streamlit run app.py $(ARGS)

test: .venv/installed-requirements-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(MAKE) --jobs 2 --no-print-directory types kernels
	$(BIN)/pytest $(PARALLEL) $(ARGS)

types: .venv/installed-requirements-dev
	$(BIN)/mypy

# Compiled once here, and not by each of the tests' processes.
kernels: .venv/installed-requirements-dev
	$(BIN)/python -m tools.compile_kernels

quick: .venv/installed-requirements-dev
	$(BIN)/ruff check
	$(BIN)/pytest $(PARALLEL) -m "not slow" $(ARGS)

benchmark: .venv/installed-requirements-dev
	$(BIN)/pip install --quiet apricot-select scikit-learn
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed. Name one: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed-%: %.txt requirements.txt | $(BIN)/pip
	$(BIN)/pip install --no-compile -r $<
	touch $@
