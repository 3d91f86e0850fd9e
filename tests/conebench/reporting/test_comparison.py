import shutil

import numpy as np
import pytest

from conebench.reporting.comparison import LONGEST_COMMENT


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
    assert gate(slowdown=1.05)[0] == 0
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


@pytest.fixture
def verdict(lab, planted):
    """Return a function that compares made-up runs, each given as a function of the seed."""
    rng = np.random.default_rng(1)

    def compare(new, *flags, old=lambda seed: {}, seeds=30, grid=(), **config):
        for folder, trial in (("old", old), ("new", new)):
            trials = [{"solver": "mine", "seed": seed, **trial(seed)} for seed in range(seeds)]
            for each in trials:
                each["cpu_s"] = each.get("cpu_s", 1.0) * rng.lognormal(0, 0.05)
            planted(trials, grid, folder, **config)
        return lab.command("compare", "old", "new", *flags), lab.stdout

    return compare


def test_threshold_decides_and_the_ratio_follows_the_verdict(verdict):
    code, text = verdict(lambda seed: {"cpu_s": 1.2})
    assert (code, text.splitlines()[2][:21]) == (1, "Failed: 1 regression ")
    cells = text.splitlines()[8].split(" | ")
    low, high = map(float, cells[6].split(" to "))
    assert (cells[4], low < 1.2 < high, low < float(cells[5]) < high) == ("regression", True, True)
    assert verdict(lambda seed: {"cpu_s": 1.2}, "--threshold", "1.3")[0] == 0
    code, text = verdict(lambda seed: {"cpu_s": 1.1})
    assert (code, text.splitlines()[2][:10], "| undecided |" in text) == (0, "Undecided:", True)


def test_wall_time_and_memory_are_judged_on_request(verdict):
    def old(seed):
        return {"wall_s": 1.0, "peak_memory_mb": 100.0}

    for flag, name in [("wall", "wall_s"), ("cpu,memory", "peak_memory_mb")]:
        more = old(0) | {name: 2 * old(0)[name]}
        assert verdict(lambda seed, more=more: more, old=old)[0] == 0
        code, text = verdict(lambda seed, more=more: more, "--measure", flag, old=old)
        assert (code, f"({name})" in text) == (1, True)
    code, text = verdict(old, "--measure", "memory")
    assert (code, "memory was not compared (no peak_memory_mb)" in text) == (0, True)


def test_differences_below_the_resolution_pass(verdict):
    old, new = {"cpu_s": 1e-4, "peak_memory_mb": 0.0}, {"cpu_s": 2e-4, "peak_memory_mb": 3.0}
    code, text = verdict(lambda seed: new, "--measure", "cpu,memory", old=lambda seed: old)
    assert (code, "Passed" in text) == (0, True)


def test_stopping_early_is_no_improvement(verdict):
    def early(seed):
        return {"iterations": 5, "cpu_s": 0.5, "residual": 3e-10}

    code, text = verdict(early, old=lambda seed: {"residual": 1e-11})
    assert (code, "0 improvements" in text, "| improvement |" in text) == (0, True, False)
    assert "fewer iterations, at 30x the residual" in text
    assert verdict(early, "--accuracy", "2", old=lambda seed: {"residual": 1e-11})[0] == 1
    assert verdict(lambda seed: {"residual": 3e-9}, old=lambda seed: {"residual": 1e-10})[0] == 1


@pytest.mark.parametrize(
    ("lost", "won", "how", "strict", "code"),
    [
        ([0], [9], {}, False, 0),
        ([0], [9], {}, True, 1),
        ([0], [], {}, False, 1),
        ([0, 1, 2], [7, 8, 9], {}, False, 1),
        ([0], [9], {"false_claim": True}, False, 1),
        ([0], [9], {"status": "crashed"}, False, 1),
    ],
)
def test_solve_that_is_traded_for_another_is_reported(verdict, lost, won, how, strict, code):
    found, text = verdict(
        lambda seed: {"n": seed % 2, **({"verified": False, **how} if seed in lost else {})},
        old=lambda seed: {"n": seed % 2, "verified": seed not in won},
        grid=["n"],
        strict_solves=strict,
    )
    assert (found, "lost solves" in text) == (code, True)


def test_long_comparison_is_cut_to_fit_a_comment(lab, verdict):
    def trial(seed):
        return {"name": f"{seed // 2} <b>|{'long ' * 200}"}

    flags = ["--markdown", "pr.md"]
    text = verdict(
        lambda seed: trial(seed) | {"iterations": 20}, *flags, old=trial, seeds=80, grid=["name"]
    )[1]
    comment = (lab.root / "pr.md").read_text()
    assert len(comment) <= LONGEST_COMMENT < len(text)
    assert all(words in comment for words in ("40 regressions", "more are left out", "</details>"))
    assert "<b>" not in comment


@pytest.mark.parametrize(
    "flags", [["--threshold", "0.1"], ["--accuracy", "nan"], ["--measure", "cycles"]]
)
def test_bad_rule_is_refused(lab, verdict, flags):
    assert (verdict(lambda seed: {}, *flags)[0], flags[0][2:] in lab.stderr) == (2, True)
