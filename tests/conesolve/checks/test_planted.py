"""Exact and wrong answers in other units, with loose bounds and far from the origin.

CONEBENCH_SEEDS=100 makes this a large sweep.
"""

import os
from dataclasses import replace
from itertools import product

import numpy as np
import planted
import pytest

import conesolve as cs

SEEDS = int(os.environ.get("CONEBENCH_SEEDS", "2"))
CHANGES = list(product((0, 8), (0, 1e2, 1e4), (np.inf, 1e6, 1e15)))


def cases(family):
    for seed, (decades, shift, far) in product(range(SEEDS), CHANGES):
        changes = {"decades": decades, "shift": shift, "far": far}
        yield (seed, *changes.values()), *planted.with_answer(family, seed, **changes)


@pytest.mark.parametrize("family", planted.FAMILIES, ids=lambda family: family.__name__)
def test_exact_answers_pass_and_those_a_thousandth_off_do_not(family):
    rng, refused, accepted = np.random.default_rng(0), [], []
    for case, problem, factors, x, exact in cases(family):
        # The default of 1e-6 for SDPs is more than 1e-3 in 1e4, which only the objective's size can
        # show. In tiny units it cannot.
        tol = 1e-8 if case[1:3] == (8, 1e4) and isinstance(problem, cs.NonlinearSDP) else None
        refused += [] if cs.verify(problem, exact, tol) else [case]
        # Before it is moved, each planted x has a size of about 1.
        for step in (rng.choice([-1, 1], x.size), rng.choice([-1, 1]) * np.eye(x.size)[-1]):
            wrong = replace(exact, x=(x + 1e-3 * step) / factors)
            accepted += [case] if cs.verify(problem, wrong, tol) else []
    assert not accepted
    assert len(refused) <= 0.01 * SEEDS * len(CHANGES), refused
