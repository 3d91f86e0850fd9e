"""The axes of a config's `grid`, each as a column's name and a list of values."""

import re
from collections.abc import Mapping
from typing import Any

from conebench.config.overrides import expanded

FOR_SOLVERS = "solver."
"""The start of an axis's name that makes it an option, whatever else has that name."""


def axes_of(grid: Mapping[str, Any]) -> dict[str, list[Any]]:
    """Spell out ranges, single values and the options under `solver`."""
    axes: dict[str, list[Any]] = {}
    for name, values in grid.items():
        if name == "solver" and isinstance(values, dict):
            axes |= axes_of({f"{FOR_SOLVERS}{key}": inner for key, inner in values.items()})
        elif isinstance(values, str) and re.fullmatch(r"\s*range\(.*\)\s*", values):
            axes[name] = expanded(f"grid.{name}={values.strip()}")
        else:
            axes[str(name)] = values if isinstance(values, list) else [values]
    return axes


def setting(column: str) -> str:
    """Return the name by which solvers know an axis."""
    return column.removeprefix(FOR_SOLVERS)


def zipped(groups: list[Any]) -> list[list[str]]:
    """Return the groups of axes that vary together. One group may stand without its brackets."""
    return [groups] if groups and not any(isinstance(g, list) for g in groups) else groups


def partners_of(groups: list[Any], name: str) -> list[str]:
    """Return the other axes that vary together with one."""
    return [other for group in zipped(groups) if name in group for other in group if other != name]
