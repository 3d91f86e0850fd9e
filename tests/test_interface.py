"""What programs written against earlier releases rely on, and what a type checker sees."""

import inspect
import json
import re
from dataclasses import fields
from pathlib import Path
from pkgutil import resolve_name

import pytest
from mypy import api

from conebench import schema
from conebench.cli import main
from conesolve.support import kinds

ROOT = Path(__file__).parents[1]
RELEASES = {
    path.stem.removeprefix("interface-"): json.loads(path.read_text())
    for path in sorted((ROOT / "tests" / "fixtures").glob("interface-*.json"))
}


def each_released(part):
    """Parametrize a test by each name in that part of the snapshots, and what they hold for it."""
    cases = [
        pytest.param(name, released, id=f"{version}-{name}")
        for version, snapshot in RELEASES.items()
        for name, released in snapshot.get(part, {}).items()
    ]
    return pytest.mark.parametrize(("name", "released"), cases)


@each_released("names")
def test_released_calls_still_work(name, released):
    found = resolve_name(name)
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


@each_released("options")
def test_released_methods_keep_their_options(name, released):
    (kind,) = (kind for kind in kinds() if kind.problem.__name__ == name)
    for method, options in released.items():
        assert set(options) <= {field.name for field in fields(kind.methods[method].settings)}


@each_released("keys")
def test_released_config_keys_remain(name, released):
    assert set(released) <= {field.name for field in fields(getattr(schema, name))}


@each_released("flags")
def test_released_commands_keep_their_flags(name, released, capsys):
    assert main([name, "--help"]) == 0
    assert set(released) <= set(re.findall(r"--[\w-]+", capsys.readouterr().out))


@each_released("configs")
def test_released_configs_keep_their_names(name, released, capsys):
    assert main(["list"]) == 0
    assert set(released) <= set(capsys.readouterr().out.split())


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
