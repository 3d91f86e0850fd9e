"""Use each declared package once, in studies whose trials must all be verified."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import cvxpy as cp
import h5py
import numpy as np

from conebench import load_trials, run_study
from conebench.cli import main


def projection(rng: np.random.Generator) -> cp.Problem:
    """Model the nearest point of the simplex."""
    x = cp.Variable(5, nonneg=True)
    return cp.Problem(cp.Minimize(cp.sum_squares(x - rng.normal(size=5))), [cp.sum(x) == 1])


CONIC = ["auto", "clarabel", "scs", "ecos", "cvxopt"]
with TemporaryDirectory() as out:
    small = {"out": out, "workers": 1, "tol": 1e-6, "figures": []}
    h5py.File(Path(out, "empty.h5"), "w").close()
    run_study(projection, solvers=[*CONIC, "piqp", "daqp", "osqp", "highs"], **small)
    run_study("random_socp", solvers=CONIC, grid={"n": [20]}, executor="dask", **small)
    run_study("ellipsoids", solvers=["auto", "scip"], grid={"n": [2]}, **small)
    sweep = ["run", "study=msoccp_size", "quick=true", "tol=1e-6,1e-8", "workers=1", f"out={out}"]
    code = main([*sweep, "hydra/launcher=joblib", "-m"])
    trials = load_trials(out)
failed = trials.loc[~trials["verified"], ["study", "solver", "status", "message"]]
sys.exit(failed.to_string() if len(failed) else code)
