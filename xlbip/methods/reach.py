"""How far the current plan can be improved: the optimum, the slider's end and the score's scale."""

from dataclasses import dataclass

from xlbip.methods.aims import most_gain
from xlbip.methods.baseline import Baseline, NoBaselineError, closing_notes, establish
from xlbip.model.model import Model
from xlbip.model.results import Result, tidy
from xlbip.model.rows import Floats
from xlbip.solvers.solver import Solver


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
        return Reach(status=error.status, warnings=closing_notes(model, error.status, solver))
    now = tidy(model.value(baseline.plan))
    status, optimum, bound = most_gain(baseline, model, solver)
    if status == "infeasible":
        return Reach(
            status="already_optimal",
            current_objective=now,
            best_objective=now,
            slider_max=0,
            warnings=solver.warnings(status),
        )
    if optimum is None:
        notes = closing_notes(model, status, solver)
        return Reach(status=status, current_objective=now, bound=bound, warnings=notes)
    factor = (
        normalization(baseline, baseline.gain(optimum), solver) if status == "optimal" else None
    )
    return Reach(
        status=status,
        current_objective=now,
        best_objective=tidy(model.value(optimum)),
        slider_max=baseline.changes(optimum),
        normalization=factor,
        bound=bound,
        warnings=solver.warnings(status if factor else "feasible"),
    )


def normalization(baseline: Baseline, best_gain: float, solver: Solver) -> float | None:
    """The score's factor; None if the search for it is cut short."""
    solver.budget.report("Looking for the most changes that still gain")
    model = baseline.model
    # With no step to go by, a gain counts once it stands clear of the solver's tolerances.
    noise = model.resolution_at(baseline.plan)
    least = model.objective_unit or min(best_gain, max(1e-4 * best_gain, noise))
    improving = model.with_row(model.profit, lower=float(model.profit @ baseline.plan) + least)
    status, plan, _ = solver.solve(improving.maximizing(baseline.burden))
    if status != "optimal" or plan is None:
        return None
    return tidy(baseline.weighted_changes(plan) / best_gain)
