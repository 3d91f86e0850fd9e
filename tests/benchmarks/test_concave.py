import numpy as np
import pytest

import conesolve as cs
from conebench.instances.concave import ellipsoids, flat_ball
from conesolve.concave.geometry.vertices import VertexSet


@pytest.mark.parametrize(
    ("generator", "params"),
    [(ellipsoids, {"n": 5, "count": 1}), (flat_ball, {"n": 3})],
    ids=["quadratics", "callables"],
)
def test_supporting_hyperplane(benchmark, generator, params):
    instance = generator(np.random.default_rng(0), **params)
    result = benchmark(cs.solve, instance.problem, "supporting_hyperplane", tol=1e-4)
    assert result.status == "solved"
    assert instance.confirm(result)


def test_cutting_a_simplex_to_a_cube(benchmark):
    def cube(n=14):
        polytope = VertexSet(np.zeros(n), np.full(n, 1 / (n + 1)))
        for axis in np.eye(n):
            polytope.cut(axis, 1.0)
        return len(polytope)

    assert benchmark(cube) == 2**14


def test_root_transport_on_100_arcs_against_ten_seconds_of_scip(benchmark):
    scip = pytest.importorskip("pyscipopt", reason="the extra 'peers' installs SCIP")
    rng = np.random.default_rng(7)
    supplies, weights = rng.integers(10, 40, 10), rng.uniform(1, 10, 100)
    demands = rng.multinomial(supplies.sum(), np.full(10, 0.1))
    A = np.vstack([np.kron(np.eye(10), np.ones(10)), np.kron(np.ones(10), np.eye(10))])
    b, ub = np.append(supplies, demands), np.minimum.outer(supplies, demands).ravel()
    problem = cs.ConcaveProgram(lambda x: weights @ np.sqrt(x), [], 0, ub, A=A, b=b)
    result = benchmark.pedantic(cs.solve, (problem,), {"time_limit": 10})

    model = scip.Model()
    model.hideOutput()
    model.setParams({"timing/clocktype": 1, "limits/time": 10})  # CPU seconds
    flows, roots = ([model.addVar(ub=float(most)) for most in ub] for _ in range(2))
    for row, side in zip(A, b.tolist(), strict=True):
        model.addCons(scip.quicksum(flows[i] for i in np.flatnonzero(row)) == side)
    for flow, root in zip(flows, roots, strict=True):
        model.addCons(root >= scip.sqrt(flow))
    model.setObjective(scip.quicksum(w * r for w, r in zip(weights.tolist(), roots, strict=True)))
    model.optimize()
    print(f"auto {result.objective:.2f}, SCIP {model.getObjVal():.2f}")
    assert -np.inf < result.lower_bound <= model.getObjVal()
    assert result.objective <= 1.05 * model.getObjVal()
