"""Result folders that earlier releases wrote. They must never be edited or written again."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

FIXTURES = Path(__file__).parent / "fixtures"


@pytest.mark.parametrize(
    ("folder", "fault"),
    [("format-1", "crashed"), ("release-0.2.0", "error")],
    ids=["0.1.0", "0.2.0"],
)
def test_released_results_still_open(lab, folder, fault):
    stored = FIXTURES / folder
    shutil.copytree(stored, lab.out, ignore=shutil.ignore_patterns("*.csv"))
    assert lab.command("report", lab.out) == 1  # it holds a trial that gave no answer
    for expected in stored.glob("*/*.csv"):
        old, new = (pd.read_csv(root / expected.relative_to(stored)) for root in (stored, lab.out))
        pd.testing.assert_frame_equal(new[old.columns], old)
    records = sum(len(path.read_bytes().splitlines()) for path in stored.glob("*/trials.jsonl"))
    assert len(lab.trials()) == records
    assert {"solved", fault} <= set(lab.trials()["status"])
    assert (lab.out / "msoccp_size" / "convergence.png").exists()
    assert lab.command("compare", stored, lab.out) == 0
