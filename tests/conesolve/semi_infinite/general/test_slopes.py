import math

import numpy as np
import pytest

from conesolve.semi_infinite.general.slopes import Slopes

# A function of one variable, a point, and its slope there.
CASES = {
    "plain": (np.exp, 0.3, np.exp(0.3)),
    "offset": (lambda x: 1e4 + np.sin(x), 1.0, np.cos(1)),
    "cancelling terms": (lambda x: math.exp(x) - 1 + x * x, 0.0, 1.0),
    "linear far away": (lambda x: np.hypot(1, x) + x, 0.0, 1.0),
    "fine feature": (lambda x: (x - 1e4) ** 2 + np.sin(x), 1e4, np.cos(1e4)),
    "edge of the domain": (math.log, 1e-7, 1e7),
    "on the edge": (lambda x: math.sqrt(x) ** 2 * 3, 0.0, 3.0),
    "constant": (lambda x: 2 + 0 * x, 1.0, 0.0),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("at_bound", [False, True])
def test_slopes_in_any_units(name, at_bound):
    function, point, slope = CASES[name]
    for unit in 10.0 ** np.arange(-9, 10, 3):
        x, far = np.array([point / unit]), np.full(1, np.inf)
        with np.errstate(all="ignore"):
            found = Slopes(lambda z, u=unit: function(z[0] * u), x, x if at_bound else -far, far)
        assert found.jacobian / unit == pytest.approx([slope], rel=1e-7), unit
