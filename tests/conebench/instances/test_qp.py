import numpy as np
import pytest

import conesolve as cs
from conebench.instances.qp import counted_qp, random_qp
from conesolve.core.arrays import dense
from conesolve.linalg.operators import density


@pytest.mark.parametrize("share", [0.1, 1.0])
@pytest.mark.parametrize("rank", [0, 1, 20, 60])
def test_an_instance_has_its_spectrum_and_its_optimum(rank, share):
    rng = np.random.default_rng(rank)
    instance = random_qp(rng, 60, 10, rank, density=share, condition=1e4, scale=3.0)
    problem = instance.problem
    spectrum = np.append(3 * np.geomspace(1, 1e-4, rank), np.zeros(60 - rank))
    np.testing.assert_allclose(np.linalg.eigvalsh(dense(problem.P))[::-1], spectrum, atol=1e-12)
    assert np.linalg.matrix_rank(dense(problem.A)) == 10
    assert density(problem.P) == pytest.approx(share * bool(rank), abs=0.04)
    assert cs.solve(problem, "clarabel").objective == pytest.approx(instance.optimum, rel=1e-7)


@pytest.mark.parametrize(
    "bad", [{"rank": 11}, {"m": 11}, {"density": 0}, {"rank_share": 2}, {"condition": 0.5}]
)
def test_bad_parameters_are_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        random_qp(np.random.default_rng(0), 10, **bad)


def test_table_1_is_held_against_the_built_program():
    instance, other = (counted_qp(np.random.default_rng(0), 12, 3, rank) for rank in (5, 6))
    result = cs.solve(instance.problem, "many_cones")
    names = ("variables_as_table", "rows_as_table", "cones_as_table")
    assert all(instance.measures(result)[name] for name in names)
    assert not any(other.measures(result)[name] for name in names)
    # The 3 + 5 rows that hold x meet each other, and each cone's three rows meet.
    assert instance.measures(result)["normal_density"] == (8**2 + 5 * (3**2 - 1)) / 18**2
