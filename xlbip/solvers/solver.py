"""Solve a model with the chosen solver, and believe only what checks out."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlbip.model.errors import XlbipError
from xlbip.model.feasibility import is_feasible, row_excess
from xlbip.model.model import Model
from xlbip.model.results import Status
from xlbip.model.rows import Floats
from xlbip.solvers.budget import Budget
from xlbip.solvers.problem import Answer, Problem, Verdict, reduce

_MOST_BRANCHES = 400
_LARGEST_COST_FOR_CUTOFF = 1e7


class Solution(NamedTuple):
    """`plan` obeys the model. `bound` limits the objective where the plan is not proved best."""

    status: Verdict
    plan: Floats | None = None
    bound: float | None = None


class _Request(NamedTuple):
    least_profit: float = -math.inf
    light: bool = False
    nodes: int | None = None


def least_profit(model: Model, objective: float) -> float:
    """The smallest `model.profit @ x` that beats an objective by more than noise."""
    profit = model.sign * (objective - model.constant)
    if unit := model.objective_unit:
        return (math.floor(profit / unit + 1e-3) + 1) * unit
    return profit + 1e-12 * (abs(profit) + float(np.abs(model.profit).max()))


class Solver:
    """The solver of one action. It counts its calls and keeps notes for the report."""

    def __init__(self, name: str = "cbc", budget: Budget | None = None) -> None:
        self.budget = budget or Budget()
        self.notes: list[str] = []
        self.solves = 0
        self.name = name.strip().lower()
        if self.name not in ("cbc", "highs"):
            from xlbip.solvers.pulp_adapter import installed_name

            self.name = installed_name(name.strip())

    def solve(
        self,
        model: Model,
        *,
        better_than: float | None = None,
        light: bool = False,
        nodes: int | None = None,
    ) -> Solution:
        """The optimum. With `better_than`, "infeasible" means that no objective beats that.

        `light` suits problems that are probably quick; `nodes` gives up early, as "feasible" or
        "unknown".
        """
        self.solves += 1
        lower, upper = model.tight_bounds
        could_run_away = np.isinf(np.where(model.profit > 0, upper, lower)[model.profit != 0]).any()
        least = -math.inf if better_than is None else least_profit(model, better_than)
        request = _Request(-math.inf if could_run_away else least, light, nodes)
        status, plan, bound = self._solve_checked(model, request)
        if status in ("infeasible", "unbounded"):
            if not could_run_away:
                return Solution("infeasible")
            # Solvers confuse these two; without an objective there is no doubt.
            anything = self._solve_checked(model.maximizing(np.zeros(model.width)), _Request())
            return Solution(anything.status if anything.plan is None else "unbounded")
        if plan is not None and model.profit @ plan < least - model.objective_unit / 2:
            return (
                Solution("infeasible") if status == "optimal" else Solution("unknown", None, bound)
            )
        return Solution(status, plan, bound)

    def warnings(self, status: Status) -> tuple[str, ...]:
        """What a result with this status should tell about the solver."""
        cut_short = status in ("feasible", "unknown")
        return (*self.notes, self.budget.stop_reason) if cut_short else tuple(self.notes)

    def _solve_checked(self, model: Model, request: _Request) -> Solution:
        """Where a plan leans on the solver's tolerances, branch on the column that lets it."""
        best: Floats | None = None
        waiting = [model]
        for _ in range(_MOST_BRANCHES):
            part = waiting.pop()
            status, claimed, bound = self._ask(part, request)
            if status == "unbounded":
                return Solution("unbounded")
            plan = None if claimed is None else self._cleaned(part, claimed)
            if plan is not None and (best is None or model.gain(plan, best) > 0):
                best = plan
            if status in ("feasible", "unknown"):
                bound = bound if part is model else None
                return Solution("unknown" if best is None else "feasible", best, bound)
            if claimed is not None and (best is None or _promises_more(part, claimed, best)):
                waiting += _branches(part, claimed, self.name)
            if not waiting:
                return Solution("infeasible") if best is None else Solution("optimal", best)
        if best is not None:
            return Solution("feasible", best)
        raise _unusable(self.name)

    def _ask(self, model: Model, request: _Request) -> Solution:
        """The solver's claim, unchecked, in the model's own terms."""
        reduction = reduce(model)
        if reduction is None:
            return Solution("infeasible")
        if reduction.runs_away:
            return Solution("unbounded")
        if not reduction.free.any():
            return Solution("optimal", reduction.settled)
        if self.budget.spent:
            return Solution("unknown")
        problem = replace(reduction.problem, light=request.light, nodes=request.nodes)
        # Solvers compare with a cutoff too coarsely when coefficients are huge.
        precise = np.abs(problem.cost).max() <= _LARGEST_COST_FOR_CUTOFF
        if request.least_profit > -math.inf and problem.integer.any() and precise:
            problem = replace(problem, cutoff=reduction.cutoff(model, request.least_profit))
        verdict, values, bound = self._run(problem)
        bound = None if bound is None else min(bound, problem.cutoff)
        if values is not None and not _nearly_feasible(reduction.problem, values):
            if verdict == "optimal":
                raise _unusable(self.name)
            verdict, values = "unknown", None
        return Solution(
            verdict,
            None if values is None else reduction.plan(values),
            None if bound is None else reduction.objective(model, bound),
        )

    def _run(self, problem: Problem) -> Answer:
        if self.name == "cbc":
            if answer := self._try_cbc(problem):
                return answer
        elif self.name != "highs":
            from xlbip.solvers import pulp_adapter

            return pulp_adapter.run(self.name, problem, self.budget)
        from xlbip.solvers import highs

        return highs.run(problem, self.budget)

    def _try_cbc(self, problem: Problem) -> Answer | None:
        """None, with a note for the report, where HiGHS has to stand in."""
        from xlbip.solvers import cbc

        if problem.resolution > cbc.FINEST_RESOLUTION:
            self._note(
                "Some numbers have more digits than CBC tells apart, so HiGHS solved those steps."
            )
            return None
        try:
            answer = cbc.run(problem, self.budget)
        except cbc.CannotStartError as error:
            self._note(f"CBC could not start ({error}), so HiGHS solved the model.")
            self.name = "highs"
            return None
        values = answer.values if answer.verdict == "optimal" else None
        if values is not None and not _nearly_feasible(problem, values):
            self._note("CBC returned a plan that breaks the model, so HiGHS solved that step.")
            return None
        return answer

    def _note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)

    def _cleaned(self, model: Model, claimed: Floats) -> Floats | None:
        """The claimed plan with whole numbers made whole, if it then obeys the model."""
        rounded = np.where(model.integer, np.rint(claimed), claimed)
        plan: Floats = np.clip(rounded, *model.tight_bounds)
        undisturbed = (plan == claimed)[model.integer].all() or model.integer.all()
        usable = plan + 0.0 if undisturbed and is_feasible(model, plan) else None
        # A formula such as IF(B2>=5,...) tells 4.9999999997 from 5, though a MIP solver does not.
        has_tests = model.integer[model.variables :].any()
        if model.integer.all() or (usable is not None and not has_tests):
            return usable
        # The continuous cells were placed for the unrounded values: place them again.
        placed = Solver("highs")._ask(model.fixing(model.integer, plan), _Request()).plan
        if placed is None:
            return usable
        placed = np.clip(placed, *model.tight_bounds)
        return placed + 0.0 if is_feasible(model, placed) else usable


