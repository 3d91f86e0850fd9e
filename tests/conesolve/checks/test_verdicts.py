"""Inputs on which a verdict is easily wrong, and the limits that docs/checks.md states."""

import numpy as np
import pytest

import conesolve as cs

QP = cs.QuadraticProgram


def claim(problem, x, **fields):
    sizes = {"y": problem.b.size, "z": problem.h.size, "z_box": problem.size}
    vectors = {name: np.array(fields.get(name, np.zeros(n)), float) for name, n in sizes.items()}
    return cs.QuadraticResult(status=cs.Status.SOLVED, x=np.array(x, float), **vectors)


def solved_or_skip(problem, method, **options):
    try:
        return cs.solve(problem, method, **options)
    except cs.MissingPeer as missing:
        pytest.skip(str(missing))


def test_a_large_variable_does_not_excuse_a_small_one():
    M = np.array([[2.0, 1], [1, 2]])
    result = cs.solve(cs.Complementarity(lambda w: M @ w - M @ [1, 1e5], [1], free=1))
    assert (result.status, result.x[0]) == ("solved", pytest.approx(1, abs=1e-3))


@pytest.mark.parametrize(("method", "s"), [("auto", 1e5), ("interior_point", 1e4)])
@pytest.mark.parametrize("as_functions", [False, True])
def test_a_semidefinite_program_far_from_the_origin(method, s, as_functions):
    f = cs.Quadratic(np.eye(2), [-s, -s], s * s)
    X = cs.AffineMatrix([[-s, 1], [1, -s]], [np.diag([1, 0]), np.diag([0, 1])])
    if as_functions:
        f, X = (lambda x: ((x - s) ** 2).sum() / 2), X.__call__
    result = cs.solve(cs.NonlinearSDP(f, X, [0, 0]), method)
    assert (result.status, result.objective) == ("solved", pytest.approx(1, abs=1e-3))


def test_a_semi_infinite_program_far_from_the_origin():
    s = 1e6
    disc = cs.ForAll(lambda x, t: (x[0] - s) * np.cos(t) + (x[1] - s) * np.sin(t) - 1, (0, 7))
    result = cs.solve(cs.NonlinearSIP(lambda x: ((x - s - 2) ** 2).sum(), [disc], [0, 0]))
    assert (result.status, result.objective) == ("solved", pytest.approx((8**0.5 - 1) ** 2, 1e-4))


def test_four_times_the_optimum_is_refused_far_from_the_origin():
    s = 1e5
    problem = QP([[1]], [-s], G=[[-1]], h=[-s - 1], offset=s * s / 2)
    assert cs.verify(problem, claim(problem, [s + 1], z=[1]))
    assert not cs.verify(problem, claim(problem, [s + 2], z=[2]))


def test_an_empty_row_whose_side_is_rounding_noise():
    result = cs.solve(QP([[1]], [1], G=[[0], [1]], h=[0.3 - (0.1 + 0.2), 1]))
    assert (result.status, result.x[0]) == ("solved", pytest.approx(-1))


@pytest.mark.parametrize("name", ["LIPMWALK4", "LIPMWALK10"])
def test_predictive_control_with_such_rows(public_data, name):
    assert cs.solve(cs.read(public_data("mpc") / f"{name}.npz")).status == "solved"


@pytest.mark.parametrize(
    ("peer", "file"),
    [
        ("clarabel", "maros_meszaros/QBANDM.QPS"),
        ("scs", "maros_meszaros/QSHARE1B.QPS"),
        ("csdp", "sdplib/arch0.dat-s"),
    ],
)
def test_accurate_answers_of_peers_pass(public_data, peer, file):
    folder, name = file.split("/")
    assert solved_or_skip(cs.read(public_data(folder) / name), peer).status == "solved"


def test_solved_means_dimacs_errors_within_tol(public_data):
    problem = cs.read(public_data("sdplib") / "arch0.dat-s")
    result = cs.solve(problem, tol=1e-6)
    errors = [abs(v) for name, v in cs.measures(problem, result).items() if "dimacs" in name]
    assert (result.status, len(errors)) == ("solved", 6)
    assert max(errors) <= 1e-6


def test_a_steep_kink_does_not_excuse_a_negative_function():
    problem = cs.Complementarity(lambda x: -1 - 1e9 * np.maximum(0, 1 - x), [1])
    assert cs.solve(problem).status != "solved"
    assert cs.solve(cs.BoxComplementarity(problem.F, [0], [np.inf])).status != "solved"


def test_two_discs_far_from_the_origin_do_not_meet():
    # The cones are (radius, x - centre), and the last two variables are x.
    A = np.hstack([np.eye(6), -np.tile([[0, 0], [1, 0], [0, 1]], (2, 1))])
    problem = cs.ConeProgram(np.zeros(8), A, [5, -1000, -10000, 1, -1006, -10008], [3, 3], 2)
    assert cs.solve(problem).status == "infeasible"


@pytest.mark.parametrize("start", [0.3, 2.0, 70.0])
def test_rounding_noise_is_no_zero_of_a_function(start):
    def noise(x):  # about -1e-17, and never 0
        return -1e-17 - np.abs((x + 0.1) - 0.1 - x)

    result = cs.solve(cs.BoxComplementarity(noise, [0], [np.inf]), start=[start])
    assert result.status != "solved"


def test_a_contact_that_nothing_resists_has_no_solution_however_large_the_force():
    problem = cs.FrictionalContact(np.zeros((3, 3)), [-1, 0, 0], 0.3)
    assert not cs.verify(problem, cs.Result(status=cs.Status.SOLVED, x=np.array([1e16, 0, 0])))


class TestStatedLimits:
    def test_a_miss_below_tol_times_the_data(self):
        deadline = QP(None, [0], G=[[1], [-1]], h=[1.8e9, -1.8e9 - 30])
        assert cs.verify(deadline, claim(deadline, [1.8e9 + 15]))
        assert not cs.verify(deadline, claim(deadline, [1.8e9 + 15]), criterion="absolute")

    def test_weak_infeasibility(self):
        problem = cs.ConeProgram([0, 0, 0], [[1, -1, 0], [0, 0, 1]], [0, 1], [3])
        far, near = (
            cs.ComplementarityResult(status="solved", x=np.array([t, t, 1]), y=None, z=np.zeros(2))
            for t in (1e9, 1e3)
        )
        assert cs.verify(problem, far)
        assert not cs.verify(problem, near)

    def test_a_slope_below_tol_times_the_costs(self):
        problem = QP(None, [1, -1 - 1e-11], [[1, -1]], [0], lb=0, ub=1e8)  # the optimum is -1e-3
        assert cs.verify(problem, claim(problem, [0, 0], y=[-1]))
        assert not cs.verify(problem, claim(problem, [0, 0], y=[-1]), tol=1e-12)

    def test_a_solution_beyond_the_data_over_tol(self):
        problem = QP(None, [0, 0], [[1, 1], [1, 1 + 1e-9]], [1, 2])
        farkas = cs.QuadraticResult(
            status="infeasible", x=None, y=None, z=None, z_box=None, certificate=[1, -1, 0, 0]
        )
        assert cs.verify(problem, farkas)
        assert not cs.verify(problem, farkas, tol=1e-11)
