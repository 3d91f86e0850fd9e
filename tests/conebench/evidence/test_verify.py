import json
import runpy
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

import conebench
import conesolve as cs
from conebench.running.answers import packed
from conebench.running.store import answer_id

WRONG = "solver.exact.options.error=1e-3"
TRIAL = "solver=exact, n=2, seed=1"
FIXTURES = Path(__file__).parents[1] / "fixtures"


def forge(lab, fields=None, change=None, *, thorough=False):
    """Edit one trial's record and answer. A thorough forger also mends the copy and the id."""
    path = lab.store.with_name("answers.jsonl")
    records, lines = ([*map(json.loads, p.read_text().splitlines())] for p in (lab.store, path))
    record, line = records[4], lines[4]
    record |= fields or {}
    if change:
        change(line["answer"])
    if thorough:
        line["answer"]["record"] |= fields or {}
        record["answer"] = line["id"] = answer_id(line["answer"])
    for target, values in ((lab.store, records), (path, lines)):
        target.write_text("".join(json.dumps(value) + "\r\n" for value in values))


def refuted(lab):
    assert lab.command("verify", lab.out) == 1
    (line,) = (line for line in lab.stdout.splitlines() if "Refuted" in line)
    assert TRIAL in line
    return line


def test_true_records_are_confirmed_and_no_solver_runs(lab):
    lab.run("solutions=all", f"solver.exact.options.log={lab.log}")
    calls = lab.calls()
    forge(lab)  # only the spacing and the line ends change
    assert lab.command("verify", lab.out) == 0
    assert "6 records: 6 confirmed, 0 refuted, 0 with no stored answer." in lab.stdout
    assert lab.calls() == calls


def test_forged_records_are_named(lab):
    lab.run(WRONG)
    honest = {path: path.read_bytes() for path in lab.store.parent.glob("*.jsonl")}
    solved = {"verified": True, "status": "solved", "false_claim": False}
    for fields, thorough, words in [
        ({"verified": True}, False, "verified is True, but the check gives False"),
        (solved | {"residual": 1e-9}, True, "residual is 1e-09"),
        (solved | {"tol": 1.0}, True, "tol is 1.0, but the check gives 1e-08"),
        ({"iterations": 1}, True, "iterations is 1"),
        ({"instance_digest": "0/1.0"}, True, "another instance"),
        ({"cpu_s": 1e-9}, False, "cpu_s changed after the answer was stored"),
        ({"measures": {"gain": 3}}, False, "measures changed"),
        ({"answer": "0" * 20}, False, "its answer is missing"),
        ({"answer": None, "verified": True}, False, "verified, but of the status inaccurate"),
        (solved | {"answer": None}, False, "but the verdict is"),
        (solved | {"answer": None, "verdict": "verified"}, False, "no longer names it"),
    ]:
        forge(lab, fields, thorough=thorough)
        assert words in refuted(lab)
        for path, content in honest.items():
            path.write_bytes(content)


@pytest.mark.parametrize(
    ("thorough", "words"), [(False, "has been changed"), (True, "verified is True")]
)
def test_a_changed_answer_is_named(lab, thorough, words):
    lab.run("solutions=all")
    forge(
        lab, change=lambda a: a["result"]["fields"].update(x=packed(np.ones(2))), thorough=thorough
    )
    assert words in refuted(lab)


def test_another_version_is_pointed_out_and_excuses_nothing(lab):
    lab.run(WRONG)
    forge(lab, {"verified": True})
    refuted(lab)
    assert "another version" not in lab.stdout
    path = lab.store.with_name("provenance.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | {"code": "other"}))
    refuted(lab)
    assert "another version" in lab.stdout


def test_a_later_run_with_no_answer_is_no_forgery_and_a_removed_record_is_counted(lab):
    lab.run("solutions=all")
    lab.run("solutions=none", "rerun=true")
    lab.store.write_text("".join(lab.store.read_text().splitlines(keepends=True)[7:]))
    assert lab.command("verify", lab.out) == 0
    assert lab.stdout.endswith("5 with no stored answer.\nPlanned, but with no record: 1 trial.\n")


def test_records_without_an_answer_are_counted(lab):
    shutil.copytree(FIXTURES / "release-0.2.0", lab.out)
    assert lab.command("verify", lab.out) == 0
    assert "24 records: 0 confirmed, 0 refuted, 24 with no stored answer." in lab.stdout


def test_a_changed_generator_is_found_but_its_rounding_is_not(lab):
    lab.run("solutions=all")
    source = lab.folder / "lab.py"
    text = source.read_text()
    for factor, code in (("(1 + 1e-15)", 0), ("1.000001", 1)):
        source.write_text(text.replace("q = rng", f"q = {factor} * rng"))
        del sys.modules["lab"]
        assert lab.command("verify", lab.out) == code
    assert lab.stdout.count("another instance") == 6


def test_another_person_s_folder_runs_no_code_unasked(lab, monkeypatch):
    lab.run("solutions=all")
    monkeypatch.setenv("CONEBENCH_CACHE", str(lab.root / "another"))
    assert lab.command("verify", lab.out) == 2
    assert "name the folder of its code with --config-dir" in lab.stdout
    assert lab.command("verify", lab.out, "--config-dir", lab.folder) == 0


def test_a_multirun_is_held_to_each_job_s_tolerance(lab):
    lab.run(WRONG, "solutions=all", "seeds=1", "tol=1e-8,1", "-m")
    assert lab.trials()["verified"].tolist() == [False, False, True, True]
    assert lab.command("verify", lab.out) == 0
    assert "8 confirmed" in lab.stdout
    lab.rewrite(lambda record: {"verified": True})
    assert lab.command("verify", lab.out) == 1
    assert "2 refuted" in lab.stdout


@pytest.mark.parametrize(
    "study", ["sip_tables", "sip_nonlinear", "qp_sizes", "concave_cuts", "nsdp_correlation"]
)
def test_each_family_s_answers_are_confirmed(lab, study):
    words = [f"study={study}", "quick=true", "seeds=1", "solvers=[auto]", "figures=[]", "claims=[]"]
    lab.command("run", *words, "solutions=all", f"out={lab.out}")
    checked = conebench.verify_results(lab.out)
    assert (set(checked["outcome"]), set(checked["reason"])) == ({"confirmed"}, {""})


SCRIPT = """
import numpy as np
import conebench
import conesolve as cs

SHIFT = np.zeros(2)
SHIFT[0] = 3
open("started", "a").write("x")

def lcp(rng):
    return cs.LinearComplementarity(np.eye(2), rng.uniform(size=2) - SHIFT, [1, 1])

trials = conebench.run_study(lcp, solvers=["auto"], solutions="all", out="out", figures=[])
"""


def test_a_script_s_generator_is_rebuilt_without_running_the_script(lab):
    (lab.root / "script.py").write_text(SCRIPT)
    runpy.run_path("script.py", run_name="__main__")
    assert lab.command("verify", lab.out) == 0
    assert "1 confirmed" in lab.stdout
    assert (lab.root / "started").read_text() == "x"


def test_a_closure_is_verified_from_python(lab):
    def root(rng):
        a = rng.uniform(1, 4)
        return conebench.Instance(a, check=lambda result: {"equation": result.x**2 - a})

    def solver(a):
        return cs.Result(status=cs.Status.SOLVED, x=a**0.5)

    conebench.run_study(root, solvers=[solver], solutions="all", out=lab.out, figures=[])
    assert lab.command("verify", lab.out) == 2
    assert "generator=" in lab.stdout
    assert conebench.verify_results(lab.out, generator=root)["outcome"].tolist() == ["confirmed"]
