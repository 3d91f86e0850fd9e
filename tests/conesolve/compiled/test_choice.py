"""Which kernels run, tried on a copy of the folder with a stand-in for an extension."""

import shutil
from importlib.machinery import EXTENSION_SUFFIXES
from runpy import run_path

import pytest

from conesolve import compiled


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.delenv("CONESOLVE_KERNELS", raising=False)
    shutil.copy(compiled.__file__, tmp_path)
    (tmp_path / "a.pyx").write_text("x = 1")
    (tmp_path / "shared.pxd").write_text("cdef int y")
    (extension := tmp_path / f"a{EXTENSION_SUFFIXES[0]}").touch()
    compiled.stamp(extension).write_text(loaded(tmp_path)["digest"](tmp_path / "a.pyx"))
    return tmp_path


def loaded(folder):
    return run_path(str(folder / "__init__.py"), run_name="copy")


@pytest.mark.parametrize("changed", ["a.pyx", "shared.pxd", "new.pyx"])
def test_an_extension_of_other_sources_never_runs(folder, changed, monkeypatch):
    assert loaded(folder)["KERNELS"] == "compiled"
    (folder / changed).write_text("x = 2")
    assert loaded(folder)["KERNELS"] == "numpy"
    monkeypatch.setenv("CONESOLVE_KERNELS", "compiled")
    with pytest.raises(ImportError, match="other sources"):
        loaded(folder)


def test_the_environment_chooses(folder, monkeypatch):
    monkeypatch.setenv("CONESOLVE_KERNELS", "numpy")
    assert loaded(folder)["KERNELS"] == "numpy"
    monkeypatch.setenv("CONESOLVE_KERNELS", "fast")
    with pytest.raises(ImportError, match="not 'fast'"):
        loaded(folder)
