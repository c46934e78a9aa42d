"""Where the search stands: a plan, and its row totals kept up to date move by move."""

from copy import copy
from dataclasses import replace
from typing import Self

import numpy as np

from xlbip.methods.guided.followers import UnboundedError
from xlbip.methods.guided.terrain import Terrain
from xlbip.model.exact import round_inwards
from xlbip.model.feasibility import is_feasible
from xlbip.model.model import Model
from xlbip.model.rows import Floats, Indices, Mask
from xlbip.solvers.budget import Budget

_LEAST_VIOLATION = 1e-9


class Position:
    """The locked columns keep the values that they have in `plan`."""

    def __init__(
        self, terrain: Terrain, plan: Floats, budget: Budget, locked: Mask | None = None
    ) -> None:
        model = terrain.model
        self.terrain, self.budget = terrain, budget
        # Not the model's tight bounds: a broken one-cell constraint is shown like any other.
        self.lower, self.upper = np.where(
            model.integer, round_inwards(model.lower, model.upper), (model.lower, model.upper)
        )
        plan = np.clip(np.where(model.integer, np.rint(plan), plan), self.lower, self.upper)
        self.jump(plan + 0.0)
        if locked is not None:
            self.hold(locked)

    def jump(self, plan: Floats) -> None:
        self.plan = plan.copy()
        self.totals = self.terrain.rows @ plan

    def add(self, column: int, size: float) -> None:
        rows, values = self.terrain.columns.row(column)
        self.plan[column] += size
        self.totals[rows] += size * values

    def hold(self, columns: Mask | Indices) -> None:
        self.lower, self.upper = self.lower.copy(), self.upper.copy()
        self.lower[columns] = self.upper[columns] = self.plan[columns]

    def settle(self) -> None:
        """Solve again for the columns that follow."""
        if followers := self.terrain.followers:
            plan, endless = followers.place(self.plan, self.lower, self.upper, self.budget)
            if endless and is_feasible(self.terrain.model, plan):
                raise UnboundedError
            self.jump(plan)

    def copy(self) -> Self:
        twin = copy(self)
        twin.plan, twin.totals = self.plan.copy(), self.totals.copy()
        return twin

    def excess(self, totals: Floats, rows: Indices | slice = slice(None)) -> Floats:
        """How far these totals are above (positive) or below (negative) their rows' limits."""
        over, under = totals - self.terrain.ceiling[rows], totals - self.terrain.floor[rows]
        return np.maximum(over, 0.0) + np.minimum(under, 0.0)

    @property
    def locked_model(self) -> Model:
        model = self.terrain.model
        return replace(model, lower=self.lower, upper=self.upper, start=self.plan.copy())

    @property
    def fits(self) -> bool:
        """By the running totals. `is_feasible` has the last word."""
        return not self.excess(self.totals).any()

    @property
    def violation(self) -> float:
        return float(self.terrain.weights @ np.abs(self.excess(self.totals)))

    def gain_over(self, plan: Floats) -> float:
        gain = float(self.terrain.model.profit @ (self.plan - plan))
        return gain if abs(gain) > self.terrain.noise else 0.0

    def beats(self, other: "Position") -> bool:
        """Nearer to feasible, or feasible with a better objective."""
        if other.fits:
            return self.fits and self.gain_over(other.plan) > 0
        return self.fits or self.violation < other.violation - _LEAST_VIOLATION
