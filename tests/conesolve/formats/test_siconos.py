import numpy as np
import pytest
import scipy.sparse as sp

import conesolve as cs

BANNER = "CSparse Version 3.1.9, May 4, 2016.  Copyright (c) Timothy A. Davis, 2006-2016"


def words(*values):
    return " ".join(repr(v) for part in values for v in np.ravel(part, order="F").tolist())


def matrix(M, storage):
    """Write a matrix in one of Siconos's storages. The blocks are of uneven sizes."""
    (m, n), count = M.shape, np.count_nonzero(M)
    size = f"{m}-by-{n}, nzmax: {count + 3} nnz: {count}"
    if storage == "dense":
        lines = [0, m, n, f"{m}\t{n}", words(M)]
    elif storage == "blocks":
        down, across = sorted({0, 1, m}), sorted({0, n // 2, n})
        grid = [np.hsplit(row, across[1:-1]) for row in np.vsplit(M, down[1:-1])]
        used = sp.csr_array([[block.any() for block in row] for row in grid])
        lines = [1, m, n, used.nnz, *used.shape, words(down[1:]), words(across[1:])]
        lines += [used.indptr.size, used.nnz, words(used.indptr), words(used.indices)]
        lines += [words(k, grid[i][j]) for k, (i, j) in enumerate(np.argwhere(used.toarray()))]
    elif storage in ("triplets", "half"):
        kept = np.argwhere(np.tril(M) if storage == "half" else M)
        lines = [2, m, n, 4 if storage == "half" else 1, BANNER]
        lines += [f"triplet: {m}-by-{n}, nzmax: {count} nnz: {len(kept)}"]
        lines += [f"    {i} {j} : {words(M[i, j])}" for i, j in kept]
    else:
        lines = [2, m, n, 2 + (storage == "row"), BANNER]
        lines += [f"{'csr: ' * (storage == 'row')}{size}, 1-norm: 1"]
        first = 0
        for k, vector in enumerate(M if storage == "row" else M.T):
            used = np.flatnonzero(vector)
            lines += [f"    {storage} {k} : locations {first} to {first + used.size - 1}"]
            lines += [f"      {i} : {words(vector[i])}" for i in used]
            first += used.size
    return "\n".join(map(str, lines))


def drawn(rng, rows, columns):
    return rng.normal(size=(rows, columns)) * (rng.random((rows, columns)) < 0.5) + np.eye(
        rows, columns
    )


STORAGES = pytest.mark.parametrize("storage", ["dense", "blocks", "triplets", "col", "row"])


@STORAGES
@pytest.mark.parametrize("size", [1, 2, 3, 5])
def test_linear_complementarity(load, storage, size):
    rng = np.random.default_rng(size)
    M, q = drawn(rng, size, size), rng.normal(size=size)
    problem = load("a.dat", f"{size}\n{matrix(M, storage)}\n{words(q)}\n\nFrom chapter 6").problem
    assert (problem.cones, problem.free) == ((1,) * size, 0)
    assert np.array_equal(problem.M.toarray(), M)
    assert np.array_equal(problem.q, q)


@STORAGES
@pytest.mark.parametrize(("dimension", "contacts"), [(2, 1), (2, 2), (3, 1), (3, 2)])
@pytest.mark.parametrize("bodies", [None, 2, 3, 7])
def test_friction_is_the_problem_of_the_same_data_in_fclib(
    load, fclib_bytes, numbers, storage, dimension, contacts, bodies
):
    rng, size = np.random.default_rng(0), dimension * contacts
    q, mu = rng.normal(size=size), rng.random(contacts)
    if bodies is None:
        W = drawn(rng, size, size)
        body, twin = matrix(W, storage), fclib_bytes(spacedim=dimension, W=W, q=q, mu=mu)
    else:
        M, H, f = np.eye(bodies) + 1, drawn(rng, bodies, size), rng.normal(size=bodies)
        body = f"{matrix(M, storage)}\n{matrix(H, storage)}\n{words(f)}"
        twin = fclib_bytes("global", spacedim=dimension, M=M, H=H, f=f, w=q, mu=mu)
    source = load("a.dat", f"{dimension}\n{contacts}\n{body}\n{words(q, mu)}\n1\n")
    assert numbers(source.problem) == numbers(load("a.h5", twin).problem)


def test_half_of_a_symmetric_matrix(load):
    M = np.array([[2.0, 1], [1, 3]])
    assert np.array_equal(load("a.dat", f"2\n{matrix(M, 'half')}\n1 1").problem.M.toarray(), M)


# u + 2v - 5 = 0 and 0 <= v, 3v - u - 5 >= 0, whose solution is u = 1 and v = 2.
WHOLE, BLOCKS = "0 1 2\n0 1\n0 2 2 2 2\n1 -1 2 3\n-5 -5\n", "1\n3\n2\n-1\n-5\n-5\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"1 0 1 1\n{WHOLE}", [1, 2]),
        (f"0 1 1 1\n{BLOCKS}", [1, 2]),
        (f"1 1 1 1\n{WHOLE}{BLOCKS}1.0 2.0", [1, 2]),
        ("1 0 1 1\n0 1 2\n1 0\n0 2 2 2 2\n3 2 -1 1\n-5 -5", [2, 1]),
    ],
)
def test_mixed_complementarity(load, text, expected):
    source = load("a.dat", text)
    result = cs.solve(source.problem)
    assert source.variables(np.append(result.x, result.z)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2 0 2 2 2 2\n1 0 0 1\n1", "line 3: the file is truncated"),
        ("2 0 2 2 2 2\n1 0\nx 1\n1 1", "line 3: expected a finite number, but found 'x'"),
        ("2 0 2 2 2 3\n1 0 0 1\n1 1", "two shapes"),
        ("2 0 2 2 2 2\n1 0 0 1\n1 1\n-1 -1 1 1", "relay"),
        ("3 1 0 3 3 3 3\n1 0 0 0 1 0 0 0 1\n1 1 1\n0.5 0.1", "rolling friction"),
        ("5 1 0 5 5 5 5", "rolling friction"),
        ("3 0 0 6 6 6 6", "no contact"),
        ("90000 0 90000 90000 90000 90000", "too large"),
        ("1 0 1 1 0 1 2 0 1\n0 3 2 3 2\n1 1 1 1 1 1\n1 1", r"shape \(3, 2\)"),
        (f"1 1 1 1\n{WHOLE}{BLOCKS.replace('3', '4')}", "they differ"),
        ("1000\n0.5\n0.25", "unknown format"),
    ],
)
def test_refusals(load, text, cause):
    with pytest.raises(cs.InvalidProblem, match=cause):
        load("a.dat", text)


def test_another_format_may_end_in_dat(load, fixture_text):
    assert isinstance(load("a.dat", fixture_text("ranged.qps")).problem, cs.QuadraticProgram)


@pytest.mark.parametrize("name", ["Rover4396", "FC3D_Example1_SBM"])
def test_public_friction_files_agree_with_their_fclib_copies(public_data, name):
    first = cs.read(public_data("siconos") / f"{name}.dat")
    second = cs.read(public_data("fclib") / f"{name.removesuffix('_SBM')}.hdf5")
    assert np.array_equal(first.W.toarray(), second.W.toarray())
    assert np.array_equal(np.append(first.q, first.mu), np.append(second.q, second.mu))


def test_a_public_mixed_problem_has_the_solution_that_its_file_stores(public_data):
    path = public_data("siconos") / "m3n2_mlcp.dat"
    source = cs.read_file(path)
    result = cs.solve(source.problem)
    found = [*source.variables(np.append(result.x, result.z)), *result.y]
    # The stored (u, v, w) lacks its first entry.
    assert found[1:] == pytest.approx(np.array(path.read_text().split()[-7:], float), abs=1e-6)
