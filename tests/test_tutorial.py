"""The tutorial, followed from top to bottom in an empty folder."""

import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from conebench import load_trials
from conebench.cli import main
from conebench.datasets.catalog import dataset

PAGE = (Path(__file__).parents[1] / "docs" / "tutorial.md").read_text("utf-8")
BLOCKS = re.findall(r'(?ms)^```(\w+)(?: title="(.*?)")?\n(.*?)^```', PAGE)
LINES = [line for language, _, text in BLOCKS if language == "sh" for line in text.splitlines()]
COMMANDS = [shlex.split(line)[1:] for line in LINES if line.startswith("conebench")]


@pytest.fixture(autouse=True)
def folder_with_the_files(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setenv("CONEBENCH_MIRROR", str(tmp_path / "mirror"))
    monkeypatch.chdir(tmp_path)
    for name, text in ((name, text) for _, name, text in BLOCKS if name):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def test_it_takes_under_sixty_lines():
    code = "".join(text for language, _, text in BLOCKS if language in ("python", "yaml"))
    assert 0 < len(code.splitlines()) < 60


def test_the_sweep():
    for words in (words for words in COMMANDS if "study=admm" not in words):
        assert main(words + ["workers=1", "figures=[]"] * (words[0] == "run")) == 0, words
    assert len(load_trials("results/latest/msoccp_size")) == 30


def test_the_numerical_section_on_a_sample_of_the_set(public_data):
    for peer in ("osqp", "scs"):
        pytest.importorskip(peer)
    mpc = dataset("mpc")
    mirror = Path("mirror", mpc.repository, mpc.commit, mpc.folder)
    names = sorted(path.name for path in shutil.copytree(public_data("mpc"), mirror).glob("*.npz"))
    for words in (words for words in COMMANDS if "study=admm" in words):
        assert main([*words, f"grid.file=[{','.join(names)}]", "timeout=30"]) == 0, words
    for path in [*re.findall(r"\{(results/.*?)\}", PAGE), "results/latest/admm/tuning.pdf"]:
        assert Path(path).stat().st_size

    trials = load_trials("results/latest/admm")
    ours = trials[trials["solver"] == "admm"].groupby("training")
    assert ours.apply(lambda part: part.groupby(["rho", "alpha"]).ngroups).tolist() == [1, 6]
    solved = trials[trials["verified"]]
    assert set(solved["solver"]) == {"admm", "osqp", "scs", "piqp"}
    objectives = solved.groupby("file")["objective"]
    assert objectives.max().tolist() == pytest.approx(objectives.min().tolist(), 1e-3, 1e-4)
    assert load_trials("results/early")["false_claim"].any()
