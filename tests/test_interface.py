"""What programs written against earlier releases rely on, and what a type checker sees."""

import inspect
import json
from dataclasses import fields
from pathlib import Path
from pkgutil import resolve_name

import pytest
from mypy import api

from conesolve.support import kinds

ROOT = Path(__file__).parents[1]
RELEASED = json.loads((ROOT / "tests" / "fixtures" / "interface-0.1.0.json").read_text())


@pytest.mark.parametrize("name", RELEASED["names"])
def test_released_calls_still_work(name):
    found, released = resolve_name(name), RELEASED["names"][name]
    if released is None:
        return
    now = inspect.signature(found).parameters
    for place, (argument, kind, default) in enumerate(released):
        assert now[argument].kind.name == kind
        if kind.startswith("POSITIONAL"):
            assert list(now)[place] == argument
        if default is not None:
            assert repr(now[argument].default) == default
    for added in now.keys() - {argument for argument, _, _ in released}:
        assert now[added].default is not now[added].empty or "VAR" in now[added].kind.name


@pytest.mark.parametrize("problem", RELEASED["options"])
def test_released_methods_keep_their_options(problem):
    (kind,) = (kind for kind in kinds() if kind.problem.__name__ == problem)
    for method, options in RELEASED["options"][problem].items():
        assert set(options) <= {field.name for field in fields(kind.methods[method].settings)}


def test_a_type_checker_knows_each_result(tmp_path, monkeypatch):
    results = {
        "QuadraticProgram": "QuadraticResult",
        "ConeProgram": "ComplementarityResult",
        "FrictionalContact": "ComplementarityResult",
        "SemiInfiniteProgram": "SemiInfiniteResult",
        "NonlinearSIP": "NonlinearSIPResult",
        "ConcaveProgram": "ConcaveResult",
        "NonlinearSDP": "SemidefiniteResult",
    }
    script = "from typing import assert_type\nimport conesolve as cs\n" + "".join(
        f"def use{problem}(p: cs.{problem}) -> None: assert_type(cs.solve(p), cs.{result})\n"
        for problem, result in results.items()
    )
    monkeypatch.setenv("MYPYPATH", str(ROOT / "solvers"))
    monkeypatch.chdir(tmp_path)
    cache = f"--cache-dir={ROOT / '.mypy_cache' / 'script'}"
    report, _, failed = api.run(["-c", script, "--follow-imports=silent", cache])
    assert not failed, report
