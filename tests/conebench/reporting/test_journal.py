"""Tables for print."""

import shutil
import subprocess

import pytest

from conebench.errors import UsageError
from conebench.reporting.report import report_on, write_files

TRIALS = [
    {"solver": solver, "seed": seed, "n": n, "cpu_s": time, "verified": seed < passes}
    for n, row in {
        10: [("mine", 1.0, 2), ("a_b", 2.0, 2), ("c", 1.001, 2)],
        20: [("mine", 0.5, 1), ("a_b", 3.0, 2), ("c", 0.1, 0)],
    }.items()
    for solver, time, passes in row
    for seed in range(2)
]
CPU = {"label": "$t$ & 5%", "best": "min"}
WIDE = {"solvers_as": "columns", "counts": [], "booktabs": True}


def written(planted, table, trials=TRIALS, **config):
    results = planted(trials, ["n"], tables=[table], **config)
    write_files(report := report_on(results))
    return report.tables[0].sheet, (results.folder / "summary.tex").read_text()


def test_solvers_stand_side_by_side_and_failures_win_nothing(planted):
    sheet, latex = written(planted, WIDE | {"columns": [CPU]})
    assert sheet.header == ["n", "mine", "a_b", "c"]
    assert latex.splitlines()[1:7] == [
        r"\toprule",
        r"n & mine & a\_b & c \\",
        r"\midrule",
        r"10 & \textbf{1} & 2 & \textbf{1} \\",
        r"20 & 0.5$^\dagger$ & \textbf{3} & $^\dagger$ \\",
        r"\bottomrule",
    ]
    assert "Some trials failed" in latex


def test_best_of_each_case_down_a_column(planted):
    sheet, _ = written(planted, {"columns": [CPU | {"best": "max"}], "counts": ["failed"]})
    assert sheet.header[:3] == ["n", "solver", "failed"]
    assert ({sheet.rows[row][1] for row, _ in sheet.bold}, sheet.footnote) == ({"a_b"}, "")


def test_mathematics_only_in_the_labels_of_an_author_who_asks(planted):
    table = WIDE | {"columns": [CPU, {"measure": "iterations"}]}
    trials = [trial | {"n": r"$\input{x}$"} for trial in TRIALS]
    assert r"\$t\$ \& 5\%" in written(planted, table, trials)[1]
    _, latex = written(planted, table, trials, math=True, labels={"n": r"$\nu$"})
    assert r"$\nu$ & $t$ \& 5\% & iterations\_mean & $t$" in latex
    assert r"\cmidrule(lr){2-3} \cmidrule(lr){4-5}" in latex
    assert r"\input" not in latex


def test_unknown_count_is_refused(planted):
    with pytest.raises(UsageError, match="only trials and failed"):
        written(planted, {"counts": ["solved"]})


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
@pytest.mark.parametrize("booktabs", [True, False])
def test_latex_compiles(planted, tmp_path, booktabs):
    if booktabs and subprocess.run(["kpsewhich", "booktabs.sty"], capture_output=True).returncode:
        pytest.skip("booktabs is not installed")
    columns = [CPU | {"spread": True}, {"over": {"solver": "a_b"}}]
    config = {"math": True, "solver": {"mine": {"label": r"ADMM, $\rho_k = 10^{-2}$ #1"}}}
    tables = [
        written(planted, table | {"booktabs": booktabs}, **config)[1]
        for table in (WIDE | {"columns": columns}, WIDE | {"by": []}, {"failure_mark": "*"})
    ]
    head = r"\documentclass{article}" + r"\usepackage{booktabs}" * booktabs + r"\begin{document}"
    (tmp_path / "paper.tex").write_text("\n\n".join([head, *tables, r"\end{document}"]))
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stdout
