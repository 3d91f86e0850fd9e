import pytest

from conebench.reporting.agreement import agreement
from conebench.reporting.report import report_on

STUDY = {
    "paper": "A. Author: a method",
    "published": {"by": ["n"], "rows": [{"n": 1, "iterations": 10, "cpu_s": 3.0}]},
    "claims": [{"text": "It is quick.", "measure": "iterations", "at_most": 20}],
}


@pytest.fixture
def beside(planted, tmp_path):
    """Set a run of ten seeds, some of them changed, beside a reference of 10 or 11 iterations."""

    def compared(changes, code="same", first_seed=0, kernels=None, **config):
        def trials(first):
            seeds = range(first, first + 10)
            return [{"solver": "a", "n": 1, "seed": s, "iterations": 10 + s % 2} for s in seeds]

        planted(trials(0), ["n"], "old", {"code": code} if code else {}, **STUDY)
        ours = [trial | changes.get(trial["seed"], {}) for trial in trials(first_seed)]
        new = planted(ours, ["n"], "new", {"code": "same", "kernels": kernels}, **STUDY | config)
        return agreement(tmp_path / "old", [report_on(new)])

    return compared


def test_a_chaotic_trial_is_rounding_and_no_disagreement(beside):
    changes = {0: {"iterations": 30}, 1: {"verified": False}, 2: {"cpu_s": 100.0}}
    found = beside(changes | {3: {"verified": False, "status": "time_limit"}})
    assert found.headline.endswith("agrees on all that both runs have: 1 claim and 1 table figure.")
    assert found.causes == {"time limit": 1, "rounding": 2}
    assert found.changes[1] == ["toy", "a", "n=1", "rounding", "2 of 10", "10 → 8", "10.5 → 12.5"]
    assert not {"regression", "Failed", "lost"} & set(found.markdown().split())


def test_other_kernels_are_named_and_are_no_failure(beside):
    found = beside({0: {"iterations": 30}}, kernels="numpy")
    assert found.paths.endswith("which is no failure (other kernels: 1).")


@pytest.mark.parametrize("code", ["other", None])
def test_other_code_is_not_passed_off_as_rounding(beside, code):
    found = beside({0: {"iterations": 30}}, code)
    assert found.paths == "1 of 10 shared trials took another path (other code: 1)."


@pytest.mark.parametrize("first_seed", [0, 100], ids=["same seeds", "other seeds"])
def test_a_shifted_table_disagrees(beside, first_seed):
    assert beside({}, first_seed=first_seed).disagreements == []
    shifted = {seed: {"iterations": 12 + seed % 2} for seed in range(200)}
    assert beside(shifted, first_seed=first_seed).disagreements == [
        "toy, n=1: the mean of iterations is 12.5 here, and 10.5 in the reference."
    ]


def test_today_s_claims_are_put_to_both_runs(beside):
    claims = [{"text": "It is quicker.", "measure": "iterations", "at_most": 11}]
    assert beside({}, claims=claims).disagreements == []
    assert beside({0: {"iterations": 30}}, claims=claims).disagreements == [
        "toy: failed here, and reproduced in the reference: It is quicker."
    ]
