import html
import shlex

from conebench.reporting.failures import failures


def test_failures_are_counted_and_faults_come_first(planted):
    failed = {"solver": "a", "verified": False}
    trials = [{"solver": "a"}, *({**failed, "seed": seed, "residual": 0.25} for seed in (1, 2))]
    trials.append(failed | {"seed": 3, "status": "solved", "claimed": "solved", "error": 0.5})
    trials[-1]["false_claim"] = True
    found = failures(planted(trials))
    assert found.sheet.header == ["solver", "failed", "numerical_error", "refuted", "false claims"]
    assert found.sheet.rows == [["a", "3 of 4", "2", "1", "1"]]
    refuted, stalled = found.examples
    assert "objective off by 5.00e-01" in refuted.evidence
    assert stalled.heading == "a: numerical_error in 2 trials, such as seed=1"
    assert "residual 2.50e-01, tol 1e-08" in stalled.evidence


def test_printed_command_reruns_the_failed_trial(lab):
    label = 'it\'s $(a) `b`; "c" ${d} \\ é'
    escaped = label.replace("'", "''").replace("${", "\\${")
    study = lab.folder / "study" / "lab.yaml"
    text = study.read_text().replace("grid:\n", f"grid:\n  label: [plain, '{escaped}']\n")
    study.write_text(text + "exclude: [{label: plain, n: 2}, {seed: [0, 1]}]\n", encoding="utf-8")
    assert lab.run("solvers=[exact,faulty]", "solver.faulty.options.fault=raise", "tol=1e-5") == 1
    page = html.unescape((lab.out / "index.html").read_text("utf-8"))
    (command,) = (line.strip() for line in lab.stdout.splitlines() if "conebench run" in line)
    for words in (
        'File "lab.py", line',
        "RuntimeError: broken",
        "faulty: error in 1 trial",
        command,
    ):
        assert words in lab.stdout
        assert words in page

    assert lab.command(*shlex.split(command)[1:]) == 1
    again = lab.trials(lab.root / "results" / "rerun")
    assert again[["solver", "label", "n", "seed", "status"]].to_numpy().tolist() == [
        ["faulty", label, 2, 2, "error"]
    ]
    assert "tol=1e-05" in command
