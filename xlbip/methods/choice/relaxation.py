"""The LP of a node, re-solved warm in HiGHS, with its bound and its penalties.

Bounds, penalties and infeasibility are worked out here from the multipliers that HiGHS gives, in
ways that hold for any multipliers. Its tolerances can therefore cost time, but never a plan.
"""

from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np

from xlbip.methods.choice.choices import Bits, Choices
from xlbip.model.rows import Floats, Mask, Rows
from xlbip.solvers import highs
from xlbip.solvers.budget import Budget
from xlbip.solvers.problem import Problem

_LARGEST_COST = 2.0**14
_ROUNDING = 1e-14
_SMALLEST_PIVOT = 1e-9


class Vertex(NamedTuple):
    """A plan costs at least `bound`, plus its `reduced` costs, plus its slacks at `prices`."""

    bound: float
    shares: Floats
    reduced: Floats
    prices: Floats


class Relaxation:
    def __init__(self, choices: Choices, budget: Budget) -> None:
        self._choices, self._budget = choices, budget
        size, sets = choices.size, len(choices.starts)
        self._general = len(choices.needs)
        self._scale = 2.0 ** np.frexp(choices.cost.max())[1] / _LARGEST_COST
        self._cost_range = float(choices.cost.max()) * sets
        one_each = Rows(np.append(choices.starts, size), np.arange(size), np.ones(size), size)
        self._limits = np.concatenate([choices.needs, np.ones(sets)])
        self._zeros, self._all = np.zeros(size), np.arange(size, dtype=np.int32)
        self._least_step = np.repeat([1.0, 0.0], [size, self._general])
        problem = Problem(
            choices.cost / self._scale,
            Rows.from_dense(choices.general).stacked(one_each),
            self._limits,
            np.concatenate([np.full(self._general, np.inf), np.ones(sets)]),
            self._zeros,
            np.full(size, np.inf),
            np.zeros(size, bool),
        )
        self._highs = highs.load(problem, relaxed=True)
        for option, value in (("presolve", "off"), ("simplex_scale_strategy", 0)):
            self._highs.setOptionValue(option, value)
        self._highs.setOptionValue("time_limit", budget.remaining)
        self._solved = False

    def solve(self, allowed: Mask) -> Vertex | None:
        """None where the allowed options are proved unable to meet the general constraints."""
        choices, lp = self._choices, self._highs
        lp.changeColsBounds(choices.size, self._all, self._zeros, np.where(allowed, np.inf, 0.0))
        if lp.run() != highspy.HighsStatus.kOk:
            lp.clearSolver()  # Now and then HiGHS cannot go on from the last basis.
            lp.run()
        self._solved = lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
        shares, prices = self._zeros, np.zeros(self._general)
        if self._solved:
            solution = lp.getSolution()
            shares = np.array(solution.col_value) * allowed
            prices = np.maximum(solution.row_dual[: self._general], 0.0) * self._scale
        elif self._proved_empty(allowed):
            return None
        priced = np.where(allowed, choices.cost - prices @ choices.general, np.inf)
        least = np.minimum.reduceat(priced, choices.starts)
        if least.max() == np.inf:
            return None
        noise = _ROUNDING * (self._cost_range + prices.sum() * len(least))
        bound = float(prices @ choices.needs + least.sum() - noise)
        return Vertex(bound, shares, priced - least[choices.owner], prices)

    def _proved_empty(self, allowed: Mask) -> bool:
        choices = self._choices
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kInfeasible:
            return False
        weights = np.maximum(self._highs.getDualRay()[2][: self._general], 0.0)
        most = np.maximum.reduceat(weights @ choices.general * allowed, choices.starts)
        return bool(most.sum() * (1 + 1e-12) < weights @ choices.needs)

    def penalties(self, vertex: Vertex, removals: Sequence[Bits]) -> Floats:
        """For each set of options, the least that the cost rises if they are ruled out.

        That is one step of the dual simplex method, and never less than the reduced cost of the
        option that comes in, since it must come in whole.
        """
        choices, lp, count = self._choices, self._highs, self._general
        if not self._solved:
            return np.zeros(len(removals))
        removed = choices.masks(removals)
        basic = lp.getBasicVariables()[1]
        leaving = (removed[:, np.maximum(basic, 0)] & (basic >= 0)).astype(float)
        weights = np.array([lp.getBasisTransposeSolve(row)[1] for row in leaving])
        on_general = weights[:, :count]
        pivots = on_general @ choices.general + weights[:, count:][:, choices.owner]
        pivots[removed] = 0.0
        # Pivots too small to count could together make up this much.
        noise = len(choices.starts) * (
            _SMALLEST_PIVOT * (1 + count) + _ROUNDING * np.abs(weights).sum(axis=1)
        )
        shortfall = weights @ self._limits - noise
        pivots = np.hstack([pivots, -on_general])
        costs = np.concatenate([vertex.reduced, vertex.prices])
        steps = shortfall[:, None] / np.maximum(pivots, _SMALLEST_PIVOT)
        np.maximum(steps, self._least_step, out=steps)
        rises = np.where(pivots > _SMALLEST_PIVOT, costs * steps, np.inf).min(axis=1)
        return np.where(shortfall > 0, rises, 0.0)
