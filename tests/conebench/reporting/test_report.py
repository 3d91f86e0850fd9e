import csv
import shutil
import subprocess
from html.parser import HTMLParser

import pandas as pd
import pytest

from conebench.config.report_schema import Figure, FigureKind
from conebench.reporting.figures import draw
from conebench.reporting.results import load

LABELS = ["=1+1", "<script>alert(1)</script>", "a|b_*c*[x](y)", r"\input{x} 50% $_^ & # é λ 日"]


@pytest.fixture
def labelled(lab):
    study = lab.folder / "study" / "lab.yaml"
    quoted = ", ".join(f"'{label}'" for label in LABELS)
    study.write_text(
        f"title: '{LABELS[1]} [/bold] $\\x$'\ninstance: {{generator: lab.equation}}\n"
        f"grid: {{label: [{quoted}]}}\nsolvers: [exact]\nworkers: 1\n"
        f"figures: [{{name: cpu, title: '{LABELS[3]} $\\x$'}}]\n",
        encoding="utf-8",
    )
    assert lab.run() == 0
    return lab.out / "lab"


def test_labels_stay_text(labelled):
    class Page(HTMLParser):
        def __init__(self):
            super().__init__()
            self.tags, self.texts, self.links = set(), [], []

        def handle_starttag(self, tag, attributes):
            self.tags.add(tag)
            self.links += [value for name, value in attributes if name in ("src", "href")]

        def handle_data(self, data):
            self.texts.append(data)

    page = Page()
    page.feed((labelled.parent / "index.html").read_text("utf-8"))
    assert set(LABELS) <= set(page.texts)
    assert "script" not in page.tags
    assert "img" in page.tags
    files = [link for link in page.links if not link.startswith(("#", "data:"))]
    assert files == [
        f"lab/{name}" for name in ("summary.csv", "summary.tex", "trials.csv", "cpu.pdf")
    ]

    markdown = pytest.importorskip("markdown_it").MarkdownIt("commonmark").enable("table")
    page = Page()
    page.feed(markdown.render((labelled / "summary.md").read_text("utf-8")))
    assert set(LABELS) <= set(page.texts)
    assert not page.tags & {"script", "em", "a"}

    for name in ("trials.csv", "summary.csv"):
        rows = csv.DictReader((labelled / name).read_text("utf-8").splitlines())
        assert [row["label"] for row in rows] == ["'=1+1", *LABELS[1:]]
    assert r"\textbackslash{}input\{x\} 50\% \$\_" in (labelled / "summary.tex").read_text("utf-8")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles(labelled):
    document = r"\documentclass{article}\begin{document}\input{summary}\end{document}"
    (labelled / "paper.tex").write_text(document)
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "paper"]
    subprocess.run(command, cwd=labelled, check=True, capture_output=True)
    assert (labelled / "paper.pdf").stat().st_size > 1000


def test_averages_cover_verified_trials_of_one_machine(lab):
    lab.run("grid.n=[1]", "seeds=5")
    changes = [{"cpu_s": 1}, {"cpu_s": 3}, {"cpu_s": 2}, {"cpu_s": 50, "verified": False}]
    changes.append({"cpu_s": 90, "machine": "another", "iterations": 6})
    lab.rewrite(lambda record: {"iterations": 2} | changes[record["seed"]])
    lab.command("report", lab.out)
    row = pd.read_csv(lab.out / "lab" / "summary.csv").iloc[0]
    assert (row["trials"], row["failed"], row["iterations_mean"]) == (5, 1, 3)
    assert (row["cpu_s_mean"], row["cpu_s_std"]) == (2, 1)
    assert "different machines" in lab.stdout


def test_findings_and_every_kind_of_figure(lab):
    study = lab.folder / "study" / "lab.yaml"
    study.write_text(study.read_text().partition("figures")[0])
    lab.extend("""
solver: {slow: {function: lab.exact, options: {iterations: 1000}}}
findings:
  - {text: "Fewest: {winners}.", measure: iterations, where: {solver: [exact, slow]}}
  - text: "It takes {value} times as many."
    measure: iterations
    statistic: min
    where: {solver: slow}
    over: {solver: exact}
    across: geomean
    format: .0e
figures:
  - {name: lines, x: n, log_y: true}
  - {name: series, kind: series, layers: [{y: residual}], log_y: true}
  - {name: winner, kind: winner, x: n, y: label}
  - {name: profile, kind: profile}
""")
    assert lab.run("solvers=[exact,slow,smoothing_newton]", "grid.label=[a,b]") == 0
    assert "Fewest: exact in 4 of 4 cases." in lab.stdout
    assert "It takes 1e+02 times as many (no interval; 3 seeds; 4 cases; no" in lab.stdout
    assert (lab.out / "index.html").read_text("utf-8").count("<img") == 4


def test_each_panel_has_its_own_winners(lab):
    lab.run("solvers=[exact,smoothing_newton]", "grid.label=[a,b]")
    lab.rewrite(
        lambda r: {"cpu_s": 1 + ((r["solver"] == "exact") == (r["params"]["label"] == "a"))}
    )
    spec = Figure(name="won", kind=FigureKind.winner, x="n", y="seed")
    panels = draw(load(lab.out / "lab"), spec).axes
    shown = [{line.get_label() for line in axes.lines} for axes in panels]
    assert shown == [{"smoothing_newton"}, {"exact"}]
