import gzip
import signal
import sys
from importlib.machinery import EXTENSION_SUFFIXES

import pandas as pd
import pytest


def test_only_missing_trials_run(lab):
    logged = f"solver.exact.options.log={lab.log}"
    assert lab.run(logged) == 0
    assert len(lab.calls()) == 6
    lab.run(logged, "grid.n=[2,1.0,2]", "timeout=50", "workers=2")
    assert len(lab.calls()) == 6
    with (lab.folder / "lab.py").open("a") as module:
        module.write("\n\ndef another(problem):  # new code that the old solver never reaches\n")
        module.write("    return exact(problem)\n")
    lab.run(logged, "seeds=4", "solvers=[smoothing_newton,exact]")
    assert len(lab.calls()) == 8
    assert lab.stored() == len(lab.trials()) == 16


@pytest.mark.workers
def test_stale_records_stay_out_of_the_table(lab):
    lab.run()
    source = lab.folder / "lab.py"
    source.write_text(source.read_text().replace("iterations + extra", "iterations + 100"))
    lab.run("grid.n=[1]")
    assert lab.stored() == 9
    assert lab.trials()["iterations"].tolist() == [110] * 3


@pytest.mark.workers
def test_change_in_an_imported_module_is_noticed(lab):
    (lab.folder / "lab_front.py").write_text("from lab import exact as solve\n")
    lab.run("solver.exact.function=lab_front.solve")
    source = lab.folder / "lab.py"
    source.write_text(source.read_text().replace("iterations=10", "iterations=50"))
    lab.run("solver.exact.function=lab_front.solve")
    assert lab.trials()["iterations"].min() >= 50


@pytest.mark.parametrize("override", ["tol=1e-3", "params.label=other", "threads=2", "max_iter=7"])
def test_key_covers_what_affects_a_trial(lab, override):
    keys = [{trial.key for trial in lab.plan(*words).trials} for words in ([], [override])]
    assert len(keys[0]) == 6
    assert not keys[0] & keys[1]


def test_packed_store_is_read_and_added_to(lab):
    lab.run()
    packed = lab.store.with_suffix(".jsonl.gz")
    packed.write_bytes(gzip.compress(lab.store.read_bytes()))
    lab.store.unlink()
    lab.run("seeds=4")
    assert (lab.stored(), len(lab.trials())) == (2, 8)
    packed.write_bytes(packed.read_bytes()[:-20])
    assert lab.command("report", lab.out) == 2


def test_torn_last_line_costs_one_trial(lab):
    lab.run()
    clean = lab.table()
    lab.store.write_bytes(lab.store.read_bytes()[:-40])
    assert lab.command("report", lab.out) == 0
    assert "1 planned trials have not run" in lab.stdout
    lab.run()
    assert "1 trials to run, 5 stored" in lab.stdout
    pd.testing.assert_frame_equal(lab.table(), clean)


@pytest.mark.parametrize(("signum", "code"), [(signal.SIGKILL, -9), (signal.SIGINT, 130)])
def test_killed_sweep_resumes_to_the_clean_table(lab, signum, code):
    sweep = ["seeds=25", "workers=2", f"solver.exact.options={{pause:0.03,log:'{lab.log}'}}"]
    process = lab.start(*sweep, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    lab.wait_until(lambda: lab.stored() >= 7)
    process.send_signal(signum)
    assert process.wait() == code
    lab.wait_for_workers_to_end()
    assert "Traceback" not in process.stderr.read()
    stored, called = lab.stored(), len(lab.calls())
    assert lab.run(*sweep) == 0
    assert len(lab.calls()) - called == 50 - stored > 0
    lab.run("seeds=25", "out=clean")
    pd.testing.assert_frame_equal(lab.table(), lab.table("clean"))


def test_full_disk_loses_nothing(lab):
    import resource

    def small_disk():  # writes past this size fail, as they do when the disk is full
        resource.setrlimit(resource.RLIMIT_FSIZE, (12_000, 12_000))

    process = lab.start("seeds=40", preexec_fn=small_disk)
    errors = process.communicate()[1]
    assert (process.returncode, errors.count("\n")) == (1, 1)
    assert "cannot write" in errors
    assert lab.store.read_bytes().endswith(b"}\n")
    stored = lab.stored()
    assert lab.run("seeds=40") == 0
    assert f"{80 - stored} trials to run, {stored} stored" in lab.stdout
    assert stored > 5


def test_two_runs_share_a_folder(lab):
    both = [lab.start("seeds=20", "solver.exact.options.pause=0.02") for _ in range(2)]
    assert [process.wait() for process in both] == [0, 0]
    assert lab.stored() == len(lab.trials()) == 40


def test_later_format_is_refused_and_left_alone(lab):
    lab.run()
    lab.rewrite(lambda record: {"format": 99})
    before = lab.store.read_bytes()
    assert lab.run() == 2
    assert "upgrade conebench" in lab.stderr
    assert lab.store.read_bytes() == before


WRAPPER = """
import subprocess, sys
from dataclasses import replace
from pathlib import Path

from lab import exact


def solve(problem):
    here = Path(__file__).parent
    said = subprocess.check_output([sys.executable, "-S", here / "child.py"], cwd=here)
    return replace(exact(problem), iterations=int(said))
"""


def test_edit_of_a_childs_script_or_of_a_declared_file_runs_again(lab):
    (lab.folder / "lab_wrapper.py").write_text(WRAPPER)
    (lab.folder / "data").mkdir()
    child, data = lab.folder / "child.py", lab.folder / "data" / "count.txt"
    lab.extend("solver: {exact: {function: lab_wrapper.solve, depends_on: [data]}}\n")

    def run(*overrides):
        assert lab.run("grid.n=[1]", "seeds=1", *overrides) == 0
        return lab.stored(), lab.trials()["iterations"].item()

    child.write_text("print(open('data/count.txt').read())")
    data.write_text("3")
    assert [run(), run()] == [(1, 3), (1, 3)]
    child.write_text("print(1 + int(open('data/count.txt').read()))")
    assert run() == (2, 4)
    data.write_text("7")
    assert [run(), run("rerun=true")] == [(3, 8), (4, 8)]


def test_key_covers_an_instances_files_and_a_required_program(lab):
    data, program = lab.folder / "a.txt", lab.folder / "tool"
    overrides = ["instance.depends_on=[*.txt]", "solver.exact.requires=[./tool]"]

    def planned():
        return lab.plan(*overrides)

    data.write_text("1")
    assert planned().skipped == {"exact": "./tool is not installed"}
    program.touch(0o755)
    keys = [planned().trials[0].key, planned().trials[0].key]
    for path in (data, program):
        path.write_text("2")
        keys.append(planned().trials[0].key)
    assert keys[0] == keys[1]
    assert len(set(keys)) == 3


def test_key_covers_an_editable_package_and_a_compiled_module(lab):
    package = lab.root / "checkout" / "src" / "lab_package"
    package.mkdir(parents=True)
    sys.path.append(str(package.parent))
    source, compiled = package / "__init__.py", lab.folder / f"lab_fast{EXTENSION_SUFFIXES[0]}"
    (lab.folder / "lab_front.py").write_text("def solve(p):\n    import lab_package, lab_fast\n")
    source.touch(), compiled.touch()
    keys = []
    for path, text in ((source, "# a comment"), (source, ""), (source, "A = 1"), (compiled, "1")):
        path.write_text(text)
        keys.append(lab.plan("solver.exact.function=lab_front.solve").trials[0].key)
    assert keys[0] == keys[1]
    assert len(set(keys)) == 3
