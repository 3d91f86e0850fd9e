import numpy as np
import pandas as pd
import pytest

from conebench.reporting.figures import house_style
from conebench.reporting.history import draw
from conebench.reporting.trends import trends


@pytest.fixture
def folders(planted):
    """Five runs: as before, twice as slow, without its hardest solve, and on other hardware."""
    rng = np.random.default_rng(0)

    def run(name, slowdown=1, lost=None, **facts):
        times = slowdown * np.array([0.1] * 9 + [50]) * rng.lognormal(0, 0.02, 10)
        trials = [
            {"solver": "<mine>", "seed": seed, "cpu_s": time, "verified": seed != lost, **facts}
            for seed, time in enumerate(times)
        ]
        provenance = {"commit": "f" * 40, "config_commit": name * 40, "config_dirty": name == "b"}
        return planted(trials, folder=f"{name}/latest", provenance=provenance).folder.parent

    last = run("e", 20, 9, machine="there", iterations=5)
    return [run("a"), run("b"), run("c", 2), run("d", 2, 9), last]


def test_steps_are_found_and_marked(folders):
    (trend,) = trends(folders)
    steps = [(run.folder, change.measure, change.worse) for run, _, _, change in trend.steps]
    assert steps == [
        ("c/latest", "time", True),
        ("d/latest", "solves", True),
        ("e/latest", "iterations", False),
    ]
    assert list(trend.points["time"]) == pytest.approx([0.1, 0.1, 0.2, 0.2, 2], rel=0.03)
    assert list(trend.points["solves"]) == [100, 100, 100, 90, 90]
    with house_style():
        panels = draw(trend).axes
    marks = [[(line.get_label(), *line.get_xdata()) for line in axes.lines[1:]] for axes in panels]
    assert marks == [[("worse", 2)], [("better", 4)], [("worse", 3)]]
    assert np.isnan(panels[0].lines[0].get_ydata()[4])
    assert panels[2].get_xticklabels()[1].get_text() == "b/latest\nbbbbbbb+"


def test_history_writes_a_page_and_spares_results(lab, folders):
    assert lab.command("history", *folders, "--out", "trend") == 0
    page = (lab.root / "trend" / "index.html").read_text("utf-8")
    assert all(words in page for words in ("ccccccc", "slower", "different machines", "&lt;mine"))
    assert "<mine>" not in page
    assert len(pd.read_csv(lab.root / "trend" / "history.csv")) == 5
    assert lab.command("history", *folders, "--out", folders[0]) == 2
    assert "holds results" in lab.stderr
