"""Steps 2 and 3 of the stabilised method: choose H_k, solve the subproblem, and search along it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.linalg import norm

from conesolve.core.arrays import EPS
from conesolve.core.deadline import TimeUp, tick
from conesolve.core.run import Run
from conesolve.semidefinite.iteration.iterate import Iterate
from conesolve.semidefinite.iteration.merit import Merit, backtrack
from conesolve.semidefinite.iteration.model import Evaluation
from conesolve.semidefinite.subproblem.hessians import Hessians
from conesolve.semidefinite.subproblem.newton_system import Curvature, LinearSolver
from conesolve.semidefinite.subproblem.reduced import Subproblem
from conesolve.semidefinite.subproblem.semismooth import SubproblemSolver

_FIRST_PROXIMAL, _LEAST_PROXIMAL = 1e-3, 1e-12  # H_k is at least such a multiple of sigma
_SHORTEST_LOCAL = 0.25  # a shorter step for a Hessian that is not convex is thrown away


class Move(NamedTuple):
    """The paper's v-bar, and how it was reached.

    Attributes
    ----------
    accurate, displacement
        As in the subproblem's `Step`.
    decrease
        What the full step promised for F, beyond its rounding error.
    proximal_error
        What the multiple of the identity in H_k cost in the objective, to first order.
    """

    candidate: Iterate
    length: float = 0.0
    accurate: bool = False
    displacement: float = 0.0
    decrease: float = 0.0
    proximal_error: float = 0.0

    @property
    def descended(self) -> bool:
        """Whether F fell by more than rounding."""
        return self.length * self.decrease > 0


class Stepper:
    """Takes the steps of one run, and adapts H_k to how they went."""

    def __init__(self, first: Iterate, decrease: float, linear_solver: str, run: Run) -> None:
        self._decrease, self._choice, self._run = decrease, linear_solver, run
        self.restart(first)

    def restart(self, first: Iterate) -> Iterate:
        """Forget what was learnt from the steps so far, and return `first`."""
        self._linear = LinearSolver(first.slopes.jacobians, self._choice)
        self._solver = SubproblemSolver(self._linear, self._run)
        # Procedure 1 may keep old multipliers for long, so H_k is taken at the latest candidates.
        self._hessians, self._estimate = Hessians(first.model), first.multipliers
        self._proximal, self._damping, self._last_length = _FIRST_PROXIMAL, 0.0, 0.0
        return first

    def move(self, iterate: Iterate, sigma: float, gamma: float) -> Move:
        """Return the next point with the subproblem's multipliers, or stay if time runs out."""
        try:
            return self._move(iterate, sigma, gamma)
        except TimeUp:
            return Move(iterate)

    def _move(self, iterate: Iterate, sigma: float, gamma: float) -> Move:
        exact, convex = self._hessians.at(iterate, self._estimate, 1 / sigma)
        shift = self._proximal * sigma + self._damping
        subproblem = Subproblem(
            iterate.slopes.c,
            Curvature(convex, shift),
            iterate.slopes.jacobians,
            iterate.point.constraints,
            iterate.multipliers,
            sigma,
            loosest=min(gamma / 2, 0.1 * iterate.measures.phi),
            tightest=iterate.tolerable_error(self._run.tol),
            radius=max(1.0, float(norm(iterate.point.x))),
        )
        move = Move(iterate)
        # Near a solution the active constraints make up for negative curvature, and only the
        # unchanged Hessian converges fast.
        if exact is not convex and self._last_length == 1 and self._linear.is_direct:
            local = replace(subproblem, H=Curvature(exact, shift, convex=False))
            move = self._search(iterate, local)
        if move.length < _SHORTEST_LOCAL:
            move = self._search(iterate, subproblem)
        self._learn(iterate, move)
        return move

    def _search(self, iterate: Iterate, subproblem: Subproblem) -> Move:
        """Solve `subproblem`, and shorten its step until F falls enough."""
        model, point, sigma = iterate.model, iterate.point, subproblem.sigma
        step = self._solver.solve(subproblem, 0 * point.x, self._estimate)
        if step is None or not np.isfinite(norm(step.xi) + norm(step.multipliers)):
            return Move(iterate)
        xi, merit = step.xi, Merit(model, sigma, iterate.multipliers)
        change = subproblem.jacobians.apply(xi)
        f = point.f + float(xi @ (subproblem.c + subproblem.H @ xi / 2))
        level = merit(point)
        promised = level - merit(Evaluation(point.x + xi, f, point.constraints + change))
        rounding = iterate.constraint_noise()
        noise = 20 * EPS * abs(level) + rounding * float(norm(step.multipliers))
        noise += (rounding + step.displacement) ** 2 / sigma
        if promised < -noise and not subproblem.H.convex:
            return Move(iterate)

        def accepts(length: float, trial: Evaluation) -> bool:
            tick()
            return merit(trial) <= level - self._decrease * length * max(promised, 0) + noise

        bend = 0 * xi
        full = None if model.problem.has_affine_constraints else model.point(point.x + xi)
        if full is not None and not accepts(1.0, full):
            # F charges 1/sigma for the curvature of the constraints, so the path bends with them.
            corrected = replace(subproblem, constraints=full.constraints - change)
            second = self._solver.solve(corrected, xi, step.multipliers)
            if second is not None and norm(second.xi - xi) <= norm(xi):
                bend = second.xi - xi
        found = backtrack(model, lambda t: point.x + t * xi + t * t * bend, accepts)
        if found is None:
            return Move(iterate)
        length, reached, slopes = found
        return Move(
            Iterate(model, reached, slopes, step.multipliers),
            length,
            step.accurate,
            step.displacement,
            max(0.0, promised - 10 * noise),
            self._proximal * sigma * float(norm(xi) * max(1.0, float(norm(reached.x)))),
        )

    def _learn(self, iterate: Iterate, move: Move) -> None:
        candidate, length = move.candidate, move.length
        self._last_length = length
        if length == 0:
            return
        self._estimate = self._estimate + length * (candidate.multipliers - self._estimate)
        self._hessians.observe(iterate, candidate, self._estimate)
        if length == 1:
            self._damping /= 5
            if move.proximal_error > candidate.constraint_error / 2:
                self._proximal = max(self._proximal / 5, _LEAST_PROXIMAL)
        elif length < 0.5 and (taken := float(norm(candidate.point.x - iterate.point.x))):
            # The model reached too far. This much curvature would have held it back.
            self._damping = max(2 * self._damping, move.decrease * (length / taken) ** 2)
