import html
import re
import shutil
from pathlib import Path

import pytest

from conebench.config.compose import load_yaml
from conebench.studies.reproduction import is_papers_own, reproduction

ROOT = Path(__file__).parents[2]
COMMON = """
paper: "Z. Zeta: a toy method"
instance: {generator: lab.equation}
grid: {n: [1, 2]}
seeds: 2
"""
RACE = """
order: 1
solvers: [exact, rough, smoothing_newton]
solver:
  rough: {function: lab.exact, options: {error: 1.0}}
max_iter: 1
expected: [{where: {solver: rough, n: 1}, reason: It is meant to be rough.}]
highlight: {problems: Toy equations, ratios: [steps]}
findings:
  - {name: steps, text: "{value}", measure: iterations, where: {solver: exact},
     over: {solver: rough}, trials: answered, across: geomean}
figures: []
"""
TABLE = """
order: 2
solvers: [exact]
published: {by: [n], rows: [{n: 1, iterations: 10}, {n: 2, iterations: 8}]}
claims:
  - {text: Steps at n = 1., topic: the first row, measure: iterations, where: {n: 1}, tolerance: 1}
  - text: Steps at n = 2.
    topic: the second row
    measure: iterations
    where: {n: 2}
    differs: {tolerance: 3, reason: A misprint.}
"""


@pytest.fixture
def reproduce(lab):
    for name, text in (("toy_race", RACE), ("toy_table", TABLE)):
        (lab.folder / "study" / f"{name}.yaml").write_text(COMMON + text)
    words = ["reproduce", "--config-dir", lab.folder, "paper=Zeta"]
    return lambda *more: lab.command(*words, *more)


def test_one_screen_and_the_page_give_the_same_verdict(lab, reproduce):
    assert reproduce("out=results/reference") == 0, lab.stderr
    assert reproduce("out=out") == 0
    lines = lab.stdout.splitlines()
    assert [line.split()[2] for line in (lines[0], lines[2])] == ["toy_table", "toy_race"]
    assert lines[1].endswith("ready to read: out/index.html")
    assert lines[-1] == "Report: out/index.html"
    assert len(lines) < 24
    assert max(map(len, lines)) <= 100
    page = html.unescape((lab.out / "index.html").read_text("utf-8"))
    opening = " ".join(
        re.sub(r"<.*?>", "", page.replace("<td", " <td").partition("Contents</h2>")[0]).split()
    )
    for text in (
        "The papers' claims: 1 of 2 reproduced, 1 known difference.",
        "Zeta: 1 of 2 reproduced (the first row), 1 known difference.",
        "Steps at n = 2: ours 10",
        "Toy equations",
        "4 by the studies' own solvers (2 expected)",
        "The reference run agrees on all that both runs have: 2 claims and 2 table figures",
        "No faults.",
    ):
        assert text in " ".join(lab.stdout.split())
        assert text in opening
    assert "2 of 4 2 false claim It is meant to be rough." in opening
    assert "conesolve" in opening
    assert page.partition("Contents</h2>")[0].count("<img") == 1
    assert {*re.findall(r'href="#(.*?)"', page)} <= {*re.findall(r' id="(.*?)"', page)}
    assert lab.command(*lines[-2].partition(": conebench ")[2].split()) == 0
    assert "0 with no stored answer" in lab.stdout


def test_the_page_compares_every_study_on_it_and_the_terminal_only_the_command_s(lab, reproduce):
    assert reproduce("figures=[]", "out=results/reference") == 0
    shutil.copytree("results/reference", "out")
    assert reproduce("figures=[]", "solvers=[rough]", "out=out") == 0
    assert "no claim or table in common" in lab.stdout
    assert "2 claims and 2 table figures" in (lab.out / "index.html").read_text("utf-8")


def test_a_fault_is_named_and_the_tables_are_behind_a_flag(lab, reproduce):
    assert reproduce("solver.exact.options.iterations=20") == 0
    assert "0 of 2 reproduced, 2 not tested" in lab.stdout
    assert "#ite" not in lab.stdout
    table = lab.folder / "study" / "toy_table.yaml"
    table.write_text(table.read_text().replace("iterations: 10", "iterations: 5"))
    assert reproduce("--tables") == 1
    assert "#ite" in lab.stdout
    assert "Faults:\n  toy_table: a claim failed (ours 10" in lab.stdout


@pytest.mark.parametrize("name", ["Muramatsu", "gotou", "qp"])
def test_a_paper_goes_by_an_author_or_by_its_studies(built_in, name):
    studies = reproduction([f"paper={name}"], built_in)
    assert [study.name for study in studies] == ["qp_sizes", "qp_formulations", "qp_scales"]
    assert list(map(is_papers_own, studies)) == [True, False, False]


def test_an_unknown_paper_is_refused(lab):
    assert lab.command("reproduce", "paper=hayasi") == 2
    assert "did you mean 'hayashi'" in lab.stderr


def test_the_readme_counts_the_known_differences_that_the_studies_state():
    studies = [load_yaml(path) for path in (ROOT / "conf" / "study").glob("*.yaml")]
    count = sum("differs" in claim for study in studies for claim in study.get("claims", []))
    assert f"with {count} known differences" in (ROOT / "README.md").read_text("utf-8")
    for study in (study for study in studies if "highlight" in study):
        assert {*study.highlight.get("ratios", [])} <= {
            f.get("name") for f in study.get("findings", [])
        }
        assert study.highlight.get("figure") in {None, *(figure.name for figure in study.figures)}
