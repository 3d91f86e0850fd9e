"""Solve `problem.dat` with Siconos, in the Python that has its module, and time the solve alone."""

import json
from pathlib import Path
from time import process_time
from typing import Any

_COLD_S = 0.05  # a shorter solve is repeated, since much of its time went into loading code


def main() -> "dict[str, Any]":
    """Return Siconos's code, its reactions, its iterations and its CPU time."""
    try:
        import numpy as np
        from siconos import numerics
    except ImportError:
        return {"missing": "Siconos's module, which Debian's python3-siconos installs"}

    def constant(name: str) -> int:
        return getattr(numerics, f"SICONOS_FRICTION_3D_{name}", None) or vars(numerics).get(name, 0)

    job = json.loads(Path("job.json").read_text())
    for word in (*job["settings"], *job["settings"].values()):
        named = not isinstance(word, str) or word == "internal_solver" or hasattr(numerics, word)
        if not (named or hasattr(numerics, f"SICONOS_FRICTION_3D_{word}")):
            return {"refused": word}
    for _ in range(2):
        problem = numerics.frictionContactProblemFromFile("problem.dat")
        if job["sparse"]:
            W = numerics.NM_create(numerics.NM_SPARSE, problem.M.size0, problem.M.size1)
            numerics.NM_copy_to_sparse(problem.M, W, 0.0)
            problem = numerics.FrictionContactProblem(3, W, problem.q.copy(), problem.mu.copy())
        options = numerics.SolverOptions(constant(job["solver"]))
        options.iparam[numerics.SICONOS_IPARAM_MAX_ITER] = job["max_iter"]
        options.dparam[numerics.SICONOS_DPARAM_TOL] = job["tol"]
        for name, given in job["settings"].items():
            value = constant(given) if isinstance(given, str) else given
            if name == "internal_solver":
                numerics.solver_options_update_internal(options, 0, value)
            else:
                (options.dparam if isinstance(value, float) else options.iparam)[constant(name)] = (
                    value
                )
        reactions = np.array(job["start"], float)
        velocities = np.zeros(reactions.size)
        started = process_time()
        code = numerics.fc3d_driver(problem, reactions, velocities, options)
        if (seconds := process_time() - started) > _COLD_S:
            break
    iterations = int(options.iparam[numerics.SICONOS_IPARAM_ITER_DONE])
    return {"code": code, "solve_s": seconds, "r": reactions.tolist(), "iterations": iterations}


if __name__ == "__main__":
    Path("answer.json").write_text(json.dumps(main()))
