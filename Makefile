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
SLIM := find results/next \( -name '*.pdf' -o -name .lock -o -name index.html -o -name trials.csv \
  -o -name answers.jsonl \) -delete \
  && gzip -9n results/next/*/trials.jsonl

# The public sets. Those that cannot be fetched by name run if they are subfolders of DATA.
UNNAMED := fclib concave compleib
SETS ?= maros_meszaros mpc cblib dimacs sdplib siconos_friction siconos_lcp \
  $(if $(DATA),$(foreach set,$(UNNAMED),$(shell test -d "$(DATA)/$(set)" && echo $(set))))
# These run again with tol=1e-9, as NAME_tight, since a share at 1e-9 is fair only if it was asked for.
TIGHT ?= $(filter-out concave compleib,$(SETS))
PUBLIC ?= results/reference/public
# CVXOPT is far behind on the public cone programs, as Clarabel and SCS are on the larger SDPs.
ON_maros_meszaros := study=files timeout=20
ON_mpc := study=files timeout=5
ON_cblib := study=files timeout=20 "solvers=[auto,proximal_newton,clarabel,ecos,scs]"
ON_dimacs := $(ON_cblib)
ON_sdplib := study=files timeout=60 "solvers=[auto,csdp]"
ON_siconos_friction := study=files timeout=10
ON_siconos_lcp := study=files timeout=10 "solvers=[auto,proximal_newton,smoothing_newton]"
ON_fclib := study=files timeout=10
ON_concave := study=files timeout=20 "solvers=[auto,supporting_hyperplane,scip]"
ON_compleib := study=nsdp_output_feedback timeout=5

.NOTPARALLEL:
.PHONY: reproduce quick test test-numpy lowest lint docs bench continuous gate-run baseline reference public has-data quotes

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

# Replace the committed reference with a new full run. It keeps no file that repeats another,
# and no answers, which take tens of megabytes.
reference: $(READY)
	rm -rf results/next
	$(BIN)/conebench reproduce out=results/next --reference ""
	$(SLIM)
	mv results/reference/public results/next
	rm -rf results/reference
	mv results/next results/reference

# Replace the committed run of each of SETS. The others stay. ARGS are further overrides.
public: $(if $(DATA),has-data) $(SETS:%=public-%) $(TIGHT:%=public-%_tight)

has-data:
	@test -d "$(DATA)" || { echo "DATA is no folder: $(DATA)" >&2; exit 2; }

# A peer that overruns its limit is a fault of that trial, and exit code 1. The report tells that
# from a run that broke off.
public-%: name = $(*:_tight=)
public-%: folder = $(or $(DATA),$(error $(name) needs DATA=FOLDER))/$(name)
public-%: problems = $(if $(filter $(name),$(UNNAMED)),"data_dir=$(folder)",dataset=$(name))
public-%: $(READY)
	$(if $(ON_$(name)),,$(error There is no public set $(name)))
	rm -rf results/next
	$(BIN)/conebench run $(ON_$(name)) $(problems) $(if $(filter %_tight,$*),tol=1e-9) \
	  workers=1 solutions=none out=results/next $(ARGS) || { test $$? = 1 && test -f results/next/index.html; }
	$(SLIM)
	mkdir -p "$(PUBLIC)" && rm -rf "$(PUBLIC)/$*"
	mv results/next/*/ "$(PUBLIC)/$*"
	rm -rf results/next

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
