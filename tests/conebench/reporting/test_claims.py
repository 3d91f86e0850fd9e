from dataclasses import replace
from itertools import product

import pandas as pd
import pytest

from conebench.config.report_schema import Claim
from conebench.reporting.claims import judge
from conebench.reporting.page import write_page
from conebench.reporting.report import report_on, write_files

SOLVER = {"method": "m", "function": None, "options": {"rate": 1}}
CLAIMS = """
published: {by: [n], rows: [{n: 1, iterations: 10.5}, {n: 2, iterations: 13}]}
claims:
  - {text: near, measure: iterations, where: {n: 1}, tolerance: 0.5}
  - {text: known, measure: iterations, tolerance: 0.5, differs: {reason: why, tolerance: 3}}
  - {text: absent, measure: iterations, where: {n: 9}}
  - {text: few, measure: iterations, equals: 11.2, min_seeds: 50}
  - {text: ratio, measure: iterations, where: {n: 2}, over: {n: 1}, at_most: 1.1, at_least: 0.9}
"""


def statements(lab, study="lab"):
    return pd.read_csv(lab.out / study / "statements.csv", dtype=str).fillna("")


def test_verdicts(lab):
    def verdicts_after(change):
        lab.rewrite(lambda record: change)
        return lab.command("report", lab.out), list(statements(lab)["verdict"])

    lab.extend(CLAIMS)
    lab.run()
    holding = ["reproduced", "differs", "not tested", "not tested", "reproduced"]
    assert verdicts_after({}) == (0, holding)
    missing = ["failed", "failed", "not tested", "failed"]
    assert verdicts_after({"iterations": 30}) == (1, [*missing, "reproduced"])
    assert verdicts_after({"verified": False}) == (1, [*missing, "failed"])


def test_looser_tol_does_not_test_the_papers_claims(lab):
    words = ["study=msoccp_size", "grid.n=[100]", "seeds=5", "figures=[]", f"out={lab.out}"]
    assert lab.command("run", *words, "workers=1", "tol=1e-6") == 0
    claims = statements(lab, "msoccp_size").query("kind != 'finding'")
    assert set(claims["verdict"]) == {"not tested"}
    assert set(claims["reason"]) == {"It is stated for tol = 1e-08, not 1e-06."}


@pytest.mark.parametrize(
    ("change", "verdict", "reason"),
    [
        ({}, "failed", "misses by 19"),
        ({"solver": {"a": SOLVER | {"options": {"rate": 2}}}}, "not tested", "rate = 1, not 2"),
        ({"solver": {"b": SOLVER | {"options": {}}}}, "failed", "misses by 19"),
        ({"params": {"m": 3}}, "not tested", "params.m = its default, not 3"),
        ({"grid": {"n": [5]}}, "not tested", "stated for n = 1 and 2"),
        ({"grid": {"n": [1, 5]}}, "reproduced", "only the trials with n = 1 and 2"),
        ({"grid": {"n": [1], "rate": [1, 2]}}, "reproduced", "only the trials with rate = 1"),
    ],
)
def test_claim_covers_only_what_the_study_states(planted, change, verdict, reason):
    stated = {"tol": None, "max_iter": None, "params": {}, "grid": {"n": "range(1,3)"}}
    stated |= {"instance": {"generator": "toy"}, "solver": {"a": SOLVER, "b": SOLVER}}
    grid = change.get("grid", {"n": [1, 2]})
    cases = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    trials = [
        {"solver": solver, "iterations": 10 if set(case.values()) == {1} else 30, **case}
        for case in cases
        for solver in "ab"
    ]
    results = planted(trials, list(grid), stated=stated)
    results = replace(results, config=replace(results.config, **change | {"grid": grid}))
    found = judge(results, Claim("iterations", where={"solver": "a"}, text="x", at_most=11))
    assert (found.verdict, reason in found.reason) == (verdict, True)


def test_three_kinds_stay_apart_in_every_output(planted):
    trials = [{"solver": "ours", "n": n, "iterations": 10 + n} for n in (1, 2, 3)]
    measure = {"measure": "iterations"}
    results = planted(
        trials,
        ["n"],
        paper="A. Author",
        published={"by": ["n"], "rows": [{"n": n, "iterations": 10} for n in (1, 2, 3)]},
        claims=[
            {"text": "mine", "at_most": 77, "beyond_paper": True, **measure},
            {"text": "theirs", "at_most": 55, **measure},
            {"text": "printed", "tolerance": 4, **measure},
        ],
        findings=[{"text": "It is {sides}.", **measure}],
    )
    report = report_on(results)
    write_files(report)
    table = pd.read_csv(results.folder / "statements.csv", dtype=str).fillna("")
    assert table[["kind", "published", "our_test"]].to_numpy().tolist() == [
        ["own", "", "≤ 77"],
        ["paper", "", "≤ 55"],
        ["published", "10", ""],
        ["finding", "", ""],
    ]
    assert table["reason"][2] == "Ours is above the paper's in all 3 rows, by 1 to 3."
    assert table["text"][3] == "It is above the paper's in all 3 rows."

    markdown = (results.folder / "summary.md").read_text("utf-8")
    page = write_page(results.folder.parent, [report]).read_text("utf-8")
    assert "| printed | 10 | 11 to 13 | ± 4 | reproduced" in markdown
    assert '<td data-label="our tolerance">± 4</td>' in page
    for sections in (markdown.split("\n## ")[1:4], page.split("<h2")[1:4]):
        held = [[word for word in ("printed", "≤ 55", "≤ 77") if word in s] for s in sections]
        assert held == [["printed"], ["≤ 55"], ["≤ 77"]]
        assert not any(word in sections[2] for word in ("A. Author", "ublished<", "published |"))


def test_bound_cannot_pass_for_a_published_figure(lab):
    lab.extend("claims: [{text: x, kind: published, at_most: 1}]\n")
    assert lab.run() == 2
    assert "a bound is our test" in lab.stderr
