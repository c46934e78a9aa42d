"""The LP relaxation: a bound on the objective, other places to start, and cells not worth moving."""

import numpy as np

from xlbip.model.model import Model
from xlbip.model.rows import Floats
from xlbip.solvers.budget import Budget
from xlbip.solvers.problem import Verdict, reduce

# Well above the LP solver's tolerances, relative to the size of the objective's terms.
_MARGIN = 1e-9


class Relaxation:
    """Its "unbounded" may also mean infeasible. Only "optimal" comes with a plan and a bound."""

    def __init__(self, model: Model, budget: Budget) -> None:
        self._model = model
        self.plan: Floats | None = None
        #: What each column costs the objective per unit that it moves away from `plan`.
        self.prices = np.zeros(model.width)
        self.verdict = self._solve(budget)

    def _solve(self, budget: Budget) -> Verdict:
        from xlbip.solvers.highs import load

        reduction = reduce(self._model)
        if reduction is None:
            return "infeasible"
        self._reduction = reduction
        if reduction.runs_away:
            return "unbounded"
        if not reduction.free.any():
            self.plan = reduction.settled
            return "optimal"
        self._highs = load(reduction.problem, relaxed=True)
        self.plan = self._run(budget)
        if self.plan is None:
            return "unbounded" if "Unbounded" in self._highs.getModelStatus().name else "unknown"
        duals = np.array(self._highs.getSolution().col_dual)
        self.prices[reduction.free] = np.abs(duals * reduction.cost_scale)
        return "optimal"

    def _run(self, budget: Budget) -> Floats | None:
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + budget.remaining)
        self._highs.run()
        if self._highs.getModelStatus().name != "kOptimal":
            return None
        return self._reduction.plan(np.array(self._highs.getSolution().col_value))

    @property
    def bound(self) -> float | None:
        return None if self.plan is None else self._model.value(self.plan)

    def room(self, plan: Floats) -> float:
        """What a plan that beats `plan` can lose against the bound; negative if there is none."""
        if self.plan is None:
            return np.inf
        profit, unit = self._model.profit, self._model.objective_unit
        gap = float(profit @ (self.plan - plan))
        size = float(np.abs(profit) @ (np.abs(self.plan) + np.abs(plan)))
        if not profit.any() or (not unit and gap <= 1e-3 * _MARGIN * size):
            return -1.0
        return gap - unit + min(_MARGIN * size + 1e-6 * unit, unit / 2 or np.inf)

    def rounded(self, random: np.random.Generator, shake: float, budget: Budget) -> Floats | None:
        """The optimum for costs that are each off by about the fraction `shake`, rounded."""
        plan, problem = self.plan, None if self.plan is None else self._reduction.problem
        if shake and problem is not None and (count := len(problem.cost)):
            costs = problem.cost * random.normal(1.0, shake, count)
            self._highs.changeColsCost(count, np.arange(count, dtype=np.int32), costs)
            plan = self._run(budget)
        return None if plan is None else np.where(self._model.integer, np.rint(plan), plan)
