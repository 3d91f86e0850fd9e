"""Random numbers for generators and solvers: the same for one seed, in every process."""

import random
from collections.abc import Container, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

# ruff: noqa: NPY002 (users' code may draw from NumPy's global generator)


@contextmanager
def seeded_globals(seed: int) -> Iterator[None]:
    """Seed the global generators of Python and NumPy for a while."""
    states = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(seed % 2**32)
    try:
        yield
    finally:
        random.setstate(states[0])
        np.random.set_state(states[1])


def seed_arguments(named: Container[str], seed: int) -> dict[str, Any]:
    """Return those of `seed` and `rng` that a function names."""
    offered = {"seed": seed, "rng": np.random.default_rng(seed)}
    return {name: value for name, value in offered.items() if name in named}


def solver_seed(seed: int) -> int:
    """Derive a solver's seed from its instance's. With that, it could draw a planted solution."""
    return int(np.random.SeedSequence(seed, spawn_key=[0]).generate_state(1)[0] >> 1)
