import gzip
import io

import numpy as np
import pytest
import scipy.sparse as sp

import conesolve as cs


def npz(save=np.savez, **changes):
    """Write min x^2 + y^2 - 4x with x + 2y <= 1, x - y <= 3 and y >= 0, after `changes`."""
    G = np.asfortranarray([[1, 2], [1, -1]], ">i2")
    arrays = {"P": 2 * np.eye(2), "q": [-4.0, 0], "G": G, "h": [1, 3], "A": None, "b": None}
    save(buffer := io.BytesIO(), **arrays | {"lb": [-np.inf, 0], "ub": None} | changes)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.npz", npz()),
        ("a.npz", npz(np.savez_compressed)),
        ("a.npz.gz", gzip.compress(npz())),
        ("a.bin", npz()),
    ],
    ids=["plain", "compressed", "packed", "unnamed"],
)
def test_the_closed_form(load, solution, name, data):
    objective, x = solution(load(name, data))
    assert [objective, *x] == pytest.approx([-3, 1, 0], abs=1e-6)


class Loud:
    def __reduce__(self):
        return pytest.fail, ("it was unpickled",)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"G": sp.csc_matrix(np.eye(2))}, "pickled object, such as a sparse matrix, in G"),
        ({"ub": Loud()}, "pickled object"),
        ({"ub": [None, None]}, "pickled object"),
        ({"r": 1.0}, "the array 'r'"),
        ({"q": None}, "P or q is missing"),
        ({"h": ["1", "3"]}, "real numbers"),
        ({"h": None}, "G and h must be given together"),
    ],
)
def test_refusals(load, changes, cause):
    with pytest.raises(cs.InvalidProblem, match=cause):
        load("a.npz", npz(**changes))


def test_a_public_file_has_the_arrays_that_numpy_reads(public_data):
    path = public_data("mpc") / "WHLIPBAL0.npz"
    problem = cs.read(path)
    with np.load(path) as arrays:
        assert pytest.approx(arrays["P"]) == problem.P
        assert all(np.array_equal(getattr(problem, a), arrays[b]) for a, b in ("cq", "GG", "hh"))
    assert not problem.b.size
