PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.ready
READY := $(VENV)/.kernels
OLDEST_PYTHON ?= python3.11
LOWEST := .venv-lowest
EXTRAS := peers,cluster,cvxpy
BASELINE := tests/benchmarks/baseline

.PHONY: reproduce quick test test-numpy lowest lint docs bench gate-run baseline reference quotes

# Every study at full size. A second call runs only what is missing or has changed.
reproduce: $(READY)
	$(BIN)/conebench reproduce out=results/latest

# The same studies at small size.
quick: $(READY)
	$(BIN)/conebench reproduce quick=true out=results/quick

test: $(READY)
	$(BIN)/pytest -q -n auto --dist worksteal

# The library's tests on the NumPy kernels, which run where there is no C compiler.
test-numpy: $(READY)
	CONESOLVE_KERNELS=numpy $(BIN)/pytest -q -n auto --dist worksteal tests/conesolve

# The package on the lowest versions that pyproject.toml declares. Those have wheels for Python 3.11.
lowest:
	$(OLDEST_PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python .ci/floors.py $(EXTRAS) > $(LOWEST)/floors.txt
	$(LOWEST)/bin/python -m pip install --quiet --no-compile --constraint $(LOWEST)/floors.txt ".[$(EXTRAS)]"
	$(LOWEST)/bin/python .ci/smoke.py

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual as a site in build/site. A broken link or formula fails it.
docs: $(INSTALLED)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[docs]"
	$(BIN)/mkdocs build

# Timings are printed. Solves, accuracy and iteration counts are held to the baseline.
bench: gate-run
	$(BIN)/pytest -q tests/benchmarks --benchmark-max-time=0.5 --benchmark-columns=min,median,rounds
	$(BIN)/conebench compare $(BASELINE) results/gate --no-times --markdown results/gate/comparison.md

gate-run: $(READY)
	rm -rf results/gate
	$(BIN)/conebench reproduce quick=true series_seeds=0 "figures=[]" out=results/gate --reference ""

# Accept the present solves, accuracy and iteration counts as the gate's baseline.
baseline: gate-run
	rm -rf $(BASELINE)
	for study in results/gate/*/; do \
	  target=$(BASELINE)/$$(basename $$study); mkdir -p $$target; \
	  cp $$study/plan.json $$study/config.yaml $$study/trials.jsonl $$target; \
	done

# Replace the committed reference with a new full run. It keeps no file that repeats another.
reference: $(READY)
	rm -rf results/next
	$(BIN)/conebench reproduce out=results/next --reference ""
	find results/next \( -name '*.pdf' -o -name .lock -o -name index.html -o -name trials.csv \) -delete
	gzip -9n results/next/*/trials.jsonl
	rm -rf results/reference
	mv results/next results/reference

# Write the figures that these pages quote from the committed reference.
quotes: $(READY)
	$(BIN)/conebench quote README.md docs/performance.md

# The Cython kernels, after a change to their sources. Without a C compiler this only warns.
$(READY): $(INSTALLED) setup.py $(wildcard solvers/conesolve/compiled/*.p[xy][xd])
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[$(EXTRAS),dev]"
	$(BIN)/python -m compileall -q solvers experiments
	touch $@
