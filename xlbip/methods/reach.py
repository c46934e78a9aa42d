"""How far the current plan can be improved: the optimum, the slider's end and the score's scale."""

from dataclasses import dataclass

import numpy as np

from xlbip.methods.baseline import Baseline, NoBaselineError, establish
from xlbip.model.model import Model
from xlbip.model.results import Result, Status, tidy
from xlbip.model.rows import Floats
from xlbip.solvers.solver import Solution, Solver


@dataclass(frozen=True, kw_only=True)
class Reach(Result):
    current_objective: float | None = None
    best_objective: float | None = None
    #: The fewest changes with which the best objective can be reached.
    slider_max: int | None = None
    #: The largest weighted changes of any improving plan, over the largest gain.
    normalization: float | None = None
    #: No plan has a better objective than this. Given where the best is not proved.
    bound: float | None = None


def find_reach(model: Model, current: Floats, weights: Floats, solver: Solver) -> Reach:
    try:
        baseline = establish(model, current, weights, solver)
    except NoBaselineError as error:
        return Reach(status=error.status, warnings=solver.warnings(error.status))
    now = tidy(model.value(baseline.plan))
    solver.budget.report("Looking for the optimum")
    status, optimum, bound = solver.solve(model)
    if optimum is None or baseline.gain(optimum) <= 0:
        ending: Status = "unbounded" if status == "unbounded" else "unknown"
        if status != "optimal":
            notes = solver.warnings(ending)
            return Reach(status=ending, current_objective=now, bound=bound, warnings=notes)
        return Reach(
            status="already_optimal",
            current_objective=now,
            best_objective=now,
            slider_max=0,
            warnings=solver.warnings(status),
        )

    gain = baseline.gain(optimum)
    solver.budget.report("Looking for the fewest changes that reach the optimum")
    nearest = solver.solve(baseline.gaining(model, gain).maximizing(-baseline.paired_flips))
    solver.budget.report("Looking for the most changes that still gain")
    widest = _widest_improvement(baseline, gain, solver)
    factor = None
    if status == widest.status == "optimal" and widest.plan is not None:
        factor = tidy(baseline.weighted_changes(widest.plan) / gain)
    proved = status == nearest.status == "optimal"
    return Reach(
        status="optimal" if proved else "feasible",
        warnings=solver.warnings("optimal" if proved and factor else "feasible"),
        current_objective=now,
        best_objective=tidy(model.value(optimum)),
        slider_max=min(baseline.changes(x) for x in (optimum, nearest.plan) if x is not None),
        normalization=factor,
        bound=bound,
    )


def _widest_improvement(baseline: Baseline, best_gain: float, solver: Solver) -> Solution:
    model = baseline.model
    # With no step to go by, a gain counts once it stands clear of the solver's tolerances.
    noise = 1e-9 * float(np.abs(model.profit) @ np.abs(baseline.plan))
    least = model.objective_unit or min(best_gain, max(1e-4 * best_gain, noise))
    improving = baseline.gaining(model, least)
    return solver.solve(improving.maximizing(baseline.weights * baseline.flips))
