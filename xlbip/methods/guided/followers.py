"""Place the continuous cells and the helper columns, given the whole-number cells."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from xlbip.model.model import Model
from xlbip.model.rows import Floats, Mask, Rows
from xlbip.solvers.budget import Budget
from xlbip.solvers.problem import Problem

# A helper's row only says what a formula means, so a planner's constraint should break first.
_HELPER_PENALTY = 1e4


class UnboundedError(Exception):
    """From a feasible plan, the objective improves without end."""


class Followers:
    """Two LPs that stay loaded: one for the best values, one for the least violation."""

    def __init__(self, model: Model, steered: Mask, shared: Mask) -> None:
        self._model, self._steered = model, steered
        rows = model.rows.select(rows=shared)
        sizes = np.abs(rows.values)
        # By the followers' entries, since the solver's tolerance applies to placing those.
        scale = rows.per_row(np.minimum, np.where(steered[rows.columns], np.inf, sizes), 1)
        scale = np.maximum(scale, 1e-9 * rows.per_row(np.maximum, sizes))
        cost = np.where(steered, 0.0, -model.profit)
        self._problem = Problem(
            cost / (1e-3 * np.abs(cost).max() or 1.0),
            rows.with_values(rows.values / scale[rows.owners]),
            model.row_lower[shared] / scale,
            model.row_upper[shared] / scale,
            model.lower,
            model.upper,
            model.integer & ~steered,
        )
        named = np.flatnonzero(shared) < len(model.row_names)
        typical = rows.per_row(np.add, sizes) / rows.lengths
        self._penalties = np.where(named, 1.0, _HELPER_PENALTY) * scale / typical

    def place(
        self, plan: Floats, lower: Floats, upper: Floats, budget: Budget
    ) -> tuple[Floats, bool]:
        """The followers at their best or else where they break least, and if there is no best."""
        low, high = np.where(self._steered, plan, lower), np.where(self._steered, plan, upper)
        values, verdict = self._solve(self._best, low, high, budget)
        if values is None:
            values, _ = self._solve(self._least_broken, low, high, budget)
        values = plan if values is None else values[: len(plan)]
        whole = np.where(self._model.integer, np.rint(values), values)
        return np.clip(whole, low, high) + 0.0, "Unbounded" in verdict

    @staticmethod
    def _solve(highs: Any, low: Floats, high: Floats, budget: Budget) -> tuple[Floats | None, str]:
        highs.changeColsBounds(len(low), np.arange(len(low), dtype=np.int32), low, high)
        highs.setOptionValue("time_limit", highs.getRunTime() + budget.remaining + 1)
        highs.run()
        verdict: str = highs.getModelStatus().name
        return np.array(highs.getSolution().col_value) if verdict == "kOptimal" else None, verdict

    @cached_property
    def _best(self) -> Any:
        return _loaded(self._problem)

    @cached_property
    def _least_broken(self) -> Any:
        """Each row gets one column for its excess and one for its shortfall."""
        problem, rows = self._problem, self._problem.rows
        each, extra = np.arange(len(rows)), 2 * len(rows)
        owners = np.concatenate([rows.owners, each, each])
        columns = np.concatenate([rows.columns, rows.width + np.arange(extra)])
        values = np.concatenate([rows.values, np.repeat([1.0, -1.0], len(rows))])
        order = np.argsort(owners, kind="stable")
        shape = len(rows), rows.width + extra
        elastic = replace(
            problem,
            cost=np.concatenate([np.zeros(rows.width), self._penalties, self._penalties]),
            rows=Rows.from_entries(owners[order], columns[order], values[order], shape),
            lower=np.pad(problem.lower, (0, extra)),
            upper=np.pad(problem.upper, (0, extra), constant_values=np.inf),
            integer=np.pad(problem.integer, (0, extra)),
        )
        return _loaded(elastic)


def _loaded(problem: Problem) -> Any:
    from xlbip.solvers.highs import load

    highs = load(problem)
    highs.setOptionValue("mip_rel_gap", 0.0)
    return highs
