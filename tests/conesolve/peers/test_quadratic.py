"""The peers that take a quadratic program as it is, and the storage that peers get."""

import sys

import numpy as np
import pytest
import scipy.sparse as sp

import conesolve as cs
from conesolve.peers import table
from conesolve.peers.quadratic import _opposite_rows
from conesolve.peers.request import adapter_of
from conesolve.peers.storage import by_columns, upper_triangle

PEERS = ["piqp", "daqp", "osqp", "highs"]


@pytest.mark.parametrize("peer", PEERS)
@pytest.mark.parametrize("storage", [np.asarray, sp.csr_array])
def test_planted_solution_and_multipliers(peer, storage, solve_or_skip):
    rng = np.random.default_rng(1)
    R, A, G = (rng.standard_normal((rows, 8)) for rows in (8, 2, 3))
    x, y, z = rng.standard_normal(8), rng.standard_normal(2), np.array([0, 0, 1.5])
    z_box = np.array([-1.0, 2, 0, 0, 0, 0, 0, 0])
    lb, ub = np.where(z_box < 0, x, -np.inf), np.where(z_box > 0, x, x + 1)
    P, h = R @ R.T + np.eye(8), G @ x + [1, np.inf, 0]
    c = -(P @ x + y @ A + z @ G + z_box)
    problem = cs.QuadraticProgram(storage(P), c, storage(A), A @ x, storage(G), h, lb, ub)
    result = solve_or_skip(problem, peer, dense=storage is np.asarray)
    assert (result.status, result.method) == ("solved", peer)
    found = np.concatenate([result.x, result.y, result.z, result.z_box])
    assert found == pytest.approx(np.concatenate([x, y, z, z_box]), abs=1e-6)


def two_sided(storage):
    """Return a QP whose rows come in opposite pairs, with its solution and multipliers."""
    rng = np.random.default_rng(2)
    M, x = rng.standard_normal((4, 6)), rng.standard_normal(6)
    G = np.vstack([M, -M[[2, 0, 1]], -M[3]])
    z = np.array([1.0, 0, 0, 0, 0, 0, 2, 0])
    h = G @ x + [0, 1, 1, 1, 1, 1, 0, np.inf]
    return cs.QuadraticProgram(np.eye(6), -x - z @ G, G=storage(G), h=h), x, z


@pytest.mark.parametrize("peer", PEERS)
@pytest.mark.parametrize("storage", [np.asarray, sp.csr_array])
def test_a_two_sided_row_arrives_as_one(peer, storage, monkeypatch):
    pytest.importorskip(table.PEERS[peer].requires)
    adapter, rows = adapter_of(peer), []
    solve = adapter.solve
    monkeypatch.setattr(adapter, "solve", lambda f, r: rows.append(f.h.size) or solve(f, r))
    problem, x, z = two_sided(storage)
    result = cs.solve(problem, peer)
    assert (result.status, rows) == ("solved", [4])
    assert np.append(result.x, result.z) == pytest.approx(np.append(x, z), abs=1e-6)


def test_qpsolvers_gets_both_rows_back(monkeypatch):
    pytest.importorskip("qpsolvers")
    monkeypatch.setitem(table.PEERS, "piqp", table.PEERS["piqp"]._replace(adapter="qpsolvers"))
    problem, x, z = two_sided(np.asarray)
    result = cs.solve(problem, "piqp", tol=1e-6)
    assert (result.status, result.message) == ("solved", "piqp: solved.")
    assert np.append(result.x, result.z) == pytest.approx(np.append(x, z), abs=1e-5)


def test_rows_are_paired_only_if_they_are_opposite_and_leave_room():
    a, b = np.sin([1.0, 2.0])
    G = np.array([[b, 0], [0, -a], [1, 2], [-1, -2], [3, 1], [-3, -1], [0, 0], [0, 0]])
    first, second = _opposite_rows(G, np.array([1, 1, 1, -2, 1, -1, 1, 1.0]))
    assert (first.tolist(), second.tolist()) == ([4], [5])


@pytest.mark.parametrize("peer", PEERS)
def test_no_solution_has_a_checked_certificate(peer, solve_or_skip):
    empty = cs.QuadraticProgram([[1]], [1], G=[[1]], h=[-1], lb=0)
    endless = cs.QuadraticProgram(np.diag([1, 0]), [0, -1], lb=0)
    assert solve_or_skip(empty, peer).status == "infeasible"
    assert solve_or_skip(endless, peer).status == "unbounded"


def test_any_solver_that_qpsolvers_knows_is_found_once_installed(tmp_path, monkeypatch):
    pytest.importorskip("qpsolvers")
    (tmp_path / "proxsuite.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(table.PEERS, "proxqp", raising=False)
    assert table._others_of_qpsolvers()["proxqp"][:2] == ("qpsolvers", "proxsuite")


def test_missing_qpsolvers_says_what_to_install(monkeypatch):
    monkeypatch.setitem(table.PEERS, "daqp", table.PEERS["daqp"]._replace(adapter="qpsolvers"))
    pytest.importorskip("daqp")
    monkeypatch.setitem(sys.modules, "qpsolvers", None)
    monkeypatch.delitem(sys.modules, "conesolve.peers.qpsolvers_adapter", raising=False)
    with pytest.raises(cs.MissingPeer, match="qpsolvers, which the extra 'peers'"):
        cs.solve(cs.QuadraticProgram([[1]], [1]), "daqp")


@pytest.mark.parametrize("storage", [np.asarray, np.asfortranarray, sp.csr_array])
@pytest.mark.parametrize("share", [0, 0.4, 1])
def test_columns_are_those_that_scipy_makes(storage, share):
    rng = np.random.default_rng(0)
    for shape in ((0, 3), (1, 1), (5, 3), (3, 5)):
        M = rng.standard_normal(shape) * (rng.random(shape) < share)
        for ours, theirs in (
            (by_columns(storage(M)), sp.csc_matrix(M)),
            (upper_triangle(storage(M.T @ M)), sp.csc_matrix(np.triu(M.T @ M))),
        ):
            assert ours.shape == theirs.shape
            for part in ("data", "indices", "indptr"):
                assert np.array_equal(getattr(ours, part), getattr(theirs, part))
