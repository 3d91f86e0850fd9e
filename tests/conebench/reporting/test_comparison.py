import shutil

import numpy as np
import pytest


@pytest.fixture
def gate(lab):
    """Return a function that compares a run with a changed copy, both with noisy times."""
    lab.run("seeds=12", "out=old")
    shutil.copytree(lab.root / "old", lab.out)
    old_store, clean = lab.root / "old" / "lab" / "trials.jsonl", lab.store.read_bytes()
    rng = np.random.default_rng(0)

    def times(factor):
        seconds = 0.05 * factor * rng.lognormal(0, 0.2)
        return {"cpu_s": seconds, "wall_s": seconds, "calibration_s": 1e-4}

    def compare(change=lambda record: {}, slowdown=1.0, flags=()):
        lab.store.write_bytes(clean)
        lab.rewrite(lambda record: times(1.0), old_store)
        lab.rewrite(lambda record: times(slowdown) | change(record))
        return lab.command("compare", "old", "out", *flags), lab.stdout

    return compare


def test_noise_and_small_slowdowns_pass(gate):
    assert [gate()[0] for _ in range(10)] == [0] * 10
    assert gate(slowdown=1.2)[0] == 0
    assert gate(lambda record: {"calibration_s": 1.8e-4}, slowdown=1.8)[0] == 0
    assert gate(lambda record: {"cpu_s": 30.0} if record["seed"] == 0 else {})[0] == 0


def test_each_regression_fails(gate):
    planted = {
        "more iterations": lambda r: {"iterations": round(1.3 * r["iterations"])},
        "lost solves: 1": lambda r: {"verified": r["seed"] != 3},
        "worse accuracy": lambda r: {"residual": 9e-9},
        "past the old tolerance": lambda r: {"residual": 1e-6 if r["seed"] == 3 else 0.0},
        "missing trials": lambda r: {"key": "other"} if r["seed"] == 3 else {},
    }
    for words, change in planted.items():
        code, text = gate(change)
        assert code == 1
        assert words in text.partition("### Regressions")[2]


def test_slowdown_fails_only_where_times_compare(gate):
    code, text = gate(slowdown=2.0)
    assert (code, "slower" in text) == (1, True)
    assert text.splitlines()[0] == "## Benchmark comparison"
    for change, flags, words in [
        (lambda r: {}, ["--no-times"], "(--no-times)"),
        (lambda r: {"machine": "another"}, [], "(different machines)"),
    ]:
        code, text = gate(change, slowdown=2.0, flags=flags)
        assert (code, f"times were not compared {words}" in text.splitlines()[0]) == (0, True)
    text = gate(lambda record: {"machine": "another"} if record["seed"] < 2 else {})[1]
    assert "not compared in 4 of 24 trials (different machines)" in text.splitlines()[0]


def test_improvements_are_listed_apart(gate, lab):
    code, text = gate(lambda record: {"iterations": 5}, slowdown=0.4, flags=["--markdown", "pr.md"])
    assert code == 0
    assert "### Regressions" not in text
    assert "fewer iterations" in text
    assert "faster" in text
    assert (lab.root / "pr.md").read_text() == text


@pytest.mark.parametrize("changed", ["first", "second"])
def test_two_runs_of_one_study_in_a_folder_are_both_followed(lab, changed):
    lab.run("seeds=3")
    for side in ("old", "new"):
        for name in ("first", "second"):
            shutil.copytree(lab.out / "lab", lab.root / side / name)
    lab.rewrite(lambda record: {"verified": False}, lab.root / "new" / changed / "trials.jsonl")
    assert lab.command("compare", "old", "new", "--no-times") == 1
    assert f"| {changed} |" in lab.stdout
    assert "in 12 paired trials" in lab.stdout
    assert lab.command("history", "old", "new", "--out", "history") == 0
    assert {path.stem for path in (lab.root / "history").glob("*.png")} == {"first", "second"}
