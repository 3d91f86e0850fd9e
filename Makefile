PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.ready
READY := $(VENV)/.kernels
OLDEST_PYTHON ?= python3.11
LOWEST := .venv-lowest
EXTRAS := peers,cluster,cvxpy
BASELINE := tests/benchmarks/baseline
PAPER_ARGUMENT := $(if $(paper),"paper=$(paper)")
BASE ?= main
GATED ?= msoccp_size,friction,sip_filter,qp_scales,concave_cuts,nsdp_state_feedback
# CVXOPT is far behind on the public cone programs, as Clarabel and SCS are on the larger SDPs.
CONE_SOLVERS := auto,proximal_newton,clarabel,ecos,scs
SDP_SOLVERS := auto,csdp
CONCAVE_SOLVERS := auto,supporting_hyperplane,scip
SLIM := find results/next \( -name '*.pdf' -o -name .lock -o -name index.html -o -name trials.csv \) -delete \
  && gzip -9n results/next/*/trials.jsonl
# A peer that overruns its limit is a fault of that trial, and exit code 1.
on_set = { $(BIN)/conebench run study=$(2) "data_dir=$(DATA)/$(1)" workers=1 out=results/next $(3) \
  || test $$? = 1; } && mv results/next/$(2) results/next/$(1)

.PHONY: reproduce quick test test-numpy lowest lint docs bench continuous gate-run baseline reference public quotes

# Every study at full size. A second call runs only what is missing or has changed.
# With paper=NAME, only that paper's studies.
reproduce: $(READY)
	$(BIN)/conebench reproduce out=results/latest $(PAPER_ARGUMENT)

# The same studies at small size.
quick: $(READY)
	$(BIN)/conebench reproduce quick=true out=results/quick $(PAPER_ARGUMENT)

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

# The working tree against the git revision BASE, with times.
continuous: $(READY)
	$(BIN)/conebench continuous "$(BASE)" study=$(GATED) quick=true "figures=[]" out=results/continuous \
	  --build "python setup.py --quiet build_ext --inplace" --budget 90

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
	$(SLIM)
	mv results/reference/public results/next
	rm -rf results/reference
	mv results/next results/reference

# Replace the committed runs on the public sets, which are the subfolders of DATA.
public: $(READY)
	@test -d "$(DATA)" || { echo "Name the folder of the sets: make public DATA=FOLDER" >&2; exit 2; }
	rm -rf results/next
	$(call on_set,maros_meszaros,files,timeout=5)
	$(call on_set,cblib,files,timeout=10 "solvers=[$(CONE_SOLVERS)]")
	$(call on_set,dimacs,files,timeout=10 "solvers=[$(CONE_SOLVERS)]")
	$(call on_set,fclib,files,timeout=10)
	$(call on_set,sdplib,files,timeout=60 "solvers=[$(SDP_SOLVERS)]")
	$(call on_set,concave,files,timeout=20 "solvers=[$(CONCAVE_SOLVERS)]")
	$(call on_set,compleib,nsdp_output_feedback,timeout=5)
	$(SLIM)
	rm -rf results/reference/public
	mv results/next results/reference/public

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
