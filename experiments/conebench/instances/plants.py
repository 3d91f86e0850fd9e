"""Static output feedback for the plants in a folder, one JSON file each."""

import json
from math import inf, nan
from pathlib import Path
from typing import Any

import numpy as np

from conebench.errors import Skip, UsageError
from conebench.instances.control import Plant, h2_design, h_infinity_design
from conebench.instances.files import digest
from conebench.instances.instance import Instance
from conebench.instances.nsdp_nonconvex import abscissa
from conesolve import Result
from conesolve.support import Array, BadFile, require_choice, text_of

# The rows and columns of each matrix: states, inputs, measurements, disturbances and outputs.
_SHAPES = {"A": "xx", "B": "xu", "C": "yx", "B1": "xw", "C1": "zx"}
_FEEDTHROUGHS = {"D11": "zw", "D12": "zu", "D21": "yw"}
_MOST_BYTES = 10**7
_REACHED = 1e-4


def discover(data_dir: Path) -> dict[str, dict[str, str]]:
    """List the plants in a folder, each with a digest of its content."""
    files = sorted(
        p for p in data_dir.iterdir() if p.suffix.lower() == ".json" and p.name[0] != "."
    )
    if not files:
        raise UsageError(f"{data_dir} holds no plant (.json)")
    return {"file": {path.name: digest(path) for path in files}}


def output_feedback(data_dir: Path, file: str, initial: str = "feasible") -> Instance:
    """Read a plant and state its H2 problem, or its H-infinity problem if the file has that value.

    An answer counts if its gain is stabilising. A file that cannot be used is skipped with its
    cause.

    Parameters
    ----------
    file
        The file's name in `data_dir`.
    initial
        ``"feasible"`` starts from the file's K0, and ``"zero"`` from K = 0 and P = I.
    """
    require_choice("initial", initial, ("feasible", "zero"))
    try:
        fields = _fields(data_dir / file)
        plant, K0 = _plant(fields)
        key = "h_infinity" if "h_infinity" in fields else "h2_squared"
        known = nan if fields.get(key) is None else _numbers(fields, key, 0).item()
        if initial == "feasible" and not abscissa(plant.closed(K0)[0]) < 0:
            raise BadFile("a feasible start needs a stabilising gain K0")
    except (BadFile, OSError) as error:
        raise Skip(f"{file}: {getattr(error, 'strerror', error)}") from None
    state = h_infinity_design if key == "h_infinity" else h2_design
    design = state(plant, K0 if initial == "feasible" else None)

    def measures(result: Result) -> dict[str, float]:
        excess = (design.problem.objective(result.x) - known) / (abs(known) or 1.0)
        reached = {} if np.isnan(known) else {"reached": excess <= _REACHED}
        return design.measures(result) | reached | {"best_known": known, "excess": excess}

    return Instance(
        design.problem, confirm=lambda result: bool(measures(result)["stable"]), measures=measures
    )


def _fields(path: Path) -> dict[str, Any]:
    if not path.is_file() or path.stat().st_size > _MOST_BYTES:
        raise BadFile(f"not a regular file of at most {_MOST_BYTES:,} bytes")
    try:
        fields = json.loads(text_of(path.read_bytes()))
    except (json.JSONDecodeError, RecursionError) as error:
        raise BadFile(f"not valid JSON: {error}") from None
    if not isinstance(fields, dict):
        raise BadFile("expected an object with the matrices A, B, C, B1 and C1")
    return fields


def _plant(fields: dict[str, Any]) -> tuple[Plant, Array]:
    sizes: dict[str, int] = {}
    matrices = {}
    for name, axes in (_SHAPES | _FEEDTHROUGHS | {"K0": "uy"}).items():
        if fields.get(name) is None and name not in _SHAPES:
            matrices[name] = np.zeros([sizes[axis] for axis in axes])
            continue
        matrices[name] = matrix = _numbers(fields, name, 2)
        shape = tuple(map(sizes.setdefault, axes, matrix.shape))
        if shape != matrix.shape:
            raise BadFile(f"{name} must have shape {shape}, but has {matrix.shape}")
    K0 = matrices.pop("K0")
    return Plant(**matrices), K0


def _numbers(fields: dict[str, Any], name: str, dimensions: int) -> Array:
    if name not in fields:
        raise BadFile(f"the matrix {name} is missing")
    try:
        values = np.array(fields[name], float)
    except (TypeError, ValueError, OverflowError):
        values = np.array(inf)
    if values.ndim != dimensions or not values.size or not np.isfinite(values).all():
        wanted = "a list of equally long rows of finite numbers" if dimensions else "a number"
        raise BadFile(f"{name} must be {wanted}")
    return values
