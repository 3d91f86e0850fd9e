"""FCLIB's local form, with W by compressed rows."""

import io

import h5py
import numpy as np
import scipy.sparse as sp

from conesolve.complementarity.problems import FrictionalContact
from conesolve.formats.problem_file import ProblemFile
from conesolve.formats.writers.terms import other_class

_BY_ROWS = -2


def content(source: ProblemFile) -> bytes:
    """Write a contact problem. One that was read as planar stays so."""
    problem = source.problem
    if not isinstance(problem, FrictionalContact):
        raise other_class(problem)
    kept = np.arange(problem.size) if source._transform is None else source._transform.indices
    W = sp.csr_array(problem.W)[kept][:, kept].sorted_indices()
    integers = {"m": [kept.size], "n": [kept.size], "nz": [_BY_ROWS], "nzmax": [W.nnz]}
    with h5py.File(buffer := io.BytesIO(), "w") as file:
        group = file.create_group("fclib_local")
        for name, values in (integers | {"p": W.indptr, "i": W.indices}).items():
            group[f"W/{name}"] = np.array(values, np.int32)
        group["W/x"], group["vectors/q"], group["vectors/mu"] = W.data, problem.q[kept], problem.mu
        group["spacedim"] = np.array([kept.size // problem.contacts], np.int32)
    return buffer.getvalue()
