"""The plan with the best gain per change, by Dinkelbach's algorithm (1967).

To maximise G/W, maximise G - rW at the best ratio r so far. Whatever matches or beats the ratio
of that maximiser has a smaller W, so each iteration searches only lighter plans, and the last one
finds none. That settles ties as well. "G > 0" needs no constraint row: it is the cutoff at r = 0.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from xlbip.methods.baseline import Baseline
from xlbip.methods.pruning import best_above, first_plan
from xlbip.model.model import Model
from xlbip.model.results import Status
from xlbip.model.rows import Floats
from xlbip.model.wording import counted, figure
from xlbip.solvers.relaxation import relax
from xlbip.solvers.solver import Solver

# Only for data that are not decimals: ratios, and weights, that are this close count as equal.
_RELATIVE_TIE = 1e-11
_WEIGHT_TIE = 1e-4
_MOST_RELAXATIONS = 12


@dataclass(frozen=True)
class BestRatio:
    """`status` is "no_plan" where nothing gains. `bound` limits the ratio where it is unproved."""

    status: Status
    plan: Floats | None
    iterations: int
    bound: float | None = None


class _Step(NamedTuple):
    status: Status
    #: A plan at least as good as the one that set the ratio.
    plan: Floats | None
    #: No plan in the region searched has a larger G - rW.
    surplus: float


def best_ratio(
    baseline: Baseline,
    allowed: Model,
    least_changes: int,
    solver: Solver,
    max_iterations: int,
    known: Iterable[Floats] = (),
) -> BestRatio:
    """Search `allowed`: the baseline's model, held to `least_changes` changes or more.

    `known` plans lie within it, and give the search a start.
    """
    weights = baseline.weights[baseline.model.binary]
    lightest = float(np.sort(weights)[:least_changes].sum())
    step = baseline.weight_unit or _WEIGHT_TIE * float(weights.min())
    best, bound = _from_relaxation(baseline, allowed, lightest, solver)
    for start in known:
        best = start if compare(baseline, start, best) > 0 else best

    region = allowed
    for iteration in range(1, max_iterations + 1):
        solver.budget.report(f"Iteration {iteration}{_so_far(baseline, best)}")
        ratio = 0.0 if best is None else _ratio(baseline, best)
        status, plan, surplus = _step(baseline, region, best, solver, ties=region is not allowed)
        if status == "unbounded":
            return BestRatio("unbounded", None, iteration)
        bound = min(bound, ratio + max(surplus, 0.0) / lightest)
        best = best if plan is None else plan
        if status in ("feasible", "unknown"):
            break
        if best is None:
            return BestRatio("no_plan", None, iteration)
        if plan is not None and region is allowed and not baseline.weight_unit:
            continue  # "lighter" is inexact for such weights, so prove the ratio first
        weight = baseline.weighted_changes(best)
        if (plan is None and region is not allowed) or weight - step / 2 < lightest:
            best, settled = _fewest_changes(baseline, allowed, best, step, solver)
            if settled:
                return BestRatio("optimal", best, iteration)
            break
        region = baseline.limiting(allowed, most=weight - step, weighted=True)
    known_bound = float(bound) if np.isfinite(bound) else None
    return BestRatio("unknown" if best is None else "feasible", best, iteration, known_bound)


def compare(baseline: Baseline, plan: Floats, other: Floats | None) -> int:
    """1, 0 or -1 as `plan` has a higher, equal or lower ratio than `other` (None: ratio 0)."""
    if other is None:
        return int(np.sign(baseline.gain(plan)))
    if baseline.model.objective_unit and baseline.weight_unit:
        difference = _in_steps(baseline, plan) - _in_steps(baseline, other)
        return (difference > 0) - (difference < 0)
    mine, theirs = _ratio(baseline, plan), _ratio(baseline, other)
    return 0 if abs(mine - theirs) <= _RELATIVE_TIE * abs(theirs) else int(np.sign(mine - theirs))


def _ratio(baseline: Baseline, plan: Floats) -> float:
    return baseline.gain(plan) / baseline.weighted_changes(plan)


def _in_steps(baseline: Baseline, plan: Floats) -> Fraction:
    return Fraction(
        round(baseline.gain(plan) / baseline.model.objective_unit),
        round(baseline.weighted_changes(plan) / baseline.weight_unit),
    )


def _from_relaxation(
    baseline: Baseline, allowed: Model, lightest: float, solver: Solver
) -> tuple[Floats | None, float]:
    """A first plan near the LP relaxation's own best ratio, and that ratio as a bound."""
    profit, burden = baseline.model.profit, baseline.weights * baseline.flips
    ratio, bound = 0.0, np.inf
    for _ in range(_MOST_RELAXATIONS):
        model = allowed.maximizing(profit - ratio * burden)
        relaxation = relax(model, solver.budget)
        if relaxation is None or relaxation.top == -np.inf:
            return None, bound
        surplus = relaxation.top - float(model.profit @ baseline.plan)
        bound = min(bound, ratio + max(surplus, 0.0) / lightest)
        move = relaxation.point - baseline.plan
        reached = float(profit @ move) / float(burden @ move)
        if reached <= ratio * (1 + 1e-6):
            break
        ratio = reached
    if relaxation is None or not ratio:
        return None, bound
    plan = first_plan(model, relaxation, None, solver, [baseline.plan])
    return (plan if plan is not None and baseline.gain(plan) > 0 else None), bound


def _step(
    baseline: Baseline, region: Model, best: Floats | None, solver: Solver, *, ties: bool
) -> _Step:
    """Maximise G - rW at the ratio of `best`, among plans that beat it (`ties`: or match it)."""
    model, burden = baseline.model, baseline.weights * baseline.flips
    profit, scale = model.profit, 1.0
    if best is not None and model.objective_unit and baseline.weight_unit:
        # Whole-number coefficients let the solver discard whatever cannot gain a whole step.
        steps = _in_steps(baseline, best)
        profit = steps.denominator * np.rint(profit / model.objective_unit)
        profit -= steps.numerator * np.rint(burden / baseline.weight_unit)
        scale = model.objective_unit / steps.denominator
    elif best is not None:
        profit = profit - _ratio(baseline, best) * burden
    subproblem = region.maximizing(profit)
    level = float(profit @ baseline.plan)
    floor = level - subproblem.resolution_at(baseline.plan) * ties
    status, plan, top = best_above(subproblem, floor, solver, [baseline.plan], guess=best is None)
    if status in ("optimal", "infeasible"):
        top = level if plan is None else float(profit @ plan)
    wanted = plan is not None and compare(baseline, plan, best) >= (0 if ties else 1)
    return _Step(status, plan if wanted else None, np.inf if top is None else scale * (top - level))


def _fewest_changes(
    baseline: Baseline, allowed: Model, best: Floats, step: float, solver: Solver
) -> tuple[Floats, bool]:
    """Among plans of equal ratio and weight, the one with fewest changes. False if cut short."""
    while not baseline.equal_weights:
        most = baseline.weighted_changes(best) + step / 2
        region = baseline.limiting(allowed, most=most, weighted=True)
        region = baseline.limiting(region, most=baseline.changes(best) - 1)
        status, plan, _ = _step(baseline, region, best, solver, ties=True)
        if plan is None:
            return best, status in ("optimal", "infeasible")
        best = plan
    return best, True


def _so_far(baseline: Baseline, best: Floats | None) -> str:
    if best is None:
        return ""
    changes = counted(baseline.changes(best), "change")
    return f": best so far gains {figure(baseline.gain(best))} with {changes}"
