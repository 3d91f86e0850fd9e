import bz2
import gzip
import io
import lzma
import re
import tracemalloc
import zipfile

import pytest

import conesolve as cs
from conesolve.formats import packing


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


TEXTS = ["mix.lp", "ranged.qps", "convex_max.qps", "disc.cbf", "matrices.cbf", "product.dat-s"]
SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: re.sub(" +", "\t", text),
    "lower case": str.lower,
    "blank lines": lambda text: "\n" + text.replace("\n", "  \n \n"),
    "indented": lambda text: "  " + text.replace("\n", "\n  "),
    "flush left": lambda text: re.sub("(?m)^ +", "", text),
    "no last newline": str.rstrip,
    "dos mark": lambda text: text + "\x1a",
    "latin-1 comment": lambda text: f"{text[0]} Mészáros\x85 1\n{text}".encode("latin-1"),
    "shift-jis comment": lambda text: f"{text[0]} 二次錐の表\n{text}".encode("shift-jis"),
    "fortran": lambda text: text.replace("1.0e", "1.0D+0").replace("4.0\n", "0.4d1\n"),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
    "zip": lambda text: zipped({"model": text}),
    "bzip2": lambda text: bz2.compress(text.encode()),
}


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("way", SAVED)
def test_files_as_people_save_them(load, fixture_text, numbers, name, way):
    text = fixture_text(name)
    assert numbers(load(name, SAVED[way](text)).problem) == numbers(load(name, text).problem)


@pytest.mark.parametrize("name", ["A.CBF", "a.b.Cbf.GZ", "a.txt", "a", "a.gz"])
def test_the_format_comes_from_the_name_or_else_the_content(load, fixture_text, name):
    assert load(name, gzip.compress(fixture_text("disc.cbf").encode())).maximize


def test_binary_formats_are_recognised_and_unpacked(load, mat_bytes, fclib_bytes):
    contact = fclib_bytes(W=[[1, 0, 0]] * 3, q=[0] * 3, mu=[1])
    assert isinstance(load("a", gzip.compress(mat_bytes())).problem, cs.ConeProgram)
    assert isinstance(load("a", gzip.compress(contact)).problem, cs.FrictionalContact)


def test_a_zip_archive_names_its_format_inside(load, fixture_text):
    members = {"set/": "", "set/b.dat-s": fixture_text("product.dat-s"), "__MACOSX/._b.dat-s": "?"}
    assert isinstance(load("a.zip", zipped(members)).problem, cs.NonlinearSDP)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.qps", b"", "a.qps: the file is empty"),
        ("a.nl", b"g3 1 1 0", "a.nl: unknown format"),
        ("a.mps.xz", lzma.compress(b"ROWS\n" * 50)[:-9], "archive is truncated"),
        ("a.zip", zipped({"a.mps": "ROWS"})[:-9], "archive is truncated"),
        ("a.zip", zipped({"a.mps": "", "b.mps": ""}), "one file, but this holds 2, 'a.mps'"),
        ("a.zip", zipped({}), "one file, but this holds 0"),
        ("a.zip", zipped({"a.mps": "ROWS"}, zipfile.ZIP_BZIP2), "another method than deflate"),
        ("a.zip", zipped({"a.mps.xz": lzma.compress(b"ROWS")}), "one archive inside another"),
        ("a.cbf.gz", gzip.compress(b"VER\n1\n" * 50, mtime=0)[:-9], "archive is truncated"),
        ("a.mat", b"VER\n1\n", "not a MAT-file"),
        ("a.hdf5", b"VER\n1\n", "not an HDF5 file"),
        ("a.mps", b"\x1b[2J" * 999, r"found '\\x1b\[2J.{0,99}$"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_faults_are_named(load, name, content, message):
    with pytest.raises(cs.InvalidProblem, match=message):
        load(name, content)


def test_a_missing_file_and_a_wrong_argument(tmp_path):
    with pytest.raises(FileNotFoundError):
        cs.read(tmp_path / "absent.qps")
    with pytest.raises(cs.InvalidProblem, match="path must be"):
        cs.read(3)


@pytest.mark.parametrize("kind", ["plain", "archive", "xz", "zip", "header"])
def test_what_is_too_large_is_refused_before_memory_is_taken(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(packing, "MAX_BYTES", 2**25)
    with (path := tmp_path / "a.cbf").open("wb") as file:
        if kind == "plain":
            file.truncate(2**26)
        elif kind == "archive":  # The last member's trailer tells only its own size.
            file.write(gzip.compress(bytes(2**20)) * 64)
        elif kind == "xz":
            file.write(lzma.compress(bytes(2**20), preset=0) * 64)
        elif kind == "zip":
            file.write(zipped({"a.cbf": bytes(2**25 + 1)}))
        else:
            file.write(b"VER\n1\nOBJSENSE\nMIN\nVAR\n900000000 1\nF 900000000\n")
    tracemalloc.start()
    try:
        with pytest.raises(cs.InvalidProblem, match="too large"):
            cs.read(path)
        assert tracemalloc.get_traced_memory()[1] < 2**23
    finally:
        tracemalloc.stop()
