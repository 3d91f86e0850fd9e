"""A claim is called false only if something shows it to be."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

import conesolve as cs
from conebench import Instance
from conebench.running.judging import judge

QP = cs.QuadraticProgram(np.eye(2), [-1, -1], G=[[1, 1]], h=[1])
EMPTY = cs.QuadraticProgram([[1]], [1], G=[[1]], h=[-1], lb=0)
OPTIMUM, TOL = -0.75, 1e-8


def moved(by):
    exact = cs.solve(QP, tol=1e-11)
    return replace(exact, x=exact.x + by, objective=np.nan)


def bare(status, x=(0.5, 0.5)):
    return cs.Result(status=cs.Status(status), x=np.array(x))


@pytest.mark.parametrize("optimum", [None, OPTIMUM])
@pytest.mark.parametrize(
    ("claim", "word"),
    [
        (moved(0), "verified"),
        (moved(100 * TOL), "inaccurate"),
        (moved(1e4 * TOL), "false claim"),
        (bare("solved"), "not checkable"),
        (bare("solved", [np.nan, 0]), "false claim"),
        (bare("infeasible"), "false claim"),
        (bare("unbounded"), "false claim"),
        (bare("time_limit", [9, 9]), ""),
    ],
)
def test_each_kind_of_answer_has_its_word(claim, word, optimum):
    verdict = judge(Instance(QP, optimum=optimum), claim, TOL)
    assert (verdict.word, verdict.verified) == (word, word == "verified")
    assert verdict.verified or word in verdict.message


def test_the_known_optimum_refutes_an_answer_without_multipliers():
    feasible = bare("solved", [0, 0])
    assert judge(Instance(QP), feasible, TOL).word == "not checkable"
    assert judge(Instance(QP, optimum=OPTIMUM), feasible, TOL).word == "false claim"


def test_a_refuted_optimum_is_a_false_claim_only_of_one_who_claims():
    instance = Instance(QP, optimum=-1)
    assert judge(instance, moved(0), TOL).word == "false claim"
    assert judge(instance, replace(moved(0), status="inaccurate"), TOL).word == "inaccurate"


@pytest.mark.parametrize("optimum", [None, inf])
def test_a_true_infeasible_is_no_false_claim(optimum):
    instance, proved = Instance(EMPTY, optimum=optimum), cs.solve(EMPTY)
    assert judge(instance, bare("infeasible", [0]), TOL).word == "not checkable"
    poor = replace(proved, certificate=-proved.certificate)
    assert judge(instance, poor, TOL).word == "inaccurate"
    assert judge(instance, bare("unbounded", [0]), TOL).word == "false claim"
