"""Contact problems in the local, spatial form, from the planar and the global one."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from conesolve.complementarity.problems import FrictionalContact
from conesolve.core.arrays import Array, Matrix
from conesolve.formats.faults import MAX_ENTRIES, BadFile, within
from conesolve.formats.problem_file import ProblemFile
from conesolve.linalg.sparse_lu import sparse_lu

_SMALL_BODY = 24
_WORK_ENTRIES = 2**22


def contact_problem(W: Matrix, q: Array, mu: Array, dimension: int) -> ProblemFile:
    """Build the problem of a local form whose contacts have 2 or 3 entries."""
    if dimension == 3:
        return ProblemFile(FrictionalContact(W, q, mu))
    # A second tangent that nothing drives has no reaction, and leaves the planar law as it is.
    planar = sp.eye_array(3 * mu.size, format="csr")[np.arange(3 * mu.size) % 3 < 2]
    idle = np.kron(np.abs(W.diagonal()).reshape(-1, 2).max(axis=1), [0, 0, 1])
    spatial = planar.T @ W @ planar + sp.diags_array(idle)
    return ProblemFile(FrictionalContact(spatial, q @ planar, mu), _transform=planar)


def condensed(M: Matrix, H: Matrix, f: Array) -> tuple[Matrix, Array]:
    """Return H'M^-1 H and H'M^-1 f.

    M falls into bodies that share no entry. Each couples only its own contacts, so the result is
    as sparse as the graph of contacts. A triangular M is one half of a symmetric one.
    """
    if not (sp.tril(M, -1).nnz and sp.triu(M, 1).nnz):
        M = M + M.T - sp.diags_array(M.diagonal())
    M, H = sp.csr_array(M), sp.csr_array(H)
    count, body = connected_components(M, directed=False)
    sizes = np.bincount(body, minlength=count)
    members = sp.csr_array((np.ones(f.size), (body, np.arange(f.size))), shape=(count, f.size))
    touching = np.diff((members @ abs(H)).indptr).astype(float)
    within(MAX_ENTRIES, "entries in the local form's W", int(touching @ touching))

    W, drift = sp.csr_array((H.shape[1], H.shape[1])), np.zeros(H.shape[1])
    try:
        for size in np.unique(sizes[touching > 0]).tolist():
            bodies = np.flatnonzero((sizes == size) & (touching > 0))
            batches = [bodies] if size <= _SMALL_BODY else bodies[:, None]
            for batch in batches:
                own = members[batch].indices
                mass, contacts = M[own][:, own], H[own]
                if size <= _SMALL_BODY:
                    inverse = _block_inverse(mass, size)
                    part, velocity = contacts.T @ (inverse @ contacts), inverse @ f[own]
                else:
                    part, velocity = _one_body(mass, contacts, f[own])
                W, drift = W + part, drift + velocity @ contacts
    except np.linalg.LinAlgError:
        raise BadFile("the mass matrix M is singular") from None
    return W, drift


def _block_inverse(mass: Matrix, size: int) -> Matrix:
    """Invert a matrix whose diagonal blocks all have that size."""
    entries, count = mass.tocoo(), mass.shape[0] // size
    blocks = np.zeros((count, size, size))
    np.add.at(blocks, (entries.row // size, entries.row % size, entries.col % size), entries.data)
    stored = np.linalg.inv(blocks), np.arange(count), np.arange(count + 1)
    return sp.csr_array(sp.bsr_array(stored, shape=mass.shape))


def _one_body(mass: Matrix, contacts: Matrix, f: Array) -> tuple[Matrix, Array]:
    """Return a large body's part of W, and its free velocity."""
    factors, used = sparse_lu(mass), np.unique(contacts.indices)
    own, step = sp.csc_array(contacts[:, used]), max(1, _WORK_ENTRIES // f.size)
    block = np.hstack(
        [own.T @ factors.solve(own[:, k : k + step].toarray()) for k in range(0, used.size, step)]
    )
    spread = sp.eye_array(contacts.shape[1], format="csr")[used]
    return spread.T @ sp.csr_array(block) @ spread, factors.solve(f)
