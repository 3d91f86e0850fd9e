"""Names that were a user's to choose in release 0.1.0, and that have a meaning of ours today."""

import pandas as pd
import pytest

OWN = """
import dataclasses, json, pathlib

import conesolve as cs
import lab


@dataclasses.dataclass(frozen=True, kw_only=True)
class Timed(cs.Result):
    overhead_s: float = 0.0


def with_parameters(rng, n, overhead_s=2.5, traceback=True):
    return lab.equation(rng, n)


def with_measures(rng, n):
    measures = {"overhead_s": 2.5, "traceback": True}
    return dataclasses.replace(lab.equation(rng, n), measures=lambda result: measures)


def with_data(rng, n):
    measures = json.loads(pathlib.Path(__file__).with_suffix(".json").read_text())
    return dataclasses.replace(lab.equation(rng, n), measures=lambda result: measures)


def timed(problem):
    return Timed(status=cs.Status.SOLVED, x=-problem.q, overhead_s=2.5)


def by_piqp(problem, scale=1):
    return dataclasses.replace(cs.solve(problem, "piqp"), iterations=1000 * scale)
"""


@pytest.fixture(autouse=True)
def own_module(lab):
    (lab.folder / "lab_own.py").write_text(OWN)


@pytest.mark.parametrize("generator", ["with_parameters", "with_measures"])
def test_users_columns_keep_their_names(lab, generator):
    sweep = ["solvers=faulty", "solver.faulty.options.fault=raise", "seeds=1"]
    assert lab.run(f"instance.generator=lab_own.{generator}", *sweep) == 1
    solved, raised = lab.trials().to_dict("records")
    assert (solved["overhead_s"], solved["traceback"], solved["trial.overhead_s"]) == (2.5, True, 0)
    assert 'File "lab.py"' in raised["trial.traceback"]
    assert 'File "lab.py"' in lab.stdout
    assert "mean overhead" not in lab.stdout
    assert lab.command("compare", lab.out, lab.out) == 0


def test_results_own_field_is_a_measure_and_is_not_taken_off_the_time(lab):
    assert lab.run("solver.exact.function=lab_own.timed") == 0
    assert lab.trials().eval("verified and overhead_s == 2.5 and cpu_s > 0").all()


def test_measure_that_looks_misspelt_and_comes_from_data(lab):
    (lab.folder / "lab_own.json").write_text('{"cpus": 4}')
    study = lab.folder / "study" / "lab.yaml"
    study.write_text(study.read_text().replace("lab.equation", "lab_own.with_data"))
    lab.extend("tables: [{columns: [{measure: cpus}]}]\n")
    logged = f"solver.exact.options.log={lab.log}"
    assert (lab.run(logged), lab.stderr, len(lab.calls())) == (0, "", 1 + 6)
    assert pd.read_csv(lab.out / "lab" / "summary.csv")["cpus_mean"].tolist() == [4, 4]
    assert (lab.run(logged), len(lab.calls())) == (0, 1 + 6)


def test_users_files_take_the_place_of_built_in_ones(lab):
    (lab.folder / "instance").mkdir()
    (lab.folder / "instance" / "standard_sip.yaml").write_text("generator: lab.equation")
    (lab.folder / "solver" / "osqp.yaml").write_text("function: lab.exact")
    (lab.folder / "study" / "sip_nonlinear.yaml").write_text(
        "defaults: [/instance: standard_sip]\nsolvers: [osqp]\nfigures: []"
    )
    assert lab.command("run", "-cd", lab.folder, "study=sip_nonlinear", "out=out") == 0
    assert lab.trials()[["solver", "n", "verified"]].to_numpy().tolist() == [["osqp", 1, True]]
    assert "your solver osqp takes the place of the built-in one" in lab.stderr


@pytest.mark.filterwarnings("ignore::conebench.errors.UsageWarning")
def test_built_in_study_does_not_set_the_options_of_a_users_solver(lab):
    (lab.folder / "solver" / "piqp.yaml").write_text("function: lab_own.by_piqp")
    planned = lab.plan("solvers=piqp", "solver.piqp.options.scale=2", study="qp_formulations")
    setup = planned.trials[0].setup
    assert (setup.function, setup.options) == ("lab_own.by_piqp", {"scale": 2})


def test_function_in_a_study_may_have_a_built_in_solvers_name(lab):
    lab.extend("solver: {osqp: {function: lab.exact}}\n")
    assert lab.run("solvers=osqp") == 0
    assert lab.trials()["verified"].all()
