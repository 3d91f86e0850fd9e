"""Convergence curves from runs with growing iteration limits."""

import numpy as np
import pytest

import conesolve as cs
from conebench import Instance, run_study
from conebench.reporting.results import load
from conebench.running.curves import CURVE

FIGURES = [{"name": "curves", "kind": "convergence", "where": {"seed": 0}}]


def one():
    return Instance(None, check=lambda result: {"distance": result.x - 1})


def halving(problem, tol, max_iter=100, counts=True):
    """Halve the distance to 1 in each iteration, and boast of the residual."""
    steps = min(max_iter, int(np.ceil(-np.log2(tol))))
    status = cs.Status.SOLVED if 2.0**-steps <= tol else cs.Status.ITERATION_LIMIT
    return cs.Result(status=status, x=1 + 2.0**-steps, iterations=steps * counts, residual=0.0)


def curves(folder):
    results = load(folder)
    found = {row: series[CURVE] for row, series in results.series.items() if CURVE in series}
    return {results.trials["solver"][row]: curve for row, curve in found.items()}


@pytest.mark.parametrize("options", [{}, {"max_iter": 50}, {"counts": False}])
def test_the_harness_measures_each_point(tmp_path, capsys, options):
    keys = {"solvers": [halving], "solver": {"halving": {"options": options}}, "figures": FIGURES}
    assert len(run_study(one, tol=1e-6, seeds=2, out=tmp_path, **keys)) == 2
    curve = curves(tmp_path / "one")["halving"]
    limits = [1, 2, 3, 5, 8, 12, 18]
    assert curve["iterations"][:-1] == limits
    assert curve["residual"] == [2.0**-k for k in (*limits, 20)]
    assert sum(CURVE in series for series in load(tmp_path / "one").series.values()) == 1
    stored = (tmp_path / "one" / "trials.jsonl").read_bytes()
    run_study(one, tol=1e-6, seeds=2, out=tmp_path, **keys)
    assert (tmp_path / "one" / "trials.jsonl").read_bytes() == stored


def test_peers_have_curves_and_a_direct_solver_one_point(tmp_path):
    def direct(problem):
        return cs.solve(problem, "piqp")

    peers = ["clarabel", "piqp", "proximal_newton"]
    keys = {"solvers": [*peers, direct], "grid": {"n": [10]}, "figures": FIGURES}
    trials = run_study("random_qp", out=tmp_path, **keys).set_index("solver")
    found = curves(tmp_path / "random_qp")
    assert len(found["direct"]["cpu_s"]) == 1
    for name in peers:
        assert found[name]["iterations"][:3] == [1, 2, 3]
        assert found[name]["residual"][0] > 1e-3 > 1e-8 >= found[name]["residual"][-1]
        assert found[name]["error"][0] > 1e-6 > found[name]["error"][-1]
        assert found[name]["cpu_s"][-1] == trials["cpu_s"][name]
    assert (tmp_path / "random_qp" / "curves.pdf").exists()


def test_standard_measures_of_each_point_are_the_harness_s(tmp_path):
    def program():
        return cs.QuadraticProgram([[1.0]], [-4.0])

    def descent(problem, max_iter=40):
        status = cs.Status.SOLVED if max_iter >= 40 else cs.Status.ITERATION_LIMIT
        point = {"x": [4 - 2.0**-max_iter], "y": [], "z": [], "z_box": [0.0]}
        return cs.QuadraticResult(status=status, iterations=max_iter, **point)

    names = ("dual_abs", "dual_rel", "gap_abs")
    figures = [{"name": name, "kind": "convergence", "measure": name} for name in names]
    run_study(program, solvers=[descent], figures=figures, out=tmp_path)
    curve = curves(tmp_path / "program")["descent"]
    distances = 2.0 ** -np.array(curve["iterations"])
    assert len(distances) > 5
    assert curve["dual_abs"] == pytest.approx(distances)
    assert curve["dual_rel"] == pytest.approx(distances / 4)
    assert curve["gap_abs"] == pytest.approx(distances * (4 - distances))
    assert all((tmp_path / "program" / f"{name}.pdf").exists() for name in names)
