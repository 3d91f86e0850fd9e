import hashlib
import re
import shlex
import shutil
import sys
import tarfile
from pathlib import Path

import numpy as np

MIX = Path(__file__).parents[2] / "conesolve" / "formats" / "fixtures" / "mix.lp"


def unpacked(lab, monkeypatch, *flags):
    """Archive the run, and unpack it where nothing of the original is left."""
    assert lab.command("archive", lab.out, *flags) == 0
    with tarfile.open(lab.root / "out.tar.gz") as tar:
        assert {entry.uname for entry in tar} == {""}
        tar.extractall(lab.root / "referee", filter="data")
    shutil.rmtree(lab.folder)
    shutil.rmtree(lab.out)
    for name in ("lab", "lab_tools", "lab_tools.deep"):
        sys.modules.pop(name, None)
    sys.path[:] = [folder for folder in sys.path if not folder.startswith(str(lab.root))]
    monkeypatch.setenv("CONEBENCH_CACHE", str(lab.root / "another"))
    top = lab.root / "referee" / "out"
    (top / "code").mkdir(exist_ok=True)
    monkeypatch.chdir(top / "code")
    return top


def commands(top):
    lines = re.findall(r"(?m)^conebench (.*)$", (top / "README.md").read_text())
    return [shlex.split(line) for line in lines]


def test_an_archive_verifies_and_runs_again_by_its_readme(lab, monkeypatch):
    (lab.folder / "lab_tools").mkdir()
    for name in ("lab_tools/__init__.py", "lab_tools/deep.py", "unused.py", "table.txt"):
        (lab.folder / name).write_text("")
    with (lab.folder / "lab.py").open("a") as source:
        source.write("import lab_tools.deep\n")
    lab.run("solutions=all", "instance.depends_on=[table.txt]")
    before, top = lab.trials(), unpacked(lab, monkeypatch)
    code = {path.relative_to(top / "code/mine").as_posix() for path in top.glob("code/**/*.*")}
    assert code == {
        *("lab.py", "lab_tools/__init__.py", "lab_tools/deep.py", "table.txt"),
        *("study/lab.yaml", "solver/exact.yaml"),
    }
    for line in (top / "SHA256SUMS").read_text().splitlines():
        digest, name = line.split("  ")
        assert hashlib.sha256(content := (top / name).read_bytes()).hexdigest() == digest
        assert str(lab.root).encode() not in content
    assert f"numpy=={np.__version__}" in (top / "requirements.txt").read_text().split()
    assert (top / "source" / "solvers" / "conesolve" / "__init__.py").exists()
    verify, rerun = commands(top)
    assert lab.command(*verify) == 0
    assert "6 confirmed" in lab.stdout
    assert lab.command(*rerun) == 0, lab.stderr
    assert lab.trials(top / "rerun")["iterations"].equals(before["iterations"])


def test_data_is_packed_as_digests_or_whole(lab, monkeypatch):
    (data := lab.folder / "set").mkdir()
    shutil.copy(MIX, data)
    words = ["study=files", f"data_dir={data}", "solvers=[auto]", "solutions=all", "figures=[]"]
    assert lab.command("run", *words, f"out={lab.out}") == 0
    assert lab.command("archive", lab.out, "--out", "lean.tgz") == 0
    with tarfile.open("lean.tgz") as tar:
        assert "lean/data/mix.lp" not in tar.getnames()
        sums = tar.extractfile("lean/DATA-SHA256SUMS").read().decode()
    assert sums == f"{hashlib.sha256(MIX.read_bytes()).hexdigest()}  data/mix.lp\n"
    verify, rerun = commands(unpacked(lab, monkeypatch, "--with-data"))
    assert lab.command(*verify) == 0
    assert "1 confirmed" in lab.stdout
    assert lab.command(*rerun) == 0


def test_code_that_changed_since_the_run_is_refused(lab):
    lab.run()
    with (lab.folder / "lab.py").open("a") as source:
        source.write("def another(): pass\n")
    assert lab.command("archive", lab.out) == 2
    assert "mine/lab.py is not as it was when lab ran" in lab.stderr
    assert not list(lab.root.glob("*.gz"))
    lab.run()
    assert "0 trials to run" in lab.stdout
    assert lab.command("archive", lab.out) == 0
