import pytest

import conesolve as cs


@pytest.fixture
def solve_or_skip():
    """Return `solve`, which skips the test with the reason if the peer is absent."""

    def solve(problem, peer, **options):
        try:
            return cs.solve(problem, peer, **options)
        except cs.MissingPeer as reason:
            pytest.skip(str(reason))

    return solve
