"""One time step of a bed of rigid spheres with Coulomb friction."""

from math import ceil, sqrt
from time import process_time

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu
from scipy.spatial.transform import Rotation

from conebench.instances.instance import Instance
from conesolve import FrictionalContact
from conesolve.support import Array, Indices, Matrix, as_count

_FLOOR = -1
_TILT = 0.2  # the spread of each contact's normal about its lattice direction, in radians
_MOMENT = 0.4  # the moment of inertia of a solid sphere of unit mass and radius


def sphere_bed(
    rng: np.random.Generator, contacts: int, mu: float = 0.3, layers: int = 2, stirring: float = 0.5
) -> Instance:
    """Draw the contact problem of spheres that lie in a box-shaped lattice on a floor.

    Masses span a factor of ten. Each sphere falls at unit speed and is stirred at random, so
    contacts open, stick and slide. There are about nine unknowns per six degrees of freedom, which
    makes W singular, as it is in dense granular matter.

    Parameters
    ----------
    contacts
        The number of contacts.
    mu
        The friction coefficient.
    layers
        The height of the bed, in spheres.
    stirring
        The standard deviation of each random velocity and spin.
    """
    pairs, axes = _lattice(as_count("contacts", contacts, 1), as_count("layers", layers, 1))
    spheres = pairs.max() + 1
    upright = np.array([np.roll(np.eye(3), axis, axis=1) for axis in range(3)])[axes]
    frames = upright @ Rotation.from_rotvec(rng.normal(0, _TILT, (len(pairs), 3))).as_matrix()
    kinematics = _kinematics(pairs, frames, spheres)
    inertia = np.outer(10 ** rng.uniform(-0.5, 0.5, spheres), [1.0] * 3 + [_MOMENT] * 3)
    velocities = rng.normal(0, stirring, (spheres, 6)) - np.eye(6)[2]
    W = kinematics @ sp.diags_array(1 / inertia.ravel()) @ kinematics.T
    problem = FrictionalContact(W, kinematics @ velocities.ravel(), mu)
    return Instance(problem, measures=lambda found: _shares(problem, found.x) | _factor_cost(W))


def _lattice(contacts: int, layers: int) -> tuple[Indices, Indices]:
    """Return each contact's upper and lower sphere, and the axis along which they touch."""
    side = ceil(sqrt(contacts / (3 * layers))) + 1
    shape = (side, side, layers)
    spheres = np.arange(side * side * layers)
    places = np.column_stack(np.unravel_index(spheres, shape))
    lower = np.where(places > 0, spheres[:, None] - [side * layers, layers, 1], _FLOOR)
    touching = (places > 0) | (np.arange(3) == 2)
    upper, axes = np.nonzero(touching)
    return np.column_stack([upper, lower[touching]])[:contacts], axes[:contacts]


def _kinematics(pairs: Indices, frames: Array, spheres: int) -> Matrix:
    """Return the map from the spheres' velocities and spins to those at the contacts."""
    turning = np.cross(frames, frames[:, :1])
    blocks = np.stack([np.dstack([frames, turning]), np.dstack([-frames, turning])], axis=1)
    moving = pairs != _FLOOR
    starts = np.append(0, np.cumsum(moving.sum(axis=1)))
    shape = (3 * len(pairs), 6 * spheres)
    return sp.bsr_array((blocks[moving], pairs[moving], starts), shape).tocsr()


def _shares(problem: FrictionalContact, r: Array) -> dict[str, float]:
    """Return the shares of contacts that are open, that stick and that slide."""
    loaded = r[::3] > 1e-6 * np.abs(r).max()
    u = problem.velocity(r)
    moving = np.hypot(u[1::3], u[2::3]) > 1e-6 * np.abs(problem.q).max()
    states = {"open": ~loaded, "sticking": loaded & ~moving, "sliding": loaded & moving}
    return {name: float(state.mean()) for name, state in states.items()}


def _factor_cost(W: Matrix) -> dict[str, float]:
    """Return the size and time of one sparse LU of W + I, as the yardstick of a Newton step."""
    shifted, started = sp.csc_array(W + sp.eye_array(W.shape[0])), process_time()
    factor = splu(shifted, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return {"factor_s": process_time() - started, "factor_entries": factor.nnz}
