from functools import partial

import numpy as np
import pytest
import scipy.sparse as sp

import conesolve as cs
from conebench import Instance
from conebench.running.instance_digest import instance_digest, same_instance


class Holder:
    def __init__(self, M):
        self.M, self.itself, self.file = M, self, f"/tmp/{id(self)}/M.txt"

    def apply(self, w):
        return self.M @ w


FORMS = {
    "dense": lambda M: Instance(cs.LinearComplementarity(M, np.ones(6), [6])),
    "sparse": lambda M: Instance(cs.LinearComplementarity(sp.csr_array(M), np.ones(6), [6])),
    "closure": lambda M: Instance(cs.Complementarity(lambda w: M @ w, [6])),
    "partial": lambda M: Instance(cs.Complementarity(partial(np.matmul, M), [6])),
    "method": lambda M: Instance(cs.Complementarity(Holder(M).apply, [6])),
    "start": lambda M: Instance(cs.Complementarity(np.sin, [36]), start=M.ravel()),
    "own": lambda M: Instance({"rows": M.tolist(), "z": 1j * M}, check=dict),
}


@pytest.mark.parametrize("scale", [1.0, 1e8])
@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_digest_tells_rounding_from_another_instance(form, scale):
    rng = np.random.default_rng(0)
    M = scale * rng.standard_normal((6, 6))
    digest = instance_digest(form(M))
    assert instance_digest(form(M.copy())) == digest
    rounded = instance_digest(form(M * (1 + 1e-15 * rng.standard_normal((6, 6)))))
    assert rounded != digest
    assert same_instance(rounded, digest)
    moved = M.copy()
    moved[2, 3] += 1e-6 * scale
    for other in (moved, M.T, 2 * M, M[::-1]):
        assert not same_instance(instance_digest(form(other)), digest)


def test_what_a_solve_caches_is_no_part_of_the_instance():
    instance = Instance(cs.ConeProgram([1, 0], [[0, 1]], [1], [2]))
    before = instance_digest(instance)
    assert cs.solve(instance.problem).status == "solved"
    assert instance_digest(instance) == before
