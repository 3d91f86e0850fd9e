"""`conebench continuous` on throwaway repositories. No verdict here rests on a time."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile

import psutil
import pytest

from conebench.continuous import checkouts
from conebench.continuous.sides import Side

KERNEL = """
#include <stdlib.h>
#include <string.h>
int steps(void) {
    char *volatile held = malloc(MB << 20);
    memset(held, 1, MB << 20);
    free(held);
    return MB;
}
"""
SOLVER = """
import ctypes, pathlib

import conesolve as cs

kernel = ctypes.CDLL(str(pathlib.Path(__file__).with_name("kernel.so")))


def solve(problem):
    return cs.Result(status=cs.Status.SOLVED, x=-problem.q, iterations=kernel.steps())
"""
# What setuptools' editable install amounts to.
FINDER = """
import sys
from importlib.util import spec_from_file_location


class Finder:
    def find_spec(self, name, path=None, target=None):
        if name in ("mine", "generated"):
            return spec_from_file_location(name, f"{tree}/code/{{name}}.py")


sys.meta_path.append(Finder())
"""


class Repository:
    def __init__(self, root):
        self.root = root
        root.mkdir(exist_ok=True)
        self.git("init", "-q")

    def git(self, *words):
        settings = ["user.name=test", "user.email=test@example.org", "protocol.file.allow=always"]
        command = ["git", *(word for each in settings for word in ("-c", each)), *words]
        return subprocess.run(command, cwd=self.root, check=True, capture_output=True).stdout

    def write(self, files):
        for name, text in files.items():
            (self.root / name).parent.mkdir(parents=True, exist_ok=True)
            (self.root / name).write_text(text)

    def commit(self, files):
        self.write(files)
        self.git("add", ".")
        self.git("commit", "-qm", "Change", "--no-verify")


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


@pytest.fixture
def repository(lab, monkeypatch):
    """A repository with the study `lab` in bench/. Whatever a test does must leave no scratch."""
    made, scratch = Repository(lab.root / "my solver"), lab.root / "scratch"
    shutil.copytree(lab.folder, made.root / "bench")
    made.commit({".gitignore": "*.so\ngenerated.py\n"})
    scratch.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.chdir(made.root)
    yield made
    assert list(scratch.iterdir()) == []


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("cc"), reason="needs Linux and cc")
def test_compiled_change_is_seen_through_the_build_and_the_tree_is_spared(
    lab, repository, monkeypatch
):
    solver = {"lib/mine/__init__.py": SOLVER, "bench/solver/exact.yaml": "function: mine.solve"}
    repository.commit(solver | {"kernel.c": KERNEL.replace("MB", "10")})
    repository.write({"kernel.c": KERNEL.replace("MB", "50")})
    shutil.copy(repository.root / "bench/study/lab.yaml", repository.root / "bench/study/new.yaml")
    monkeypatch.setenv("PYTHONPATH", str(repository.root / "lib"))
    before, kept = contents(repository.root), lab.root / "kept"
    code = lab.command(
        *("continuous", "HEAD", "-cd", "bench", "study=lab,new", "grid.n=[1]", "seeds=2"),
        *("--build", "cc -shared -fPIC -o lib/mine/kernel.so kernel.c", "--measure", "memory"),
        *(f"out={kept}", "repeats=1"),
    )
    assert code == 1, lab.stderr
    regressions = lab.stdout.partition("### Regressions")[2]
    assert "more iterations | 10.00 | 50.00" in regressions
    assert "larger (peak_memory_mb)" in regressions
    assert "new is new." in lab.stdout
    assert contents(repository.root) == before
    assert (kept / "comparison.md").read_text() == lab.stdout
    assert lab.command("compare", kept / "base", kept / "head", "--no-times") == 1


def test_head_is_the_files_as_they_are_and_the_base_is_the_commit(lab, repository):
    inner = Repository(lab.root / "inner")
    inner.commit({"part": "old"})
    repository.git("submodule", "add", str(inner.root), "inner")
    repository.commit({"edited": "old", "gone": "old", ".gitattributes": "edited export-ignore"})
    repository.write({"edited": "new", "untracked": "new", "built.so": "new", "inner/part": "new"})
    (repository.root / "gone").unlink()
    before, base, head = contents(repository.root), lab.root / "base", lab.root / "head"
    checkouts.check_out(repository.root, checkouts.commit_of(repository.root, "HEAD"), base)
    checkouts.copy_working_tree(repository.root, head)
    for folder, text, names in [(base, b"old", "gone"), (head, b"new", "untracked")]:
        found = {name: data for name, data in contents(folder).items() if data in (b"old", b"new")}
        assert found == dict.fromkeys(["edited", "inner/part", names], text)
    assert contents(repository.root) == before


def test_editable_install_leads_to_the_checkout(lab, repository, monkeypatch):
    repository.commit({"code/mine.py": "print('old')"})
    repository.write({"code/mine.py": "print('new')", "code/generated.py": "print('stale')"})
    (lab.root / "hooks").mkdir()
    (lab.root / "hooks" / "sitecustomize.py").write_text(FINDER.format(tree=repository.root))
    monkeypatch.setenv("PYTHONPATH", str(lab.root / "hooks"))
    side = Side("base", repository.root, lab.root / "sides" / "base")
    checkouts.check_out(repository.root, "HEAD", side.checkout)
    side.build("python -c 'import mine, generated' > printed 2>&1 || true")
    side.close()
    printed = (side.checkout / "printed").read_text().splitlines()
    assert "old" in printed
    assert any(line.endswith("give --build") for line in printed)


@pytest.mark.parametrize("name", ["INT", "TERM"])
def test_interrupt_ends_all_that_was_started(lab, repository, name):
    build = f"sleep 600 & echo $! > '{lab.log}'; kill -{name} {os.getpid()}; wait"
    assert lab.command("continuous", "HEAD", "study=lab", "--build", build) == 130
    assert lab.stderr.endswith("interrupted. The checkouts are removed.\n")
    lab.wait_for_workers_to_end()


def test_interrupt_at_the_very_start_of_a_process_loses_none(lab, repository, monkeypatch):
    started, start = [], subprocess.Popen

    def interrupted(*arguments, **options):
        started.append(start(*arguments, **options))
        signal.raise_signal(signal.SIGINT)
        return started[0]

    side = Side("base", repository.root, lab.root / "sides" / "base")
    monkeypatch.setattr(subprocess, "Popen", interrupted)
    with pytest.raises(KeyboardInterrupt):
        side.build("sleep 60")
    side.close()
    assert started[0].returncode == -signal.SIGKILL


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["nowhere", "study=lab"], "the base 'nowhere' is no commit"),
        (["study=lab"], "name the base first"),
        (["HEAD", "study=lab", "--build", "echo no compiler; exit 3"], "code 3: no compiler"),
        (["HEAD", "study=lab", "-cd", "elsewhere"], "elsewhere does not exist"),
        (["HEAD", "study=lba", "-cd", "bench"], "did you mean 'lab'"),
        (["HEAD", "study=lab", "-m"], "no multirun"),
        (["HEAD", "study=lab", "--treshold", "2"], "unrecognized arguments: --treshold"),
        (["HEAD", "study=lab", "--budget", "0"], "--budget must be"),
        (["HEAD", "study=lab", "repeats=0"], "repeats must be"),
        (["HEAD", "study=lab", "--markdown", "no/such.md"], "does not exist"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(lab, repository, words, cause):
    before = set(psutil.Process().children())
    assert lab.command("continuous", *words) == 2
    assert cause in lab.stderr.splitlines()[-1]
    assert set(psutil.Process().children()) <= before


def test_outside_a_repository(lab, monkeypatch):
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(lab.root.parent))
    assert lab.command("continuous", "HEAD", "study=lab") == 2
    assert lab.stderr.startswith("conebench: git says: ")
