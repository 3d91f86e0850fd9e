import csv

import numpy as np
import pytest
import scipy.sparse as sp

import conesolve as cs
from conesolve.core.run import Run
from conesolve.core.stages import Stage, in_turn
from conesolve.support import kind_of


@pytest.fixture
def sparse_program():
    """The shortest vector whose tail is given in part: its length is that of this part."""
    return cs.ConeProgram(np.eye(1, 101), sp.eye_array(25, 101, k=1), np.ones(25), [101])


def test_choice_follows_the_structure(sparse_program, planted_cone_program):
    assert cs.solve(sparse_program).method == "clarabel"
    assert cs.solve(planted_cone_program(0, [60], 30)[0]).method == "quasi_newton"


def test_start_and_callback_are_honoured(sparse_program):
    assert cs.solve(sparse_program, start=cs.solve(sparse_program)).iterations == 0
    stopped = cs.solve(sparse_program, callback=lambda row: row["iteration"] == 1)
    assert (stopped.status, stopped.iterations) == ("iteration_limit", 1)
    assert "callback" in stopped.message


def test_limits_hold_across_stages(sparse_program):
    stopped = cs.solve(sparse_program, max_iter=2)
    assert (stopped.status, stopped.iterations) == ("iteration_limit", 2)
    assert cs.solve(sparse_program, time_limit=0).status == "time_limit"


def test_rough_answer_is_refined(planted_cone_program):
    problem, optimum = planted_cone_program(1, [3] * 20, 30)
    methods = kind_of(problem).methods
    rough = Stage(methods["clarabel"], options={"margin": 1e4})
    first = in_turn(problem, cs.verify, [rough], Run(1e-8, 100))
    assert not cs.verify(problem, first)
    result = in_turn(
        problem, cs.verify, [rough, Stage(methods["proximal_newton"], refines=True)], Run(1e-8, 100)
    )
    assert (result.status, result.method) == ("solved", "proximal_newton")
    assert result.objective == pytest.approx(optimum, rel=1e-7)
    assert (
        0 < result.iterations - first.iterations < cs.solve(problem, "proximal_newton").iterations
    )


@pytest.mark.parametrize("name", ["chainsing_1000_1", "nb_L2_bessel", "sched_50_50_orig"])
@pytest.mark.parametrize("method", ["auto", "proximal_newton"])
def test_cblib(name, method, public_data):
    folder = public_data("cblib")
    optima = dict(csv.reader((folder / "optima.csv").read_text().splitlines()))
    result = cs.solve(cs.read(folder / f"{name}.cbf.gz"), method)
    assert result.status == "solved"
    assert result.objective == pytest.approx(float(optima[name]), rel=1e-6)
