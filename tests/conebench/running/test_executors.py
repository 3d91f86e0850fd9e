import subprocess
import sys

import pandas as pd
import pytest

SWEEP = ("solvers=[exact,smoothing_newton]", "seeds=4")


@pytest.mark.workers
def test_same_table_from_one_worker_two_workers_and_dask(lab):
    pytest.importorskip("distributed")
    for out, overrides in (("one", []), ("two", ["workers=2"]), ("dask", ["executor=dask"])):
        assert lab.run(*SWEEP, f"out={out}", *overrides) == 0
        pd.testing.assert_frame_equal(lab.table(out), lab.table("one"))
    assert lab.table("one")["verified"].sum() == 16


@pytest.mark.workers
def test_cluster_survives_a_killed_worker_and_a_crashing_solver(lab):
    distributed = pytest.importorskip("distributed")
    here = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=0, processes=False, **here) as cluster:
        address = cluster.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads=1"]
        command += ["--no-nanny", "--no-dashboard", "--host=127.0.0.1"]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        lab.started += workers
        lab.wait_until(lambda: len(cluster.scheduler.workers) == 2)
        options = f"solver.exact.options={{pause:0.1,log:'{lab.log}'}}"
        joined = ("executor=dask", f"executor.address={address}")
        process = lab.start("seeds=25", options, *joined)
        lab.wait_until(lambda: len({call.split()[0] for call in lab.calls()}) == 2)
        workers[0].kill()
        assert lab.stored() < 50
        assert process.wait() == 0
        lab.wait_for_workers_to_end()

        crash = ("solvers=[faulty]", "solver.faulty.options.fault=segfault", "seeds=1")
        assert lab.run("out=crash", *crash, *joined) == 1
        assert lab.trials("crash")["status"].tolist() == ["solved", "crashed"]
        assert workers[1].poll() is None
    lab.run("seeds=25", "out=clean")
    pd.testing.assert_frame_equal(lab.table(), lab.table("clean"))
    assert "127.0.0.1" not in "".join(p.read_text() for p in (lab.out / "lab").glob("*.[jy]*"))


def test_script_without_a_main_guard(lab):
    script = lab.root / "script.py"
    script.write_text(
        "import conebench\n"
        "trials = conebench.run_study('lab', config_dir='mine', out='out', grid={'n': [3]})\n"
        "print(len(trials), trials.equals(conebench.load_trials('out')))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("3 True\n", "")
