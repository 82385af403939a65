"""Least AARD for models that are linear in their parameters, many models at once.

The optimum lies at or very near a vertex, where the curve passes through as many points as it has
parameters. As in the simplex method, row j of a tableau tells how every residual moves when the
j-th of those points is released. A step follows one such edge until the curve meets another point.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..arrays import Flags, Floats, Indices

_TRY_EVERY_POINT_UP_TO = 48
_RANK_OFFSETS = np.array([-9, -3, -1, 0, 1, 3, 9])
_MIN_PIVOT = 1e-7
_MAX_STEPS = 400
_BLOCK = 60_000  # trial residuals held at once, so that they stay in the processor's cache
_MAX_RESTART_CELLS = 1_000_000


@dataclass
class _Walk:
    """Residuals and tableaux of a batch. `relative` marks those whose residual is Δy / y."""

    tableau: Floats
    residuals: Floats
    relative: Flags

    def cost(self) -> Floats:
        deviations = np.where(self.relative[:, None], self.residuals, np.expm1(self.residuals))
        return np.abs(deviations).sum(axis=1)

    def select(self, members: Indices | Flags) -> "_Walk":
        return _Walk(self.tableau[members], self.residuals[members], self.relative[members])

    def pivot(self, edge: Indices, point: Indices) -> None:
        """Move each member along its edge until the curve meets its point."""
        member = np.arange(len(edge))
        column = self.tableau[member, :, point]
        pivot = column[member, edge]
        row = self.tableau[member, edge] / np.where(pivot == 0, 1, pivot)[:, None]
        self.residuals -= self.residuals[member, point][:, None] * row
        self.tableau -= column[:, :, None] * row[:, None, :]
        self.tableau[member, edge] = row


def best_vertices(basis: Floats, targets: Floats, relative: Flags) -> Floats:
    """Residuals of the best vertex found for each orthonormal basis (zero rows are padding).

    Residuals are ln(y_calc / y), or (y_calc − y) / y where `relative`.
    """
    with np.errstate(all="ignore"):
        nearest = ((targets[:, None] @ basis.mT) @ basis)[:, 0] - targets
        origin = _Walk(basis, nearest, relative)
        everyone = np.arange(len(basis))
        residuals, costs = _descend(_first_vertex(origin.select(everyone), None))
        owners = np.repeat(everyone, _restarts(origin, costs))
        if owners.size:
            restart = np.arange(owners.size) - owners.searchsorted(owners)
            preference = _preferences(int(restart.max()) + 1, targets.shape[1])[restart]
            found, found_costs = _descend(_first_vertex(origin.select(owners), preference))
            for owner, candidate, cost in zip(
                owners.tolist(), found, found_costs.tolist(), strict=True
            ):
                if cost < costs[owner] * (1 - 1e-9):
                    residuals[owner], costs[owner] = candidate, cost
    return residuals


def _restarts(origin: _Walk, costs: Floats) -> Indices:
    """|exp(r) − 1| departs from the convex |r| as the scatter grows, and local minima appear."""
    _, rows, count = origin.tableau.shape
    scatter = np.maximum(costs / count, np.sqrt((origin.residuals**2).mean(axis=1)))
    wanted = np.where(origin.relative | (scatter < 0.15), 0, np.minimum(scatter * 40, 32))
    affordable = _MAX_RESTART_CELLS // (rows * count * 32)
    return np.minimum(wanted, affordable).astype(np.intp)


@lru_cache(maxsize=8)
def _preferences(restarts: int, count: int) -> Floats:
    return np.random.default_rng(0).random((restarts, count)) ** 4


def _first_vertex(walk: _Walk, preference: Floats | None) -> _Walk:
    """Pin the curve to one point after another: the nearest, or those preferred."""
    members, rows, _ = walk.tableau.shape
    for edge in range(rows):
        leverage = np.abs(walk.tableau[:, edge])
        usable = leverage > 1e-3 * leverage.max(axis=1, keepdims=True)
        appeal = 1 / (np.abs(walk.residuals) + 1e-12) if preference is None else preference
        walk.pivot(np.full(members, edge), (leverage * appeal * usable).argmax(axis=1))
    return walk


def _descend(walk: _Walk) -> tuple[Floats, Floats]:
    """Take each member's best exchange until none lowers its cost."""
    residuals, costs = walk.residuals.copy(), np.nan_to_num(walk.cost(), nan=np.inf, posinf=np.inf)
    active = np.arange(len(costs))
    for _ in range(_MAX_STEPS):
        walk.pivot(*_best_exchange(walk))
        reached = walk.cost()
        improved = reached < costs[active] * (1 - 1e-9)
        active, walk = active[improved], walk.select(improved)
        if not active.size:
            break
        residuals[active], costs[active] = walk.residuals, reached[improved]
    return residuals, costs


