"""Composing: the group `solver`, `--cfg job`, and overrides that must arrive as typed."""

import pytest
import yaml

from conebench.config.compose import compose
from conebench.config.overrides import checked_overrides, expanded
from conesolve.support import kinds


def shown(lab, *words):
    assert lab.run(*words, "--cfg", "job") == 0, lab.stderr
    return yaml.safe_load(lab.stdout)


def test_every_method_of_the_library_is_a_choice_of_the_group(built_in):
    names = sorted({name for kind in kinds() for name in kind.methods})
    study = compose("msoccp_size", [f"solver=[{','.join(names)}]"], built_in)
    assert {name: solver.method for name, solver in study.solvers.items()} == {k: k for k in names}


def test_cfg_job_shows_what_will_run(lab):
    lab.extend("small: {seeds: 2, grid: {n: 'range(1,4)'}}\n")
    config = shown(lab, "solver=clarabel,exact", "solver.exact.options.pause=1", "quick=true")
    assert (config["seeds"], config["grid"]) == (2, {"n": [1, 2, 3]})
    assert config["solvers"] == list(config["solver"]) == ["clarabel", "exact"]
    assert config["solver"]["clarabel"]["method"] == "clarabel"
    assert shown(lab, "-p", "solver.exact")["function"] == "lab.exact"
    assert not lab.out.exists()


def test_solvers_come_from_a_defaults_list_and_build_on_each_other(lab):
    (lab.folder / "solver" / "slow.yaml").write_text(
        "defaults: [exact@_here_, _self_]\noptions: {iterations: '${seeds}'}"
    )
    (lab.folder / "study" / "lab.yaml").write_text(
        "defaults: [/solver: [slow, auto]]\ninstance: {generator: lab.equation}\nseeds: 7"
    )
    assert shown(lab)["solvers"] == ["slow", "auto"]
    for choice in ("solver=slow", "solvers=[slow]"):
        (slow,) = shown(lab, choice)["solver"].values()
        assert (slow["function"], slow["options"]) == ("lab.exact", {"iterations": 7})


def test_solver_file_may_have_a_dot_in_its_name(lab):
    (lab.folder / "solver" / "exact_0.1.yaml").write_text("function: lab.exact")
    assert shown(lab, "solvers=exact_0.1")["solver"]["exact_0.1"]["function"] == "lab.exact"


def test_hydras_own_values_can_be_interpolated(lab):
    lab.extend("title: ${hydra:runtime.choices.study}\n")
    assert shown(lab)["title"] == "lab"


@pytest.mark.parametrize("name", ["1.10", "2026_01", "1e3", "true", "007"])
def test_folder_that_looks_like_a_number_stays_as_typed(built_in, name):
    config = compose("msoccp_size", [f"out={name}", f"++data_dir={name}"], built_in).config
    assert config.out == config.data_dir == name


@pytest.mark.parametrize(
    ("sweep", "values"),
    [
        ("range(0.1,0.4,0.1)", [0.1, 0.2, 0.3]),
        ("range(start=1,stop=0.65,step=-0.1)", [1.0, 0.9, 0.8, 0.7]),
        ("sort(range(1.2,0.3,-0.5))", [0.7, 1.2]),
        ("sort(range(10,0,-3))", [1, 4, 7, 10]),
        ("range(1,4)", [1, 2, 3]),
    ],
)
def test_range_has_the_values_that_it_has_in_decimals(built_in, sweep, values):
    (of_multirun, _) = checked_overrides([f"params.v={sweep}", "-m"], built_in)
    assert expanded(of_multirun) == values
    assert compose("msoccp_size", [f"grid.v={sweep}"], built_in).config.grid["v"] == values
