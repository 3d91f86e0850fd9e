"""`measures` and the criteria, against qpsolvers' residuals and the errors that CSDP prints."""

import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import planted
import pytest

import conesolve as cs

SIX = [f"{part}_{kind}" for kind in ("abs", "rel") for part in ("primal", "dual", "gap")]


@pytest.mark.parametrize("seed", range(10))
def test_the_absolute_measures_are_qpsolvers_residuals(seed):
    qpsolvers, rng = pytest.importorskip("qpsolvers"), np.random.default_rng(seed)
    qp = planted.draw(planted.quadratic, seed, decades=2)[0]
    right = cs.solve(qp)
    off = {
        name: getattr(right, name) * rng.uniform(0.99, 1.01, getattr(right, name).size)
        for name in ("x", "y", "z", "z_box")
    }
    theirs = qpsolvers.Solution(
        qpsolvers.Problem(qp.P, qp.c, qp.G, qp.h, qp.A, qp.b, qp.lb, qp.ub), found=True, **off
    )
    expected = theirs.primal_residual(), theirs.dual_residual(), theirs.duality_gap()
    found = cs.measures(qp, replace(right, **off))
    assert list(found) == SIX
    assert [found[name] for name in SIX[:3]] == pytest.approx(expected, rel=1e-6)


def test_the_relative_measures_by_hand():
    problem = cs.QuadraticProgram([[2]], [-40], G=[[1]], h=[10], offset=100)
    fields = {"x": [10.5], "y": [], "z": [15], "z_box": [0]}
    found = cs.measures(problem, cs.QuadraticResult(status="solved", **fields))
    expected = [0.5, 4, 49.5, 0.5 / 10.5, 4 / 40, 49.5 / 209.75]
    assert found == pytest.approx(dict(zip(SIX, expected, strict=True)))


@pytest.mark.skipif(not shutil.which("csdp"), reason="CSDP is not installed")
@pytest.mark.parametrize("steps", [2, 5, 9])
@pytest.mark.parametrize("name", ["control1", "truss4", "theta1"])
def test_the_dimacs_errors_are_those_that_csdp_prints(public_data, tmp_path, name, steps):
    path = public_data("sdplib") / f"{name}.dat-s"
    (tmp_path / "param.csdp").write_text(f"maxiter={steps}\nperturbobj=0\n")
    run = subprocess.run(["csdp", path, "out"], cwd=tmp_path, capture_output=True, text=True)
    printed = [float(v) for v in re.search("DIMACS error measures: (.*)", run.stdout)[1].split()]
    problem, (first, *entries) = cs.read(path), (tmp_path / "out").read_text().splitlines()
    x = np.array(first.split(), float)
    Z = [np.zeros_like(block) for block in problem.blocks.unpack(problem.X_value(x))]
    for which, block, i, j, value in map(str.split, entries):
        if which == "2":
            own, i, j = Z[int(block) - 1], int(i) - 1, int(j) - 1
            own[i, j] = own[j, i] = float(value)
    found = cs.measures(problem, cs.SemidefiniteResult(status="solved", x=x, y=np.zeros(0), Z=Z))
    # CSDP has a dual slack of its own. Ours is X(x), so the others agree once its third error is 0.
    for number in (1, 2, 5) + (3, 4, 6) * (printed[2] < 1e-12):
        expected = pytest.approx(printed[number - 1], rel=1e-2, abs=1e-11)
        assert found[f"dimacs_{number}"] == expected, number


def test_the_error_of_a_contact_by_hand():
    problem = cs.FrictionalContact(np.eye(3), [-2, 0, 0], 0.5)
    found = cs.measures(problem, cs.Result(status="solved", x=np.array([1.5, 0, 0])))
    assert found == {"fclib_error": pytest.approx(0.25)}


@pytest.mark.parametrize("family", planted.FAMILIES, ids=lambda family: family.__name__)
def test_every_family_has_measures_that_see_an_error(family):
    problem = planted.draw(family, 0, decades=0)[0]
    result = cs.solve(problem)
    right, wrong = (cs.measures(problem, replace(result, x=result.x + d)) for d in (0, 0.1))
    assert max(right.values()) < 1e-5 < 1e-3 < max(wrong.values())
    assert cs.measures(problem, replace(result, x=result.x * np.nan)) == {}
    assert cs.measures(problem, replace(result, status="infeasible")) == {}


@pytest.mark.parametrize(
    ("size", "passing"), [(1e-6, {"relative", "absolute"}), (1, set()), (1e6, set())]
)
def test_only_the_strict_criterion_sees_an_error_in_small_units(size, passing):
    problem = cs.QuadraticProgram([[1]], [-size])
    wrong = replace(cs.solve(problem), x=np.array([1.001 * size]), objective=np.nan)
    criteria = ("strict", "relative", "absolute")
    assert {how for how in criteria if cs.verify(problem, wrong, criterion=how)} == passing


def test_only_the_absolute_criterion_refuses_a_small_error_in_large_units():
    problem = cs.QuadraticProgram([[1]], [-1e6])
    near = replace(cs.solve(problem), x=np.array([1e6 + 1e-5]), objective=np.nan)
    assert cs.verify(problem, near)
    assert not cs.verify(problem, near, criterion="absolute")
    with pytest.raises(cs.InvalidProblem, match="criterion"):
        cs.verify(problem, near, criterion="loose")
