"""Every solver gets the same instance, as it was given, and random numbers of its own."""

import random
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
import scipy.sparse as sp

import conesolve as cs
from conebench import Instance, UsageWarning, run_study

SOURCES = {
    "numpy": lambda: np.random.rand(2),  # noqa: NPY002
    "scipy": lambda: sp.random(1, 2, density=1).toarray()[0],
    "python": lambda: np.array([random.random(), random.random()]),
    "entropy": lambda: np.random.default_rng().random(2),
}


def program(source):
    return cs.QuadraticProgram(np.eye(2), SOURCES[source]())


def own(problem):
    return cs.solve(problem)


@pytest.fixture
def run(tmp_path):
    return lambda study, **keys: run_study(study, out=tmp_path, figures=[], **keys)


@pytest.mark.parametrize("source", ["numpy", "scipy", "python"])
def test_global_generators_give_each_solver_the_same_instance(run, source):
    trials = run(program, solvers=["piqp", "clarabel", own], params={"source": source}, seeds=2)
    assert trials["verified"].all()
    assert trials["objective"].round(7).groupby(trials["seed"]).nunique().tolist() == [1, 1]
    assert trials["objective"].round(7).nunique() == 2


def test_generator_that_no_seed_fixes_is_found_out(run, lab):
    with pytest.warns(UsageWarning, match="got different instances, as for seed=0"):
        run(program, solvers=["piqp", "clarabel"], params={"source": "entropy"})
    assert lab.command("report", lab.root / "program") == 1
    trials = run(program, solvers=[own], params={"source": "entropy"})
    assert not trials["false_claim"].any()
    assert "two instances of one seed" in trials["message"][0]


def test_solver_has_a_stream_of_its_own(run):
    def planted(rng):
        return Instance(None, check=lambda r, x=rng.random(): {"miss": r.x - x})  # noqa: B008

    def guess(x):
        return cs.Result(status=cs.Status.ITERATION_LIMIT, x=x, objective=x)

    solvers = {
        "rng": lambda problem, rng: guess(rng.random()),
        "seed": lambda problem, seed=None: guess(np.random.default_rng(seed).random()),
        "global": lambda problem: guess(np.random.rand()),  # noqa: NPY002
        "default": lambda problem, seed=42, **rest: guess(seed + ("rng" in rest)),
    }
    first, again = (run(planted, solvers=solvers, seeds=3, rerun=True) for _ in range(2))
    assert first["objective"].tolist() == again["objective"].tolist()
    assert first.groupby("solver", sort=False)["objective"].nunique().tolist() == [3, 3, 3, 1]
    assert first["objective"].max() == 42
    assert first["residual"].min() > 1e-6


@pytest.mark.parametrize("value", [np.array([1.0, 2]), {0: 3}, (1, 2), [(1, "a")], {}, {"a": (1,)}])
def test_python_values_arrive_as_given(run, value):
    def echo(v, w):
        return Instance(repr([v, w]), check=lambda result: {"none": 0.0})

    def solve(problem, a, b):
        return cs.Result(status=cs.Status.ITERATION_LIMIT, x=0, message=problem + repr([a, b]))

    solver = {"solve": {"options": {"a": value}}}
    keys = {"params": {"v": value}, "grid": {"w": (value,), "b": [value]}, "solver": solver}
    trials = run(echo, solvers=[solve], tables=[{"by": []}], **keys)
    assert trials["message"].tolist() == [2 * repr([value, value])]


def test_array_and_list_are_two_cases(run):
    def generator(v):
        return Instance(None, check=lambda result: {"size": len(2 * v) - 2})

    solvers = {"s": lambda problem: cs.Result(status=cs.Status.SOLVED, x=0)}
    values = (np.ones(2), [1.0, 1.0])
    passed = [run(generator, solvers=solvers, params={"v": v})["verified"][0] for v in values]
    assert passed == [True, False]


def test_own_function_in_a_process_pool_gets_advice(run):
    script = {"__name__": "__main__", "Pool": ProcessPoolExecutor}
    exec("def f(x): ...\ndef solve(problem):\n with Pool(1) as p: p.submit(f, 1).result()", script)
    trials = run(program, solvers=[script["solve"]], params={"source": "numpy"})
    assert "move it to a module" in trials["message"][0]