def _nearly_feasible(problem: Problem, values: Floats) -> bool:
    """Whether the values are off by tolerances at most, as opposed to being nonsense."""
    if not np.isfinite(values).all():
        return False
    rows, sizes = problem.rows, 1 + np.abs(values)
    totals = rows @ values
    slack = 1e-3 * (rows.with_values(np.abs(rows.values)) @ sizes)
    return bool(
        (np.abs(totals - np.clip(totals, problem.row_lower, problem.row_upper)) <= slack).all()
        and (np.abs(values - np.clip(values, problem.lower, problem.upper)) <= 1e-3 * sizes).all()
        and (np.abs(values - np.rint(values))[problem.integer] <= 1e-3).all()
    )


def _promises_more(model: Model, claimed: Floats, best: Floats) -> bool:
    """Whether the solver's optimum leaves room for a plan better than `best`."""
    room = float(model.profit @ (claimed - best))
    noise = 1e-9 * float(np.abs(model.profit) @ np.abs(best) + np.abs(model.profit).max())
    return room > (0.5 * model.objective_unit or noise)


def _branches(model: Model, claimed: Floats, solver: str) -> list[Model]:
    """Split the model at the whole-number column whose rounding matters most."""
    lower, upper = model.tight_bounds
    rows, rounded = model.rows, np.where(model.integer, np.rint(claimed), claimed)
    broken = row_excess(model, rounded) != 0
    reach = np.zeros(model.width)
    blamed = broken[rows.owners] if broken.any() else np.ones(len(rows.values), bool)
    np.maximum.at(reach, rows.columns[blamed], np.abs(rows.values[blamed]))
    score = (model.integer & (lower < upper)) * reach * (np.abs(claimed - rounded) + 1e-15)
    if not score.any():
        raise _unusable(solver)
    j = int(score.argmax())
    at = float(np.clip(rounded[j], lower[j], upper[j]))
    here = np.arange(model.width) == j
    return [
        replace(model, lower=np.where(here, low, lower), upper=np.where(here, high, upper))
        for low, high in ((lower[j], at - 1), (at + 1, upper[j]), (at, at))
        if low <= high
    ]


def _unusable(solver: str) -> XlbipError:
    other = "cbc" if solver == "highs" else "highs"
    return XlbipError(
        "solver_failed",
        f"The solver {solver} returned a plan that breaks the model, so it was not used. Try the "
        f"solver {other}, or choose units that bring the model's numbers closer in size.",
    )
