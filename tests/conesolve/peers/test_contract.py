"""What every peer must do on a cone program."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp

import conesolve as cs
from conesolve.peers.table import PEERS, Form
from conesolve.support import PeerMethod, kinds


@pytest.fixture(params=["clarabel", "ecos", "scs", "cvxopt"])
def peer(request):
    pytest.importorskip(request.param)
    return request.param


@pytest.mark.parametrize("form", ["primal", "dual"])
@pytest.mark.parametrize("storage", [np.asarray, sp.csc_array])
def test_planted_optimum(peer, form, storage, planted_cone_program, capfd):
    problem, optimum = planted_cone_program(2, [4, 1, 3, 1, 2, 6], 9, 2, storage)
    result = cs.solve(problem, peer, form=form, tol=1e-7)
    assert (result.status, result.method) == ("solved", peer)
    assert result.objective == pytest.approx(optimum, rel=1e-6)
    assert result.y == pytest.approx(problem.c - result.z @ problem.A, abs=1e-6)
    assert result.iterations > 0
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("form", ["primal", "dual"])
@pytest.mark.parametrize(
    ("status", "problem"),
    [
        ("infeasible", cs.ConeProgram([1, 0, 0], [[1, 0, 0], [0, 1, 0]], [1, 2], [3])),
        ("unbounded", cs.ConeProgram([-1, 0, 0], [[0, 1, 0]], [1], [3])),
    ],
)
def test_certificate_is_checked(peer, form, status, problem):
    result = cs.solve(problem, peer, form=form)
    assert result.status == status
    assert cs.verify(problem, result).passed
    assert not cs.verify(problem, replace(result, certificate=-result.certificate)).passed


def test_iteration_limit(peer, planted_cone_program):
    result = cs.solve(planted_cone_program(2, [4, 1, 3], 4)[0], peer, max_iter=1)
    assert result.status == "iteration_limit"


def test_loose_claim_is_not_called_solved(peer, planted_cone_program):
    problem, _ = planted_cone_program(5, [4, 1, 3, 1, 1, 9], 9)
    assert cs.solve(problem, peer, tol=1e-12, margin=1e10, retries=0).status == "inaccurate"


@pytest.mark.parametrize(
    "problem",
    [
        cs.ConeProgram([2, 1, 0], [], [], [3]),
        cs.ConeProgram([0, 0], np.eye(2), [1, 2], [], free=2),
        cs.ConeProgram([0, 1], [[1, 1], [1, 1]], [1, 1], [1, 1]),
    ],
)
def test_odd_shape_gives_a_status_and_no_wrong_answer(peer, problem):
    result = cs.solve(problem, peer)
    assert result.status != "solved" or abs(result.objective) < 1e-7


def test_missing_peer_says_what_to_install(monkeypatch):
    monkeypatch.setattr("conesolve.core.method.find_spec", lambda name: None)
    with pytest.raises(cs.MissingPeer, match="extra 'peers'"):
        cs.solve(cs.ConeProgram([1], [[1]], [1], [1]), "scs")


@pytest.mark.parametrize(
    ("problem", "forms"),
    [
        (cs.ConeProgram, Form.SOCP),
        (cs.QuadraticProgram, Form.QP | Form.CONIC_QP | Form.SOCP),
        (cs.NonlinearSDP, Form.SDP),
        (cs.FrictionalContact, Form.CONTACT),
        (cs.ConcaveProgram, Form.GLOBAL),
    ],
)
def test_the_table_alone_decides_which_peers_a_problem_has(problem, forms):
    (kind,) = (kind for kind in kinds() if kind.problem is problem)
    retried = {name for name, method in kind.methods.items() if isinstance(method, PeerMethod)}
    assert retried == {name for name, peer in PEERS.items() if peer.takes & forms}
