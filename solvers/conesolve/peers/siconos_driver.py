"""Solve `problem.dat` with Siconos, in the Python that has its module, and time the solve alone."""

import json
import sys
from pathlib import Path
from runpy import run_path
from time import process_time, time
from typing import Any

_MISSING = {"missing": "Siconos's module, which Debian's python3-siconos installs"}
_WARM_UP = 3  # iterations that load the code and show how long one takes, and are thrown away


def main(job: "dict[str, Any]") -> "dict[str, Any]":
    """Return Siconos's code, its reactions, its iterations and its CPU time."""
    try:
        import numpy as np
        from siconos import numerics
    except ImportError:
        return _MISSING

    def constant(name: str) -> Any:
        return getattr(numerics, f"SICONOS_FRICTION_3D_{name}", getattr(numerics, name, None))

    def iterate(r: Any, most: int) -> "tuple[int, int, float, float]":
        """Go on from r, in place. Return the code, the iterations, and CPU and wall time."""
        problem = numerics.frictionContactProblemFromFile("problem.dat")
        if job["sparse"]:
            W = numerics.NM_create(numerics.NM_SPARSE, problem.M.size0, problem.M.size1)
            numerics.NM_copy_to_sparse(problem.M, W, 0.0)
            problem = numerics.FrictionContactProblem(3, W, problem.q.copy(), problem.mu.copy())
        options = numerics.SolverOptions(constant(job["solver"]))
        options.dparam[numerics.SICONOS_DPARAM_TOL] = job["tol"]
        for name, given in job["settings"].items():
            value = constant(given) if isinstance(given, str) else given
            if name == "internal_solver":
                numerics.solver_options_update_internal(options, 0, value)
            else:
                table = options.dparam if isinstance(value, float) else options.iparam
                table[constant(name)] = value
        options.iparam[numerics.SICONOS_IPARAM_MAX_ITER] = most
        u, wall, cpu = np.zeros(r.size), time(), process_time()
        code = numerics.fc3d_driver(problem, r, u, options)
        cpu, wall = process_time() - cpu, time() - wall
        done = int(options.iparam[numerics.SICONOS_IPARAM_ITER_DONE])
        return code, min(done, most), cpu, wall

    for word in (*job["settings"], *job["settings"].values()):
        if isinstance(word, str) and word != "internal_solver" and constant(word) is None:
            return {"refused": word}
    r = np.array(job["start"], float)
    code, done, _, wall = iterate(r.copy(), _WARM_UP)
    iterations, seconds = 0, 0.0
    # Siconos has no time limit. It gets the iterations that fit, and goes on if time is left.
    while True:
        fitting = (job["deadline"] - time()) * max(done, 1) / max(wall, 1e-9)
        most = int(min(job["max_iter"] - iterations, max(fitting, 1)))
        code, done, cpu, wall = iterate(r, most)
        iterations, seconds = iterations + done, seconds + cpu
        if code == 0 or done < most or iterations >= job["max_iter"] or time() >= job["deadline"]:
            return {"code": code, "solve_s": seconds, "r": r.tolist(), "iterations": iterations}


def version() -> "dict[str, Any]":
    """Return the version that Siconos's module states, and its BLAS."""
    try:
        import siconos.numerics
    except ImportError:
        return _MISSING
    blas_of = run_path(str(Path(__file__).with_name("blas.py")))["blas_of"]
    blas = blas_of(siconos.numerics._numerics.__file__)
    return {"version": str(getattr(siconos, "version", "unknown")), "blas": blas}


if __name__ == "__main__":
    if sys.argv[1:] == ["version"]:
        sys.stdout.write(json.dumps(version()))
    else:
        answer = main(json.loads(Path("job.json").read_text()))
        Path("answer.json").write_text(json.dumps(answer))
