"""A mangled file gives a clean error or a valid problem, and never anything else."""

import gzip
import io
import lzma
import os
import re
import zipfile

import numpy as np
import pytest

import conesolve as cs

ROUNDS = int(os.environ.get("CONEBENCH_MANGLINGS", 150))
TOKENS = [
    *("", "0", "1", "-1", "2", "7", "0.5", "1e308", "-1e308", "1e-320", "1e999", "nan", "-inf"),
    *("9" * 12, "9" * 5000, "\N{SUPERSCRIPT TWO}", "\N{ARABIC-INDIC DIGIT THREE}", "\0", "\n"),
    *("$", "*", "#", '"', "x", "RHS", "ENDATA", "NAME", "N", "E", "FX", "Q", "QR", "F", "L="),
    *("[", "]", "<=", "=", "+", "-", "^", ":", "free", "inf", "end", "st"),
]

pytestmark = pytest.mark.filterwarnings("error")


def mangled_text(rng, text):
    pieces = re.split(r"(\s+)" if rng.random() < 0.7 else "(\n)", text)
    for _ in range(rng.integers(1, 4)):
        here, there = 2 * rng.integers((len(pieces) + 1) // 2, size=2)
        way = rng.integers(4)
        if way == 0:
            pieces[here], pieces[there] = pieces[there], pieces[here]
        else:
            pieces[here] = pieces[there] if way == 1 else TOKENS[rng.integers(len(TOKENS))]
    return "".join(pieces).encode()


def mangled_bytes(rng, data):
    if rng.random() < 0.1:
        return data[: rng.integers(len(data))]
    array = np.frombuffer(data, np.uint8).copy()
    # Binary files are mostly padding, so half of the changes go where something is stored.
    places = np.flatnonzero(array) if rng.random() < 0.5 else np.arange(array.size)
    for place in rng.choice(places, rng.integers(1, 4)):
        array[place] = rng.choice([0, 1, 14, 127, 255, rng.integers(256)])
    return array.tobytes()


def require_clean_error_or_valid_problem(load, name, data):
    try:
        source = load(name, data)
    except cs.InvalidProblem as error:
        message = str(error)
    else:
        problem, x = source.problem, np.zeros(source.problem.size)
        function = next(f for f in ("velocity", "objective", "value") if hasattr(problem, f))
        assert np.isfinite(getattr(problem, function)(x)).all()
        assert np.isfinite(source.variables(x)).all()
        return
    assert name in message
    assert message.isprintable()
    assert len(message) < 500


@pytest.mark.parametrize(
    "name",
    [
        "mix.lp",
        "ball.mps",
        "ranged.qps",
        "convex_max.qps",
        "disc.cbf",
        "matrices.cbf",
        "product.dat-s",
        "planar.dat",
        "mixed.dat",
    ],
)
def test_text_formats(load, fixture_text, name):
    text = fixture_text(name)
    load(name, text)
    for seed in range(ROUNDS):
        rng = np.random.default_rng(seed)
        data = mangled_text(rng, text) if seed % 4 else mangled_bytes(rng, text.encode())
        require_clean_error_or_valid_problem(load, name, data)


@pytest.mark.parametrize(
    "name",
    ["a.mat", "compressed.mat", "a.mat.gz", "osqp.mat", "a.xz", "a.zip", "local.h5", "global.h5"],
)
def test_binary_formats(load, fixture_text, mat_bytes, osqp_bytes, fclib_bytes, name):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo("a.lp"), fixture_text("mix.lp"), zipfile.ZIP_DEFLATED)
    ones, square = np.ones(3), np.eye(3) + 1
    clean = {
        "a.mat": b"MATLAB".ljust(116) + mat_bytes()[116:],  # without the date of writing
        "compressed.mat": b"MATLAB".ljust(116) + mat_bytes(compress=True)[116:],
        "a.mat.gz": gzip.compress(b"MATLAB".ljust(116) + mat_bytes()[116:], mtime=0),
        "osqp.mat": b"MATLAB".ljust(116) + osqp_bytes()[116:],
        "a.xz": lzma.compress(fixture_text("mix.lp").encode(), preset=0),
        "a.zip": buffer.getvalue(),
        "local.h5": fclib_bytes(W=square, q=ones, mu=[1]),
        "global.h5": fclib_bytes("global", "coo", M=square, H=square, f=ones, w=ones, mu=[1]),
    }[name]
    for seed in range(ROUNDS):
        data = mangled_bytes(np.random.default_rng(seed), clean)
        require_clean_error_or_valid_problem(load, name, data)


def test_the_arrays_of_an_npz_file(load):
    """They are mangled inside the archive, whose checksums would catch any change from outside."""
    clean = {}
    for name, value in {"P": np.eye(2), "q": np.ones(2), "lb": None}.items():
        np.save(buffer := io.BytesIO(), value)
        clean[name] = buffer.getvalue()
    for seed in range(ROUNDS):
        rng, chosen = np.random.default_rng(seed), list(clean)[seed % 3]
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
            for name, data in clean.items():
                archive.writestr(
                    f"{name}.npy", mangled_bytes(rng, data) if name == chosen else data
                )
        require_clean_error_or_valid_problem(load, "a.npz", buffer.getvalue())


def test_every_cut_of_a_format_with_an_end_is_noticed(load, fixture_text, mat_bytes):
    # A MAT-file that is cut just before K is a linear program, so here another variable is last.
    mat = mat_bytes(A=None, At=np.ones((5, 3)))
    for name, data in (("a.qps", fixture_text("ranged.qps").rstrip()), ("a.mat", mat)):
        for length in range(len(data) - 8):
            with pytest.raises(cs.InvalidProblem):
                load(name, data[:length])
