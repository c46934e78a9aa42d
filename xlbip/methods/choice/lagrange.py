"""Heuristic H3: put prices on the soft limits in place of enforcing them, and adjust the prices.

Every plan met on the way is the best at some prices, so each uses the limits in its own way.
"""

from collections.abc import Iterator

import numpy as np

from xlbip.methods.choice.soft import SoftLimits
from xlbip.model.feasibility import is_feasible
from xlbip.model.model import Model
from xlbip.model.rows import Floats
from xlbip.solvers.solver import Solver

_MOST_ITERATIONS = 100
# The step is halved when this many in a row bring no better bound, until it is too short to matter.
_STALLED, _SHORTEST_STEP = 3, 1 / 16
# Prices that leave a hard problem are not worth the wait.
_MOST_NODES = 1000


def acceptable_plans(
    model: Model, soft: SoftLimits, solver: Solver, known: Floats | None = None
) -> Iterator[Floats]:
    """Distinct plans within the room of the soft limits. `known` meets every limit.

    All of the model's columns must be bounded.
    """
    widened, free = soft.widen(model), soft.remove(model)
    rows = model.rows.select(soft.rows)
    # Each side of a limit as `uses @ plan <= limit`, in comparable units.
    limits = np.concatenate([model.row_upper[soft.rows], -model.row_lower[soft.rows]])
    uses = np.vstack([rows.dense(), -rows.dense()])
    sizes = np.abs(uses).max(axis=1)
    sides = np.isfinite(limits) & (sizes > 0)
    uses, limits = uses[sides] / sizes[sides, None], limits[sides] / sizes[sides]

    worst = np.where(model.profit > 0, *model.tight_bounds)
    reached = float(model.profit @ (worst if known is None else known))
    prices, bound = np.zeros(len(limits)), np.inf
    step, stalled = 1.0, 0
    seen: set[bytes] = set()
    for iteration in range(1, _MOST_ITERATIONS + 1):
        solver.budget.report(f"Pricing the soft limits: round {iteration}")
        priced_model = free.maximizing(model.profit - prices @ uses)
        status, plan, _ = solver.solve(priced_model, light=True, nodes=_MOST_NODES)
        if plan is None:
            return
        if plan.tobytes() not in seen and is_feasible(widened, plan):
            seen.add(plan.tobytes())
            yield plan
        if is_feasible(model, plan):
            reached = max(reached, float(model.profit @ plan))
        over = uses @ plan - limits
        priced = float(model.profit @ plan - prices @ over)
        bound, stalled = (priced, 0) if priced < bound else (bound, stalled + 1)
        if stalled == _STALLED:
            step, stalled = step / 2, 0
        # A limit that is kept and costs nothing cannot get cheaper.
        over = np.where(prices > 0, over, np.maximum(over, 0.0))
        closed = bound - reached <= 1e-9 * abs(bound)
        if status != "optimal" or closed or step < _SHORTEST_STEP or not over.any():
            return
        prices = np.maximum(prices + step * (priced - reached) / (over @ over) * over, 0.0)
