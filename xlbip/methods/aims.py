"""The two other things that planners ask for: the most gain, and the fewest changes to a target."""

from xlbip.methods.baseline import Baseline
from xlbip.methods.pruning import at_least, best_above
from xlbip.model.model import Model
from xlbip.solvers.solver import Solution, Solver


def most_gain(baseline: Baseline, allowed: Model, solver: Solver) -> Solution:
    """The best objective, with the fewest changes that reach it. "infeasible" if nothing gains."""
    solver.budget.report("Looking for the most gain")
    best = best_above(allowed, None, solver)
    if best.plan is not None and baseline.gain(best.plan) <= 0:
        return Solution("infeasible" if best.status == "optimal" else "unknown", None, best.bound)
    if best.status != "optimal" or best.plan is None:
        return best
    solver.budget.report("Looking for the fewest changes that reach it")
    top = allowed.value(best.plan)
    fewer = at_least(allowed, top, solver).maximizing(-baseline.paired_flips)
    status, plan, _ = solver.solve(fewer, better_than=fewer.value(best.plan))
    if plan is not None and not allowed.integer.all():
        # The objective's row has a tolerance, of which the continuous cells may have made use.
        plan = solver.solve(allowed.fixing(allowed.binary, plan)).plan
    plan = best.plan if plan is None else plan
    proved = status in ("optimal", "infeasible")
    return Solution("optimal", plan) if proved else Solution("feasible", plan, top)


def reach_target(baseline: Baseline, allowed: Model, target: float, solver: Solver) -> Solution:
    """The fewest changes that reach the target, with the best objective that so many allow."""
    solver.budget.report("Looking for the fewest changes that reach the target")
    status, plan, _ = solver.solve(
        at_least(allowed, target, solver).maximizing(-baseline.paired_flips)
    )
    if status != "optimal" or plan is None:
        return Solution(status, plan)
    same_effort = baseline.limiting(allowed, most=baseline.changes(plan))
    status, better, _ = best_above(same_effort, allowed.value(plan), solver, [plan])
    if status == "unbounded":
        return Solution("unbounded")
    proved = status in ("optimal", "infeasible")
    return Solution("optimal" if proved else "feasible", plan if better is None else better)
