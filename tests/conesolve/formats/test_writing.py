"""What is written reads back as the same problem, here and in other programs."""

import re
import shutil
import subprocess

import h5py
import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st
from numpy import inf

import conesolve as cs

seeds = given(st.integers(0, 2**32 - 1))


def entries(rng, *shape):
    """Draw numbers of any size, with full and with few digits, and many zeros."""
    values = rng.normal(size=shape) * 10.0 ** rng.integers(-18, 18, shape)
    short = np.round(rng.normal(size=shape), 1)
    return np.where(rng.random(shape) < 0.5, values, short) * (rng.random(shape) < rng.random())


def stored(rng, matrix):
    return sp.csc_array(matrix) if rng.random() < 0.5 else matrix


def constraints(rng, n):
    m, k = rng.integers(4, size=2)
    lb, ub = (np.where(rng.random(n) < 0.4, end, entries(rng, n)) for end in (-inf, inf))
    rows = {"A": stored(rng, entries(rng, m, n)), "G": stored(rng, entries(rng, k, n))}
    return rows | {"b": entries(rng, m), "h": entries(rng, k), "lb": lb, "ub": ub}


def square(rng, n):
    root = entries(rng, n, n)
    return stored(rng, root @ root.T)


def semidefinite(rng, orders, equations=0, offset=0.0):
    n = rng.integers(1, 5)

    def blocks():
        drawn = [entries(rng, d, d) if d > 0 else entries(rng, -d) for d in orders]
        return [block + block.T for block in drawn]

    indices = [
        (j, k, *(at if order > 0 else [at[0]] * 2))
        for j in range(-1, n)
        for k, order in enumerate(orders)
        for at in np.argwhere(np.triu(np.ones((order, order))) if order > 0 else np.ones(-order))
    ]
    X = cs.AffineMatrix.from_entries(orders, n, indices, entries(rng, len(indices)))
    if orders[0] > 0 and len(orders) == 1:
        X = cs.AffineMatrix(blocks(), [blocks() for _ in range(n)])
    f = cs.Quadratic(None, entries(rng, n), offset)
    return cs.NonlinearSDP(
        f, X, np.zeros(n), A=entries(rng, equations, n), b=entries(rng, equations)
    )


@pytest.fixture(scope="module")
def again(tmp_path_factory):
    folder = tmp_path_factory.mktemp("written")

    def read_back(problem, name):
        cs.write(problem, folder / name)
        source = cs.read_file(folder / name)
        (folder / name).unlink()
        return source

    return read_back


@seeds
def test_a_quadratic_program_is_exact(again, numbers, seed):
    rng = np.random.default_rng(seed)
    n, maximize = rng.integers(1, 6), bool(seed % 2)
    objective = {"P": square(rng, n), "c": entries(rng, n), "offset": rng.normal()}
    problem = cs.QuadraticProgram(**objective, **constraints(rng, n))
    source = again(cs.ProblemFile(problem, maximize), "a.qps")
    assert (numbers(source.problem), source.maximize) == (numbers(problem), maximize)


@seeds
def test_a_concave_program_is_exact(again, numbers, seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 6)
    f, *others = (
        cs.Quadratic(sign * (np.eye(n) + np.outer(v, v)), entries(rng, n), rng.normal())
        for sign, v in zip((-1, 1, 1), rng.normal(size=(3, n)), strict=True)
    )
    problem = cs.ConcaveProgram(f, others, -rng.random(n), rng.random(n), G=[[1] * n], h=seed)
    found = again(problem, "a.qps").problem
    assert numbers(found.f) == numbers(f)
    assert list(map(numbers, found.constraints)) == list(map(numbers, others))
    assert all(np.array_equal(getattr(found, k), getattr(problem, k)) for k in ("lb", "ub", *"Gh"))


@seeds
def test_a_cone_program_is_exact(again, numbers, seed):
    rng = np.random.default_rng(seed)
    cones, free, m = rng.integers(1, 4, rng.integers(1, 5)).tolist(), *rng.integers(3, size=2)
    n, maximize = sum(cones) + free, bool(seed % 2)
    A, b = entries(rng, m, n), entries(rng, m)
    b[~A.any(axis=1)] = 1  # The reader drops 0 = 0.
    problem = cs.ConeProgram(entries(rng, n), stored(rng, A), b, cones, free, offset=rng.normal())
    source = again(cs.ProblemFile(problem, maximize), "a.cbf")
    assert (numbers(source.problem), source.maximize) == (numbers(problem), maximize)


