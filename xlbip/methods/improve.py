"""Improve the current plan within the planner's limits, and describe the outcome."""

from dataclasses import dataclass, replace

import numpy as np

from xlbip.methods.baseline import Baseline, NoBaselineError, establish
from xlbip.methods.dinkelbach import BestRatio, best_ratio
from xlbip.model.changes import Change, changed_cells
from xlbip.model.errors import XlbipError
from xlbip.model.model import Model
from xlbip.model.results import Result, plan_values, tidy
from xlbip.model.rows import Floats, Mask
from xlbip.model.wording import counted
from xlbip.solvers.solver import Solver

DEFAULT_ITERATIONS = 100


@dataclass(frozen=True, kw_only=True)
class Improvement(Result):
    current_objective: float | None = None
    objective: float | None = None
    improvement: float | None = None
    changes: int | None = None
    weighted_changes: float | None = None
    ratio: float | None = None
    #: The ratio times the normalisation factor, once Initialize has found that.
    score: float | None = None
    iterations: int = 0
    plan: tuple[float, ...] | None = None
    changed: tuple[Change, ...] = ()
    #: No plan has a higher ratio than this. Given where the plan is not proved best.
    bound: float | None = None


@dataclass(frozen=True, eq=False)
class Limits:
    """What the planner allows."""

    min_changes: int = 1
    max_changes: int | None = None
    #: The columns that must stay as they are.
    keep: Mask | None = None
    max_iterations: int = DEFAULT_ITERATIONS

    def __post_init__(self) -> None:
        for what, count, least in (
            ("minimum number of changes", self.min_changes, 0),
            ("maximum number of changes", self.max_changes, 0),
            ("iteration limit", self.max_iterations, 1),
        ):
            if count is not None and not (isinstance(count, int | np.integer) and count >= least):
                raise XlbipError(
                    "bad_input", f"The {what} is {count!r}. Give a whole number, {least} or more."
                )
        if self.max_changes is not None and self.min_changes > max(self.max_changes, 1):
            raise XlbipError(
                "bad_input",
                f"The minimum of {self.min_changes} changes is above the maximum of "
                f"{self.max_changes}. Lower the minimum or raise the maximum.",
            )

    @property
    def least(self) -> int:
        """A plan with no change gains nothing, so a minimum of 0 is the same as 1."""
        return max(self.min_changes, 1)

    @property
    def restrictive(self) -> bool:
        return self.least > 1 or self.max_changes is not None or self.keep is not None


def improve(
    model: Model, current: Floats, weights: Floats, limits: Limits, solver: Solver
) -> Improvement:
    """`current` and `weights` are by column, as `checked_plan` and `checked_weights` give them."""
    if limits.keep is not None:
        # A kept cell that is not binary stays at what it holds, in the current plan as well.
        resting = np.where(model.integer, np.rint(model.start), model.start)
        model = model.fixing(limits.keep & ~model.binary, resting)
    try:
        baseline = establish(model, current, weights, solver)
    except NoBaselineError as error:
        return Improvement(status=error.status, warnings=solver.warnings(error.status))

    allowed = model if limits.keep is None else model.fixing(limits.keep, baseline.plan)
    most = np.inf if limits.max_changes is None else limits.max_changes
    allowed = baseline.limiting(allowed, limits.least, most)
    found = best_ratio(baseline, allowed, limits.least, solver, limits.max_iterations)
    if found.status == "no_plan" and (not limits.restrictive or _is_optimal(baseline, solver)):
        found = replace(found, status="already_optimal", plan=baseline.plan)
    notes = solver.warnings(found.status)
    if found.status == "feasible" and found.iterations == limits.max_iterations:
        limit = counted(limits.max_iterations, "iteration")
        advice = f"The limit of {limit} was reached. Raise it to finish the search."
        notes = notes if solver.budget.spent else (*solver.notes, advice)
    return describe(baseline, found, notes)


def describe(baseline: Baseline, found: BestRatio, notes: tuple[str, ...]) -> Improvement:
    model, plan = baseline.model, found.plan
    result = Improvement(
        status=found.status,
        current_objective=tidy(model.value(baseline.plan)),
        iterations=found.iterations,
        bound=found.bound,
        warnings=notes,
    )
    if plan is None:
        return result
    gain, weight = baseline.gain(plan), baseline.weighted_changes(plan)
    return replace(
        result,
        objective=tidy(model.value(plan)),
        improvement=tidy(gain),
        changes=baseline.changes(plan),
        weighted_changes=tidy(weight),
        ratio=tidy(gain / weight) if weight else 0.0,
        plan=plan_values(model, plan),
        changed=changed_cells(model, baseline.plan, plan),
    )


def _is_optimal(baseline: Baseline, solver: Solver) -> bool:
    status, plan, _ = solver.solve(baseline.model)
    return status == "optimal" and plan is not None and baseline.gain(plan) <= 0
