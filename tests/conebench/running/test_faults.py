import sys

import pytest

FAULTS = {
    "raise": ("error", "RuntimeError: broken in .../lab.py"),
    "exit": ("error", "SystemExit"),
    "leave": ("crashed", "exited with code 0"),
    "nothing": ("error", "must return a conesolve.Result"),
    "hang": ("timeout", "killed after"),
    "child": ("timeout", "killed after"),
    "segfault": ("crashed", "SIGSEGV"),
    "killed": ("crashed", "memory runs out"),
    "memory": ("out_of_memory", "MemoryError"),
}


@pytest.mark.workers
def test_each_fault_costs_one_trial(lab):
    # Only Linux enforces a limit on address space.
    faults = [fault for fault in FAULTS if fault != "memory" or sys.platform == "linux"]
    lab.extend("solver:\n")
    for name in faults:
        options = f"{{fault: {name}, log: '{lab.log}'}}"
        lab.extend(f"  {name}: {{function: lab.faulty, options: {options}}}\n")
    sweep = [f"solvers={','.join(faults)}", "grid.n=[1,2,3]", "seeds=1"]
    assert lab.run(*sweep, "timeout=0.5", "memory_gb=4") == 1
    by_fault = dict(list(lab.trials().groupby("solver")))
    for fault in faults:
        trials, (status, cause) = by_fault[fault], FAULTS[fault]
        assert trials["status"].tolist() == ["solved", status, "solved"], fault
        assert trials["verified"].tolist() == [True, False, True]
        assert cause in trials["message"].iloc[1]
        assert cause in lab.stdout
    lab.wait_for_workers_to_end()


def test_worker_stuck_in_native_code_dies_with_a_killed_run(lab):
    options = f"solver.faulty.options={{fault:hang,log:'{lab.log}'}}"
    process = lab.start("solvers=[faulty]", "grid.n=[2]", options)
    lab.wait_until(lab.calls)
    process.kill()
    lab.wait_for_workers_to_end()


def test_faults_run_again_only_when_asked(lab):
    sweep = ["solvers=[faulty]", f"solver.faulty.options={{fault:raise,log:'{lab.log}'}}"]
    assert [lab.run(*sweep), lab.run(*sweep)] == [1, 1]
    assert len(lab.calls()) == 3
    lab.run(*sweep, "retry=true")
    assert len(lab.calls()) == 6


@pytest.mark.workers
def test_longer_timeout_reruns_what_timed_out(lab):
    sweep = ["grid.n=[1]", "seeds=1", "solver.exact.options.pause=1.5"]
    assert [lab.run(*sweep, "timeout=0.01"), lab.run(*sweep, "timeout=60")] == [1, 0]


@pytest.mark.parametrize(
    "overrides",
    [
        ["solver.exact.options.error=1e-3"],
        ["solvers=[faulty]", "solver.faulty.options.fault=tamper"],
    ],
)
def test_wrong_answer_is_a_false_claim(lab, overrides):
    lab.run("grid.n=[2]", *overrides)
    trials = lab.trials()
    assert set(trials["status"]) == {"inaccurate"}
    assert trials["false_claim"].all()
    assert not trials["verified"].any()


def test_answer_that_misses_the_known_optimum_is_not_verified(lab):
    lab.run("instance.generator=lab.program", "~grid.n", "grid.optimum=[1,2]", "solvers=[clarabel]")
    assert lab.trials().groupby("optimum")["verified"].sum().to_dict() == {1: 3, 2: 0}


def test_missing_package_skips_its_solver_visibly(lab):
    assert lab.run("solvers=[exact,faulty]", "solver.faulty.requires=[no_such_package]") == 0
    assert "Skipped faulty: no_such_package is not installed" in lab.stdout
    assert "no_such_package" in (lab.out / "index.html").read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a limit on address space")
def test_memory_limit_above_the_hard_one_gets_a_note(lab):
    import resource

    hard = (32 * 2**30,) * 2
    process = lab.start(
        "memory_gb=64", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, hard)
    )
    errors = process.communicate()[1]
    assert (process.returncode, errors.count("\n")) == (0, 1)
    assert "hard limit, so that holds: 32 GB" in errors