def _best_exchange(walk: _Walk) -> tuple[Indices, Indices]:
    members, rows, count = walk.tableau.shape
    owner, edge = np.nonzero(walk.tableau.any(axis=2))
    directions, residuals, relative = (
        walk.tableau[owner, edge],
        walk.residuals[owner],
        walk.relative[owner],
    )
    # The released point itself is a step of zero, so a member at its optimum stays there.
    steps = np.where(np.abs(directions) > _MIN_PIVOT, -residuals / directions, np.inf)
    each = np.arange(len(owner))
    if count <= _TRY_EVERY_POINT_UP_TO:
        trial_costs = _trial_costs(directions, residuals, steps, relative, np.float32)
        best = point = trial_costs.argmin(axis=1)
    else:
        tried = _near_median(directions, residuals, steps, relative)
        trial_costs = _trial_costs(
            directions, residuals, steps[each[:, None], tried], relative, np.float64
        )
        best = trial_costs.argmin(axis=1)
        point = tried[each, best]
    edge_costs, edge_points = np.full((members, rows), np.inf), np.zeros((members, rows), np.intp)
    edge_costs[owner, edge], edge_points[owner, edge] = trial_costs[each, best], point
    chosen = edge_costs.argmin(axis=1)
    return chosen, edge_points[np.arange(members), chosen]


def _near_median(directions: Floats, residuals: Floats, steps: Floats, relative: Flags) -> Indices:
    """Points around the weighted median of each edge, where its linearised cost is least."""
    slopes = np.abs(directions) * np.where(relative[:, None], 1, np.exp(residuals.clip(max=30)))
    order = steps.argsort(axis=1)
    climb = np.take_along_axis(slopes, order, axis=1).cumsum(axis=1)
    median = (climb < climb[:, -1:] / 2).sum(axis=1, keepdims=True)
    here = (steps < 0).sum(axis=1, keepdims=True)
    ranks = np.hstack([median + _RANK_OFFSETS, here - 1, here + 1, (here + median) // 2])
    return np.take_along_axis(order, ranks.clip(0, steps.shape[1] - 1), axis=1)


def _trial_costs(
    directions: Floats, residuals: Floats, steps: Floats, relative: Flags, precision: type
) -> Floats:
    """The cost after each step along each edge. It only ranks the steps, so float32 can do."""
    edges, count = directions.shape
    lines = np.empty((edges, 2, count), precision)
    lines[:, 0], lines[:, 1] = directions, residuals
    moves = np.ones((*steps.shape, 2), precision)
    moves[:, :, 0] = steps
    costs, ones = np.empty(steps.shape, precision), np.ones(count, precision)
    size = max(1, _BLOCK // (count * steps.shape[1]))
    for start in range(0, edges, size):
        block = slice(start, start + size)
        trial = moves[block] @ lines[block]
        plain = trial[relative[block]]
        np.exp(trial, out=trial)
        trial -= 1
        trial[relative[block]] = plain
        np.abs(trial, out=trial)
        costs[block] = (trial.reshape(-1, count) @ ones).reshape(len(trial), -1)
    return np.fmin(costs, np.inf)  # NaN becomes infinite