@seeds
def test_a_semidefinite_program_is_exact(again, numbers, seed):
    rng = np.random.default_rng(seed)
    full = rng.integers(1, 4, rng.integers(1, 3)).tolist()
    # CBF has one diagonal block, after the others.
    for name, problem in {
        "a.dat-s": semidefinite(rng, rng.permutation([*full, -1, -2]).tolist()),
        "b.dat-s": semidefinite(rng, [3]),
        "a.cbf": semidefinite(rng, full + [-2] * (seed % 2), rng.integers(3), rng.normal()),
    }.items():
        found = again(problem, name).problem
        assert (numbers(found), found.blocks.shapes) == (numbers(problem), problem.blocks.shapes)


@seeds
def test_a_contact_problem_is_exact(again, numbers, seed):
    rng = np.random.default_rng(seed)
    n = 3 * rng.integers(1, 4)
    problem = cs.FrictionalContact(stored(rng, entries(rng, n, n)), entries(rng, n), rng.random())
    assert numbers(again(problem, "a.hdf5").problem) == numbers(problem)


def test_a_planar_contact_problem_stays_planar(load, fclib_bytes, tmp_path):
    W = np.arange(16.0).reshape(4, 4)
    cs.write(load("a.h5", fclib_bytes(spacedim=2, W=W, q=W[1], mu=[1, 2])), tmp_path / "b.h5")
    with h5py.File(tmp_path / "b.h5") as file:
        group = file["fclib_local"]
        assert np.array_equal(sp.csr_array(tuple(group["W"][k][:] for k in "xip")).toarray(), W)
        assert [*group["spacedim"], *group["vectors/q"], *group["W/nz"]] == [2, *W[1], -2]


words = st.text("ab1 _$*#'\t\N{LATIN SMALL LETTER E WITH ACUTE}", max_size=3)


@given(st.lists(words | st.sampled_from(["RHS", "bounds", "BND", "OBJ", "x2", "1e5"]), min_size=1))
def test_plain_names_are_kept_and_others_made_plain(again, numbers, names):
    n = len(names)
    problem = cs.QuadraticProgram(np.eye(n) + 1, np.arange(n), G=np.ones(n), h=1, ub=np.arange(n))
    source = again(cs.ProblemFile(problem, names=tuple(names)), "a.mps")
    assert numbers(source.problem) == numbers(problem)
    for place, name in enumerate(names):
        if re.fullmatch(r"\w{1,3}", name) and name not in ("RHS", "BND", *names[:place]):
            assert source.names[place] == name


def test_a_model_keeps_its_names_and_its_sense(again):
    cp = pytest.importorskip("cvxpy")
    x = cp.Variable(2, name="flow")
    model = cp.Problem(cp.Maximize(1 - cp.norm1(x - [1, 2])), [cp.sum(x) <= 2, x[1] >= 2])
    source = again(cs.from_cvxpy(model), "a.mps")
    result = cs.solve(source.problem)
    named = source.by_name(result.x)
    found = [source.objective(result.objective), named["flow[0]"], named["flow[1]"]]
    assert found == pytest.approx([0, 0, 2], abs=1e-6)


@pytest.mark.parametrize("name", ["a.mps.gz", "a.MPS.BZ2", "a.qps.xz", "a.mps.zip"])
def test_a_file_may_be_packed(tmp_path, name):
    cs.write(cs.QuadraticProgram([[2]], [3]), tmp_path / name)
    assert not (tmp_path / name).read_bytes().startswith(b"NAME")
    assert cs.read(tmp_path / name).c.tolist() == [3]


def planted(seed, curvature, offset=0.0):
    """Return a QP or LP with every kind of bound, and its optimum."""
    rng = np.random.default_rng(seed)
    x, R, A, G = (rng.normal(size=shape) for shape in (7, (7, 7), (2, 7), (3, 7)))
    x[:2] = 0, -abs(x[1])
    lb = x - [0, inf, 0, inf, 1, 0, 0]
    ub = x + [inf, 0, 0, inf, 1, inf, 2]  # noqa: RUF005
    P, h = curvature * R @ R.T, G @ x + [0, 1, inf]
    c = -(P @ x + rng.normal(size=2) @ A + G[0] + [-1, 1, 2, 0, 0, -1, -3])
    problem = cs.QuadraticProgram(P, c, A, A @ x, G, h, lb, ub, offset=offset)
    return problem, problem.objective(x)


def by_highs(path):
    highs = pytest.importorskip("highspy").Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    return highs.getObjectiveValue()


def by_scip(path):
    scip = pytest.importorskip("pyscipopt").Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.setParams({"limits/gap": 1e-6, "limits/totalnodes": 300})
    scip.optimize()
    return scip.getObjVal()


def by_csdp(path):
    if not shutil.which("csdp"):
        pytest.skip("the program csdp is absent")
    log = subprocess.run(["csdp", path.name], cwd=path.parent, capture_output=True, text=True)
    return float(re.search(r"Dual objective value: (\S+)", log.stdout)[1])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("solver", [by_highs, by_scip])
