import csv
from importlib.util import find_spec

import conesolve as cs


def test_all_qps_are_solved_with_scip_and_bounded_without(public_data):
    folder = public_data("concave")
    with (folder / "optima.csv").open() as file:
        optima = {row["name"]: float(row["optimum"]) for row in csv.DictReader(file)}
    assert optima
    for name, optimum in optima.items():
        problem = cs.read(folder / f"{name}.qps")
        result = cs.solve(problem, max_vertices=None if problem.size <= 24 else 10_000)
        slack = 1e-8 * max(1, abs(optimum))
        assert -float("inf") < result.lower_bound <= optimum + slack, name
        assert optimum - slack <= result.objective < optimum + 0.05 * abs(optimum) + 1e-6, name
        assert result.status == "solved" or (problem.size > 24 and not find_spec("pyscipopt")), name
