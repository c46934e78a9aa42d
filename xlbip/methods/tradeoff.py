"""Every slider position, and the frontier of objective against number of changes."""

import os
from dataclasses import dataclass, replace

import numpy as np

from xlbip.methods.aims import most_gain
from xlbip.methods.baseline import Baseline, NoBaselineError, closing_notes
from xlbip.methods.by_changes import ByChanges
from xlbip.methods.dinkelbach import BestRatio, best_ratio, compare
from xlbip.methods.limits import Limits
from xlbip.methods.workers import open_workers
from xlbip.model.errors import XlbipError
from xlbip.model.model import Model
from xlbip.model.results import Result, Status, plan_values, tidy
from xlbip.model.rows import Floats
from xlbip.solvers.solver import Solver

_MOST_WORKERS = 8


@dataclass(frozen=True)
class SliderPosition:
    min_changes: int
    objective: float
    changes: int
    weighted_changes: float
    ratio: float
    proved: bool
    #: No plan has a higher ratio than this. Given where the plan is not proved best.
    bound: float | None
    plan: tuple[float, ...]


@dataclass(frozen=True)
class TradeoffPoint:
    changes: int
    objective: float
    plan: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class Tradeoff(Result):
    current_objective: float | None = None
    best_objective: float | None = None
    slider_max: int | None = None
    #: What turns a ratio into a score. Only the action works it out.
    normalization: float | None = None
    slider: tuple[SliderPosition, ...] = ()
    frontier: tuple[TradeoffPoint, ...] = ()
    solves: int = 0
    #: No plan has a better objective than this. Given where the search was cut short.
    bound: float | None = None


def tradeoff(
    model: Model,
    current: Floats,
    weights: Floats,
    limits: Limits,
    solver: Solver,
    only: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Tradeoff:
    """`only` is "slider" or "frontier". By default the work is spread over the cores here."""
    if only not in (None, "slider", "frontier"):
        raise XlbipError(
            "bad_input", f"'{only}' is no part of a trade-off. Use slider or frontier."
        )
    try:
        baseline = limits.baseline(model, current, weights, solver)
    except NoBaselineError as error:
        return Tradeoff(status=error.status, warnings=closing_notes(model, error.status, solver))
    allowed, now = limits.allowed(baseline), tidy(model.value(baseline.plan))
    start = (_point(baseline, baseline.plan),) if only != "slider" else ()
    with solver.budget.share(0.5):  # an optimum that takes for ever must not cost the whole curve
        verdict, optimum, bound = most_gain(baseline, allowed, solver)
    status: Status = verdict
    result = Tradeoff(status=status, current_objective=now, frontier=start, bound=bound)
    if verdict == "infeasible":
        status = "no_plan" if limits.restrictive else "already_optimal"
        result = replace(result, best_objective=now, slider_max=0)
    elif optimum is not None:
        top = baseline.changes(optimum)
        ceiling = baseline.gain(optimum)
        if verdict != "optimal":
            ceiling = np.inf if bound is None else model.sign * (bound - now)
        table = ByChanges(baseline, allowed, only != "slider", only != "frontier")
        table.for_slider &= baseline.equal_weights
        table.add(optimum)
        if table.for_frontier or table.for_slider:
            pair = max(int(np.gcd.reduce(baseline.paired_flips.astype(np.int64))), 1)
            table.open = dict.fromkeys(range(pair, top, pair), ceiling)
            if workers is None and scheduler is None and solver.name in ("cbc", "highs"):
                workers = min(os.cpu_count() or 1, _MOST_WORKERS)
            with open_workers(solver, workers, scheduler) as pool:
                table.fill(pool)
        if verdict != "optimal":
            table.open[top] = ceiling
            top = min(table.gains, key=lambda count: (-table.gains[count], count))
            optimum = table.plans[top]
        slider = [] if only == "frontier" else _slider(table, top, limits, solver)
        proved = not table.open and all(found.status == "optimal" for found in slider)
        status = "optimal" if proved and verdict == "optimal" else "feasible"
        result = replace(
            result,
            best_objective=tidy(model.value(optimum)),
            slider_max=top,
            slider=_positions(baseline, slider, ceiling),
            frontier=(*start, *_frontier(table)) if start else (),
            bound=tidy(now + model.sign * ceiling) if not proved and ceiling < np.inf else None,
        )
    return replace(
        result, status=status, solves=solver.solves, warnings=closing_notes(model, status, solver)
    )


def _slider(table: ByChanges, top: int, limits: Limits, solver: Solver) -> list[BestRatio]:
    """The answer for each minimum from 1 to `top`."""
    baseline = table.baseline
    answers: list[BestRatio] = []
    if table.for_slider:
        best, weight = None, float(baseline.weights.max())
        doubt = max((table.open[k] / (k * weight) for k in table.open if k > top), default=0.0)
        for count in range(top, 0, -1):
            if count in table.plans and compare(baseline, table.plans[count], best) >= 0:
                best = table.plans[count]
            doubt = max(doubt, table.open.get(count, 0.0) / (count * weight))
            sure = best is not None and doubt < baseline.gain(best) / baseline.weighted_changes(
                best
            )
            answers.append(BestRatio("optimal" if sure else "feasible", best, 0, doubt))
        return answers[::-1]
    while (least := len(answers) + 1) <= top:
        known = [plan for count, plan in table.plans.items() if count >= least]
        region = baseline.limiting(table.allowed, least)
        found = best_ratio(baseline, region, least, solver, limits.max_iterations, known)
        assert found.plan is not None  # the optimum is among the known plans
        # One answer serves every position up to its own number of changes.
        answers += [found] * (min(baseline.changes(found.plan), top) - least + 1)
    return answers


def _positions(
    baseline: Baseline, answers: list[BestRatio], ceiling: float
) -> tuple[SliderPosition, ...]:
    positions = []
    lightest = np.cumsum(np.sort(baseline.weights[baseline.model.binary]))
    for least, found in enumerate(answers, 1):
        assert found.plan is not None
        point, weight = _point(baseline, found.plan), baseline.weighted_changes(found.plan)
        bound = min(found.bound or np.inf, ceiling / lightest[least - 1])
        positions.append(
            SliderPosition(
                min_changes=least,
                objective=point.objective,
                changes=point.changes,
                weighted_changes=tidy(weight),
                ratio=tidy(baseline.gain(found.plan) / weight),
                proved=found.status == "optimal",
                bound=float(bound) if found.status != "optimal" and bound < np.inf else None,
                plan=point.plan,
            )
        )
    return tuple(positions)


def _frontier(table: ByChanges) -> list[TradeoffPoint]:
    baseline, points = table.baseline, []
    last = baseline.plan
    for _, plan in sorted(table.plans.items()):
        if baseline.model.gain(plan, last) > 0:
            points.append(_point(baseline, plan))
            last = plan
    return points


def _point(baseline: Baseline, plan: Floats) -> TradeoffPoint:
    model = baseline.model
    return TradeoffPoint(baseline.changes(plan), tidy(model.value(plan)), plan_values(model, plan))
