import json

import numpy as np
import pytest

import conesolve as cs
from conebench.errors import Skip, UsageError
from conebench.instances.plants import discover, output_feedback

# x' = x + w + u with z = (x, u). The least H2 norm squared is 1 + sqrt(2), at K = -1 - sqrt(2).
PLANT = {"A": [[1]], "B": [[1]], "C": [[1]], "B1": [[1]], "C1": [[1], [0]], "D12": [[0], [1]]}
PLANT |= {"K0": [[-5]], "h2_squared": 1 + 2**0.5}


def instance(folder, initial="feasible", encoding="utf-8", **changes):
    (folder / "plant.json").write_text(json.dumps(PLANT | changes), encoding)
    return output_feedback(folder, "plant.json", initial)


@pytest.mark.parametrize(("initial", "encoding"), [("feasible", "utf-16"), ("zero", "utf-8-sig")])
def test_the_h2_problem_has_its_closed_form(tmp_path, initial, encoding):
    made = instance(tmp_path, initial, encoding)
    result = cs.solve(made.problem)
    measures = made.measures(result)
    assert measures["abscissa"] == pytest.approx(-(2**0.5), rel=1e-3)
    assert measures["excess"] == pytest.approx(0, abs=1e-5)
    assert measures["reached"]
    assert made.confirm(result)
    assert not made.confirm(cs.Result(status="solved", x=np.array([0.0, 1])))


def test_the_h_infinity_problem_has_its_closed_form(tmp_path):
    """With A = -1 the norm is sqrt(1 + K^2) / (1 - K), which is least at K = -1."""
    made = instance(tmp_path, A=[[-1]], K0=[[0]], h_infinity=None)
    assert np.linalg.eigvalsh(made.problem.X(made.problem.x0)[1])[0] > 0
    assert cs.solve(made.problem).objective == pytest.approx(0.5**0.5, rel=1e-5)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"B": [[1], [2]]}, r"B must have shape \(1, 1\)"),
        ({"A": [[1], [1, 2]]}, "A must be a list of equally long rows"),
        ({"C": None}, "C must be"),
        ({"K0": [[1]]}, "stabilising gain"),
        ({"h2_squared": "low"}, "h2_squared must be a number"),
    ],
)
def test_a_bad_plant_is_skipped_with_its_cause(tmp_path, changes, cause):
    with pytest.raises(Skip, match=cause):
        instance(tmp_path, **changes)


def test_a_folder_lists_its_plants(tmp_path):
    with pytest.raises(UsageError, match="no plant"):
        discover(tmp_path)
    (tmp_path / "broken.json").write_text("{")
    assert list(discover(tmp_path)["file"]) == ["broken.json"]
    with pytest.raises(Skip, match="not valid JSON"):
        output_feedback(tmp_path, "broken.json")
