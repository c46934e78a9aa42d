"""The plan with the best gain per change, by Dinkelbach's algorithm (1967).

To maximise G/W, maximise G - rW at the best ratio r so far. A positive maximum gives a better
ratio; a maximum of 0 proves r. From r = 0 the first solve also tells whether any plan gains, so
"G > 0" never needs a constraint row or a tolerance of its own.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from xlbip.methods.baseline import Baseline
from xlbip.model.model import Model
from xlbip.model.results import Status
from xlbip.model.rows import Floats
from xlbip.model.wording import counted, figure
from xlbip.solvers.solver import Solution, Solver

# Only for data that are not decimals: ratios, and weights, that are this close count as equal.
_RELATIVE_TIE = 1e-11
_WEIGHT_TIE = 1e-4


@dataclass(frozen=True)
class BestRatio:
    """`status` is "no_plan" where nothing gains. `bound` limits the ratio where it is unproved."""

    status: Status
    plan: Floats | None
    iterations: int
    bound: float | None = None


def best_ratio(
    baseline: Baseline, allowed: Model, least_changes: int, solver: Solver, max_iterations: int
) -> BestRatio:
    """Search `allowed`: the baseline's model, held to `least_changes` changes or more."""
    lightest = float(np.sort(baseline.weights[baseline.model.binary])[:least_changes].sum())
    best: Floats | None = None
    bound = np.inf
    for iteration in range(1, max_iterations + 1):
        ratio = 0.0 if best is None else _ratio(baseline, best)
        solver.budget.report(f"Iteration {iteration}{_so_far(baseline, best)}")
        (status, plan, _), surplus = _step(baseline, allowed, best, solver)
        if status == "unbounded":
            return BestRatio("unbounded", None, iteration)
        bound = min(bound, ratio + max(surplus, 0.0) / lightest)
        improved = plan is not None and compare(baseline, plan, best) > 0
        if improved:
            best = plan
        if status in ("feasible", "unknown"):
            break
        if not improved:
            if best is None:
                return BestRatio("no_plan", None, iteration)
            best, settled = _least_disruptive(baseline, allowed, best, lightest, solver)
            if settled:
                return BestRatio("optimal", best, iteration)
            bound = ratio
            break
    known = float(bound) if np.isfinite(bound) else None
    return BestRatio("unknown" if best is None else "feasible", best, iteration, known)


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


def _step(
    baseline: Baseline, allowed: Model, best: Floats | None, solver: Solver
) -> tuple[Solution, float]:
    """Maximise G - rW at the ratio of `best`. Also gives an upper limit on that maximum."""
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
    solution = solver.solve(allowed.maximizing(profit))
    top = np.inf if solution.bound is None else solution.bound
    if solution.status == "optimal" and solution.plan is not None:
        top = float(profit @ solution.plan)
    return solution, scale * (top - float(profit @ baseline.plan))


def _least_disruptive(
    baseline: Baseline, allowed: Model, best: Floats, lightest: float, solver: Solver
) -> tuple[Floats, bool]:
    """Among equal ratios take the least weight, then the fewest changes. False if cut short."""
    weights = baseline.weights[baseline.model.binary]
    step = baseline.weight_unit or _WEIGHT_TIE * float(weights.min())
    for by_weight in (True, False) if np.ptp(weights) else (True,):
        while True:
            weight = baseline.weighted_changes(best)
            if by_weight and weight - step / 2 < lightest:
                break
            if by_weight:
                lighter = baseline.limiting(allowed, most=weight - step, weighted=True)
            else:
                lighter = baseline.limiting(allowed, most=weight + step / 2, weighted=True)
                lighter = baseline.limiting(lighter, most=baseline.changes(best) - 1)
            (status, plan, _), _ = _step(baseline, lighter, best, solver)
            if plan is not None and compare(baseline, plan, best) >= 0:
                best = plan
            elif status in ("optimal", "infeasible"):
                break
            else:
                return best, False
    return best, True


def _so_far(baseline: Baseline, best: Floats | None) -> str:
    if best is None:
        return ""
    changes = counted(baseline.changes(best), "change")
    return f": best so far gains {figure(baseline.gain(best))} with {changes}"
