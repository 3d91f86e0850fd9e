import io
from pathlib import Path

import h5py
import numpy as np
import pytest
import scipy.sparse as sp
from scipy.io import savemat

import conesolve as cs

FIXTURES = Path(__file__).parent / "fixtures"


@pytest.fixture(scope="session")
def fixture_text():
    return lambda name: (FIXTURES / name).read_text()


@pytest.fixture
def load(tmp_path):
    """Write text or bytes under a name, and read that file."""

    def read(name, content):
        path = tmp_path / name
        path.unlink(missing_ok=True)  # Overwriting would wait for the disk.
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return cs.read_file(path)

    return read


@pytest.fixture
def edited(load, fixture_text):
    """Read a fixture after replacing pieces of it, given as old, new, old, new and so on."""

    def read(name, *pieces):
        text = fixture_text(name)
        for old, new in zip(pieces[::2], pieces[1::2], strict=True):
            assert old in text
            text = text.replace(old, new, 1)
        return load(name, text)

    return read


@pytest.fixture(scope="session")
def solution():
    """Solve a file's problem, and return the objective and x in the file's terms."""

    def solve(source):
        result = cs.solve(source.problem, tol=1e-7)
        assert result.status == "solved"
        return source.objective(result.objective), source.variables(result.x)

    return solve


@pytest.fixture(scope="session")
def numbers():
    """List all the data of a problem, so that two can be compared."""

    def flat(value):
        if sp.issparse(value):
            return value.toarray().tolist()
        if isinstance(value, cs.Quadratic | cs.AffineMatrix):
            return of(value)
        return np.asarray(value).tolist() if isinstance(value, np.ndarray | float | tuple) else None

    def of(problem):
        return {name: flat(value) for name, value in vars(problem).items()}

    return of


@pytest.fixture(scope="session")
def mat_bytes():
    """Write min t + l with f = 3, (t, f, 4) in a cone and l >= 0, after `changes`."""

    def write(compress=False, **changes):
        A = np.array([[1, 0, 0, 0, 0], [1, 0, 0, -1, 0], [0, 0, 0, 0, 1]], float)
        K = {"f": 1, "l": 1, "q": 3}
        content = {"A": sp.csc_array(A), "b": [3.0, 0, 4], "c": [0.0, 1, 1, 0, 0], "K": K} | changes
        buffer = io.BytesIO()
        kept = {name: value for name, value in content.items() if value is not None}
        savemat(buffer, kept, do_compression=compress)
        return buffer.getvalue()

    return write


@pytest.fixture(scope="session")
def osqp_bytes(mat_bytes):
    """Write min x^2 + xy + y^2 - 6x + 3 with x + y <= 1, y >= -1 and x free, after `changes`."""
    content = {"P": sp.csc_array([[2.0, 1], [1, 2]]), "q": np.array([-6, 0], np.int16), "r": 3}
    content |= {"A": [[1, 1], [0, -2], [1, 0]], "l": [-np.inf, -1e20, -1e30], "u": [1, 2, 1e20]}
    return lambda **changes: mat_bytes(b=None, c=None, K=None, n=2, m=3, **content | changes)


@pytest.fixture(scope="session")
def fclib_bytes():
    """Write an FCLIB group from matrices and vectors, and let `then` change the file."""

    def write(form="local", layout="csr", spacedim=3, then=None, **members):
        buffer = io.BytesIO()
        with h5py.File(buffer, "w") as file:
            group = file.create_group(f"fclib_{form}")
            group["spacedim"] = [spacedim]
            for name, value in members.items():
                if name.islower():
                    group[f"vectors/{name}"] = np.asarray(value, float)
                    continue
                stored = sp.coo_array(value, dtype=float).asformat(layout)
                if layout == "coo":
                    nz, p, i = stored.nnz, stored.col, stored.row
                else:
                    nz, p, i = {"csc": -1, "csr": -2}[layout], stored.indptr, stored.indices
                parts = {"m": [stored.shape[0]], "n": [stored.shape[1]], "nz": [nz], "p": p}
                # Writers allocate more entries than they use.
                parts |= {"i": np.append(i, 0), "x": np.append(stored.data, 99.0)}
                for key, part in parts.items():
                    group[f"{name}/{key}"] = part
            if then is not None:
                then(group)
        return buffer.getvalue()

    return write
