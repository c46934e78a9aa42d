"""Improve the current plan within the planner's limits, and describe the outcome."""

from dataclasses import dataclass, replace

from xlbip.methods import aims
from xlbip.methods.baseline import Baseline, NoBaselineError, closing_notes
from xlbip.methods.dinkelbach import BestRatio, best_ratio
from xlbip.methods.limits import Limits
from xlbip.methods.pruning import best_above
from xlbip.model.changes import Change, changed_cells
from xlbip.model.model import Model
from xlbip.model.results import Result, plan_values, tidy
from xlbip.model.rows import Floats
from xlbip.model.wording import counted
from xlbip.solvers.solver import Solver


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
    #: Where the plan is not proved best: a limit on the ratio, or for the most gain the objective.
    bound: float | None = None


def improve(
    model: Model, current: Floats, weights: Floats, limits: Limits, solver: Solver
) -> Improvement:
    """`current` and `weights` are by column, as `checked_plan` and `checked_weights` give them."""
    try:
        baseline = limits.baseline(model, current, weights, solver)
    except NoBaselineError as error:
        return Improvement(status=error.status, warnings=closing_notes(model, error.status, solver))

    if limits.target is not None and _is_reached(baseline, limits.target):
        return describe(baseline, BestRatio("optimal", baseline.plan, 0), solver.warnings("ok"))
    found = _search(baseline, limits, solver)
    no_gain = found.status == "no_plan" and limits.target is None
    if no_gain and (not limits.restrictive or _is_optimal(baseline, solver)):
        found = replace(found, status="already_optimal", plan=baseline.plan)
    notes = closing_notes(model, found.status, solver)
    if found.status == "feasible" and found.iterations == limits.max_iterations:
        limit = counted(limits.max_iterations, "iteration")
        advice = f"The limit of {limit} was reached. Raise it to finish the search."
        notes = notes if solver.budget.spent else (*solver.notes, advice)
    return describe(baseline, found, notes)


def _search(baseline: Baseline, limits: Limits, solver: Solver) -> BestRatio:
    allowed = baseline.limiting(limits.allowed(baseline), limits.least)
    if limits.target is not None:
        status, plan, bound = aims.reach_target(baseline, allowed, limits.target, solver)
    elif limits.most_gain:
        status, plan, bound = aims.most_gain(baseline, allowed, solver)
    else:
        return best_ratio(baseline, allowed, limits.least, solver, limits.max_iterations)
    return BestRatio("no_plan" if status == "infeasible" else status, plan, 0, bound)


def _is_reached(baseline: Baseline, target: float) -> bool:
    model = baseline.model
    return model.sign * (model.value(baseline.plan) - target) >= -1e-12 * abs(target)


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
    model = baseline.model
    status, plan, _ = best_above(model, model.value(baseline.plan), solver, [baseline.plan])
    return status in ("optimal", "infeasible") and (plan is None or baseline.gain(plan) <= 0)
