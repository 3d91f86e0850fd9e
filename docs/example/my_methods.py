"""A generator and two solvers of your own. The YAML files beside this one name them."""

import json
import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import conesolve as cs
from conebench import Instance


def planted_lcp(rng: np.random.Generator, n: int, skew: float = 1.0) -> Instance:
    """Draw a strongly monotone linear complementarity problem whose solution is known."""
    square = rng.standard_normal((n, n))
    M = np.eye(n) + skew * (square - square.T) / np.sqrt(n)
    signed = rng.standard_normal(n)
    x, y = np.maximum(signed, 0), np.maximum(-signed, 0)
    return Instance(
        cs.LinearComplementarity(M, y - M @ x, cones=[1] * n),
        measures=lambda result: {"distance": np.linalg.norm(result.x - x)},
    )


def extragradient(
    problem: cs.LinearComplementarity, tol: float, max_iter: int = 10_000, damping: float = 0.7
) -> cs.Result:
    """Run Korpelevich's extragradient method on the nonnegative orthant."""
    M, q = problem.M, problem.q
    step, x, history = damping / np.linalg.norm(M, 2), np.zeros(q.size), []
    for iteration in range(max_iter + 1):
        y = M @ x + q
        residual = np.linalg.norm(np.minimum(x, y))
        history.append({"iteration": iteration, "residual": residual})
        if residual <= tol:
            break
        x = np.maximum(x - step * (M @ np.maximum(x - step * y, 0) + q), 0)
    status = cs.Status.SOLVED if residual <= tol else cs.Status.ITERATION_LIMIT
    return cs.Result(status=status, x=x, iterations=iteration, history=tuple(history))


def by_program(problem: cs.LinearComplementarity, tol: float, time_limit: float) -> cs.Result:
    """Hand the problem to a program, and declare as overhead all but the solve that it times."""
    started = _cpu_time()
    with TemporaryDirectory() as folder:
        file = Path(folder, "problem.json")
        file.write_text(json.dumps({"M": problem.M.tolist(), "q": problem.q.tolist(), "tol": tol}))
        command = [sys.executable, str(Path(__file__).with_name("gauss_seidel.py")), str(file)]
        answer = json.loads(subprocess.check_output(command, timeout=time_limit))
    return cs.Result(
        status=cs.Status.SOLVED if answer["converged"] else cs.Status.ITERATION_LIMIT,
        x=np.array(answer["x"]),
        iterations=answer["sweeps"],
        overhead_s=_cpu_time() - started - answer["cpu"],
    )


def _cpu_time() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime
