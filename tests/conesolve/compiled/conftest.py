from importlib import import_module

import numpy as np
import pytest

import conesolve as cs
from conesolve.catalog import kinds
from conesolve.compiled import REFERENCES


@pytest.fixture(scope="session")
def twins():
    """Return a function that gives the NumPy and the compiled form of a kernel."""
    if cs.KERNELS != "compiled":
        pytest.skip("the compiled kernels are not in use")
    kinds()  # imports every kernel
    return lambda extension, name: (
        REFERENCES[name],
        getattr(import_module(f"conesolve.compiled.{extension}"), name),
    )


@pytest.fixture(scope="session")
def agree(twins):
    """Return a function that asserts that both forms of a kernel give the same values."""

    def compare(extension, name, *arguments, rtol=1e-11, atol=1e-13):
        with np.errstate(all="ignore"):
            expected, found = (form(*arguments) for form in twins(extension, name))
        if isinstance(expected, dict):
            assert list(found) == list(expected)
            expected, found = tuple(expected.values()), tuple(found.values())
        several = isinstance(expected, tuple)
        for a, b in zip(expected, found, strict=True) if several else [(expected, found)]:
            assert np.shape(a) == np.shape(b)
            np.testing.assert_allclose(b, a, rtol=rtol, atol=atol)

    return compare
