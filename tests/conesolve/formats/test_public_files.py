import h5py
import numpy as np
import pytest
import scipy.sparse as sp

import conesolve as cs
from conebench.instances.optima import Optima


@pytest.mark.parametrize(
    ("folder", "name"),
    [
        ("maros_meszaros", "QFORPLAN.QPS"),  # spaces in names
        ("maros_meszaros", "DPKLO1.QPS"),  # numbers as names
        ("maros_meszaros", "QGFRDXPN.QPS"),  # blank set names
        ("maros_meszaros", "VALUES.QPS"),  # convex up to its rounding
        ("maros_meszaros", "HS118.QPS"),  # ranges
        ("maros_meszaros", "HS21.QPS"),  # a constant
        ("cblib", "chainsing_1000_3.cbf.gz"),  # rotated cones
        ("cblib", "nql30.cbf.gz"),  # cones on rows
        ("sdplib", "truss1.dat-s"),
        ("sdplib", "qap5.dat-s"),
    ],
)
def test_a_peer_reaches_the_published_optimum(public_data, folder, name):
    result = cs.solve(cs.read(public_data(folder) / name), "clarabel")
    assert result.objective == pytest.approx(Optima(public_data(folder)).of(name).value, rel=1e-5)


@pytest.mark.parametrize("name", ["nb_L2_bessel", "sched_50_50_orig"])
def test_two_formats_of_one_instance_agree(public_data, name):
    first = cs.read(public_data("cblib") / f"{name}.cbf.gz")
    second = cs.read(public_data("dimacs") / f"{name}.mat.gz")
    assert first.cones == second.cones
    assert abs(first.A - second.A).max() < 1e-9
    assert np.append(first.b, first.c) == pytest.approx(np.append(second.b, second.c))


@pytest.mark.parametrize(
    "name",
    [
        "pulp_max.mps",
        "highs_unlisted_column.mps",
        "highs_model.lp",
        "scip_quadratic_row.mps",
        "osqp_layout.mat",
    ],
)
def test_what_other_tools_wrote_is_a_qp_with_their_optimum(public_data, solution, name):
    source, optima = cs.read_file(public_data("written") / name), Optima(public_data("written"))
    assert isinstance(source.problem, cs.QuadraticProgram)
    assert solution(source)[0] == pytest.approx(optima.of(name).value, abs=1e-5)


def test_concave_files_become_concave_programs(public_data):
    paths = list(public_data("concave").glob("*.qps"))
    assert {type(cs.read(path)) for path in paths} == {cs.ConcaveProgram}


def test_a_mass_matrix_stored_as_one_triangle(public_data):
    path = public_data("fclib") / "CubeH8.hdf5"
    with h5py.File(path) as file:
        group = file["fclib_global"]
        M, H = (
            sp.coo_array((g["x"], (g["i"], g["p"])), (g["m"][0], g["n"][0])).toarray()
            for g in (group["M"], group["H"])
        )
    expected = H.T @ np.linalg.solve(M + M.T - np.diag(M.diagonal()), H)
    assert cs.read(path).W.toarray() == pytest.approx(expected, abs=1e-9 * abs(expected).max())


@pytest.mark.parametrize(
    ("folder", "name", "feature"),
    [
        ("cblib", "bss1.cbf.gz", "exponential cones"),
        ("cblib", "sssd_strong_15_4.cbf", "integer variables"),
        ("fclib", "Chute-ndof-768-nc-4-3.hdf5", "rolling friction"),
    ],
)
def test_unsupported_files_are_refused_by_name(public_data, folder, name, feature):
    with pytest.raises(cs.InvalidProblem, match=feature):
        cs.read(public_data(folder) / "unsupported" / name)
