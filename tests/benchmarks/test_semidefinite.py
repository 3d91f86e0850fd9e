import numpy as np
import pytest

import conesolve as cs
from conebench.instances.control import state_feedback
from conebench.instances.nsdp import correlation, degenerate
from conebench.instances.nsdp_nonconvex import nonconvex


@pytest.mark.parametrize(
    ("generate", "tol"),
    [
        pytest.param(lambda rng: correlation(rng, 60), 1e-6, id="correlation_by_cg"),
        pytest.param(lambda rng: degenerate(rng, "no_interior", 10), 1e-4, id="no_interior"),
        pytest.param(nonconvex, 1e-6, id="rosen_suzuki_by_differences"),
    ],
)
def test_stabilized_sqsdp(benchmark, generate, tol):
    instance = generate(np.random.default_rng(0))
    result = benchmark(cs.solve, instance.problem, "stabilized_sqsdp", tol=tol)
    assert result.status == "solved"
    assert result.objective == pytest.approx(instance.optimum, rel=10 * tol)


@pytest.mark.parametrize(
    "generate",
    [
        pytest.param(lambda rng: correlation(rng, 15), id="predictor_corrector"),
        pytest.param(state_feedback, id="regulator_by_differences"),
    ],
)
def test_interior_point(benchmark, generate):
    instance = generate(np.random.default_rng(0))
    result = benchmark(cs.solve, instance.problem, "interior_point")
    assert result.status == "solved"
    assert result.objective == pytest.approx(instance.optimum, rel=1e-5)
