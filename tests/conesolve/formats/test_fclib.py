import h5py
import numpy as np
import pytest
import scipy.sparse as sp
from scipy.linalg import block_diag

import conesolve as cs

LOCAL = {"W": np.eye(3) + np.eye(3, k=1) / 4, "q": [-1, 2, 0], "mu": [0.5]}


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
def test_each_layout_keeps_rows_and_columns_apart(load, fclib_bytes, layout):
    problem = load("a.hdf5", fclib_bytes(layout=layout, **LOCAL)).problem
    assert isinstance(problem, cs.FrictionalContact)
    assert (problem.W.toarray() == LOCAL["W"]).all()
    assert (problem.q.tolist(), problem.mu.tolist()) == (LOCAL["q"], LOCAL["mu"])


@pytest.mark.parametrize("stored", [np.asarray, np.triu, np.tril])
@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
def test_the_global_form_is_condensed(load, fclib_bytes, stored, layout):
    rng = np.random.default_rng(0)
    roots = [rng.standard_normal((size, size + 2)) for size in (1, 6, 30, 6, 1, 3, 30)]
    order = rng.permutation(77)
    M = block_diag(*(root @ root.T for root in roots))[np.ix_(order, order)]
    H = rng.standard_normal((77, 12)) * (rng.random((77, 12)) < 0.1)
    f, w = rng.standard_normal(77), rng.standard_normal(12)
    data = fclib_bytes("global", layout, M=stored(M), H=H, f=f, w=w, mu=[0.3] * 4)
    r = rng.standard_normal(12)
    velocity = H.T @ np.linalg.solve(M, H @ r + f) + w
    assert load("a.h5", data).problem.velocity(r) == pytest.approx(velocity)


def test_a_chain_of_bodies_stays_sparse(load, fclib_bytes):
    size = 9000
    H = sp.eye_array(size) - sp.eye_array(size, k=3)
    vectors = {"f": np.ones(size), "w": np.zeros(size), "mu": np.ones(size // 3)}
    problem = load("a.h5", fclib_bytes("global", M=sp.eye_array(size), H=H, **vectors)).problem
    assert problem.W.nnz <= 3 * size


def test_one_body_with_too_many_contacts_is_refused(load, fclib_bytes):
    vectors = {"f": [1], "w": np.zeros(9000), "mu": np.ones(3000)}
    with pytest.raises(cs.InvalidProblem, match="too large: 81,000,000 entries"):
        load("a.h5", fclib_bytes("global", M=[[1]], H=np.ones((1, 9000)), **vectors))


def test_planar_contacts_slide_and_stick(load, fclib_bytes, solution):
    data = fclib_bytes(spacedim=2, W=np.eye(4), q=[-1, 2, -1, 0.25], mu=[0.5, 0.5])
    assert solution(load("a.h5", data))[1] == pytest.approx([1, -0.5, 1, -0.25], abs=1e-6)


def replaced(name, value=None, **dataset):
    def change(group):
        del group[name]
        if dataset:
            group.create_dataset(name, **dataset)
        elif value is not None:
            group[name] = value

    return {"then": change}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"form": "global_rolling"}, "unsupported: rolling friction"),
        ({"mu_r": [0.1]}, "unsupported: rolling friction"),
        ({"V": np.eye(3)}, "unsupported: equality constraints"),
        ({"form": "other"}, "not an FCLIB file"),
        ({"mu": [-1]}, "mu must not be negative"),
        ({"q": [1, 2]}, "vectors/q must have 3 entries"),
        ({"q": [1, 2, np.inf]}, "vectors/q holds a number that is not finite"),
        ({"W": np.eye(4)}, "W has shape"),
        (replaced("W/x"), "/fclib_local/W/x is missing"),
        (replaced("W/i", [0, 1, 7, 1, 2]), "W/i holds an index that is not one of 0 to 2"),
        (replaced("W/p", [0, 4, 2, 5]), "W/p must start at 0 and never fall"),
        (replaced("W/m", [2 * 10**9]), "too large"),
        (replaced("W/x", shape=(10**12,), chunks=(8,), dtype=float), "too large"),
        (replaced("vectors/q", shape=(3,), dtype=float), "q was never written"),
        (replaced("vectors/q", "text"), "q must hold numbers"),
        (replaced("vectors/q", h5py.ExternalLink("other.h5", "q")), "a link or external data"),
        ({"e": [0.5]}, "unsupported: '/fclib_local/vectors/e', which is unknown"),
        ({"N": np.eye(3)}, "unsupported: '/fclib_local/N', which is unknown"),
        ({"then": lambda group: group.file.create_group("fclib_global")}, "a second problem"),
    ],
)
def test_faults_are_named(load, fclib_bytes, changes, message):
    with pytest.raises(cs.InvalidProblem, match=f"a.h5: .*{message}"):
        load("a.h5", fclib_bytes(**LOCAL | changes))


def test_a_singular_mass_matrix(load, fclib_bytes):
    data = fclib_bytes("global", M=np.ones((3, 3)), H=np.eye(3), f=[1] * 3, w=[0] * 3, mu=[1])
    with pytest.raises(cs.InvalidProblem, match="M is singular"):
        load("a.h5", data)