def test_others_find_the_planted_optimum_of_a_qp(tmp_path, solver, seed):
    problem, optimum = planted(seed, curvature=seed % 2, offset=5)
    names = ("NAME", "a b", "RHS", "$", "1", "max", "OBJ")
    source = cs.ProblemFile(problem, maximize=seed > 1, names=names)
    cs.write(source, tmp_path / "a.mps")
    assert solver(tmp_path / "a.mps") == pytest.approx(
        source.objective(optimum), rel=1e-5, abs=1e-5
    )


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("name", "solver"), [("a.mps", by_scip), ("a.dat-s", by_csdp)])
def test_others_find_that_of_a_cone_program(tmp_path, planted_cone_program, name, solver, seed):
    problem, optimum = planted_cone_program(seed, [1, 3, 2, 1], 4, free=1)
    cs.write(problem, tmp_path / name)
    assert solver(tmp_path / name) == pytest.approx(optimum, abs=1e-3)


@pytest.mark.parametrize("name", ["a.cbf", "a.dat-s", "a.mps"])
def test_a_restated_problem_keeps_its_optimum(again, solution, planted_cone_program, name):
    for problem, optimum in (planted(0, 0), planted_cone_program(0, [1, 3, 2, 1], 4, free=1)):
        found, x = solution(again(problem, name))
        assert [found, problem.objective(x)] == pytest.approx([optimum] * 2, abs=1e-5)


def test_csdp_finds_the_largest_eigenvalue(tmp_path):
    C = np.random.default_rng(0).normal(size=(4, 4))
    X = cs.AffineMatrix([-C - C.T, [9.0]], [[np.eye(4), [-1.0]], [np.eye(4), [0.0]]])
    problem = cs.NonlinearSDP(cs.Quadratic(None, [1, 1]), X, [0, 0], A=[1, -1], b=3)
    cs.write(problem, tmp_path / "a.dat-s")
    assert by_csdp(tmp_path / "a.dat-s") == pytest.approx(np.linalg.eigvalsh(C + C.T)[-1], rel=1e-5)


LP, X = cs.QuadraticProgram(None, [1], lb=0), cs.AffineMatrix([[0.0]], [[[1.0]]])
LINEAR = cs.Quadratic(None, [1])


@pytest.mark.parametrize(
    ("problem", "name", "cause"),
    [
        (LP, "a.lp", ".lp files are read but not written"),
        (LP, "a.txt", "unknown format"),
        (LP, "a.h5", "FCLIB cannot hold a QuadraticProgram; write it as .qps"),
        (cs.QuadraticProgram([[1]], [1]), "a.cbf", "CBF cannot hold a quadratic objective"),
        (cs.QuadraticProgram(None, [1], [1], 1e20), "a.mps", "would stand for infinity"),
        (cs.QuadraticProgram(None, [1], lb=0, offset=1), "a.dat-s", "a constant in the objective"),
        (cs.QuadraticProgram(None, [0]), "a.dat-s", "no constraint"),
        (cs.ProblemFile(LP, maximize=True), "a.dat-s", "a maximisation"),
        (cs.FrictionalContact(np.eye(3), [1, 1, 1], 1), "a.cbf", "a FrictionalContact"),
        (cs.LinearComplementarity([[1]], [1], [1]), "a.mps", "a LinearComplementarity; no format"),
        (cs.ConcaveProgram(np.sum, [], [0], [1]), "a.mps", "f is no Quadratic"),
        (cs.ConcaveProgram(LINEAR, [np.sum], [0], [1]), "a.mps", r"constraints\[0\] is no Quad"),
        (cs.NonlinearSDP(LINEAR, X, [0]), "a.mps", "a NonlinearSDP"),
        (cs.NonlinearSDP(LINEAR, np.diag, [0]), "a.cbf", "X is no AffineMatrix"),
        (cs.NonlinearSDP(LINEAR, X, [0], g=np.sin), "a.dat-s", "nonlinear equations"),
    ],
)
def test_what_a_format_cannot_hold_is_named_and_nothing_is_lost(tmp_path, problem, name, cause):
    (tmp_path / name).write_text("earlier work")
    with pytest.raises(cs.InvalidProblem, match=f"{name}: .*{cause}"):
        cs.write(problem, tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier work"]


def test_a_path_that_cannot_be_written_is_named_and_leaves_nothing(tmp_path):
    (tmp_path / "folder.mps").mkdir()
    for name in ("folder.mps", "absent/a.mps"):
        with pytest.raises(OSError, match=name):
            cs.write(LP, tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == ["folder.mps"]
