import pandas as pd

from conebench.reporting.page import write_page
from conebench.reporting.report import report_on, write_files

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


def test_claim_covers_only_what_the_study_states(lab):
    lab.extend("claims: [{text: few, measure: iterations, at_most: 11, where: {solver: exact}}]\n")
    for override, verdict, reason in [
        ("solver.exact.options.iterations=30", "not tested", "iterations = its default, not 30"),
        ("params.label=other", "not tested", "params.label"),
        ("grid.n=[5]", "not tested", "stated for n = 1 and 2"),
        ("grid.n=[2,5]", "reproduced", "only the trials with n = 1 and 2"),
    ]:
        assert lab.run(override, "seeds=1") == 0
        claim = statements(lab).iloc[0]
        assert (claim["verdict"], reason in claim["reason"]) == (verdict, True)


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
