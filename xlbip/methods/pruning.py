"""Exact optima, sooner: the LP bound, a first plan from a small core, then what can still win."""

from collections.abc import Sequence

import numpy as np

from xlbip.model.feasibility import is_feasible
from xlbip.model.model import Model
from xlbip.model.rows import Floats
from xlbip.solvers.relaxation import Relaxation, relax
from xlbip.solvers.solver import Solution, Solver, least_profit

# A core is worth its own solve only if it is much smaller than the problem.
_SMALL_PROBLEM = 70
_CORE_EXTRA = 40
_PER_FRACTION = 3
_CORE_NODES = 2000


def best_above(
    model: Model,
    objective: float | None,
    solver: Solver,
    near: Sequence[Floats] = (),
    *,
    guess: bool = True,
) -> Solution:
    """As `solver.solve(model, better_than=objective)`. Good plans may resemble those in `near`.

    Without `guess` no first plan is sought, which suits an `objective` that is hard to beat.
    """
    relaxation = relax(model, solver.budget)
    if relaxation is None:
        return solver.solve(model, better_than=objective)
    best = None
    if guess and not _rules_out(relaxation, model, objective):
        best = first_plan(model, relaxation, objective, solver, near)
        objective = objective if best is None else model.value(best)
    if not _rules_out(relaxation, model, objective):
        rest = _contenders(relaxation, model, objective)
        status, plan, bound = solver.solve(rest, better_than=objective, light=True)
        best = best if plan is None else plan
        if status in ("feasible", "unknown"):
            # The solver's bound covers only the plans that beat `objective`.
            ends = [model.sign * (x - model.constant) for x in (bound, objective) if x is not None]
            top = relaxation.top if bound is None else min(relaxation.top, max(ends))
            bound = model.constant + model.sign * top
            return Solution("unknown" if best is None else "feasible", best, bound)
    return Solution("infeasible") if best is None else Solution("optimal", best)


def first_plan(
    model: Model,
    relaxation: Relaxation,
    objective: float | None,
    solver: Solver,
    near: Sequence[Floats],
) -> Floats | None:
    """A plan that beats `objective`, from the LP's point or the columns that are closest calls."""
    point = relaxation.point
    rounded = np.where(model.integer, np.rint(point), point) + 0.0
    fractional = np.abs(point - rounded) > 1e-9
    least = -np.inf if objective is None else least_profit(model, objective)
    if not fractional.any() and is_feasible(model, rounded):
        return rounded if model.profit @ rounded >= least - model.objective_unit / 2 else None

    rest = _contenders(relaxation, model, objective)
    open_columns = model.integer & np.less(*rest.tight_bounds)
    core = fractional | (relaxation.losses == 0)
    for plan in near:
        core |= plan != rounded
    others = np.flatnonzero(open_columns & ~core)
    others = others[np.argsort(relaxation.losses[others], kind="stable")]
    extra = _CORE_EXTRA + _PER_FRACTION * int(fractional.sum())
    while open_columns.sum() > _SMALL_PROBLEM and len(others) > 1.5 * extra:
        core[others[:extra]] = True
        held = rest.fixing(open_columns & ~core, rounded)
        status, found, _ = solver.solve(held, better_than=objective, light=True, nodes=_CORE_NODES)
        if status != "infeasible" or objective is not None:
            return found
        extra *= 2
    return None


def at_least(model: Model, objective: float, solver: Solver) -> Model:
    """The model held to that objective or better, with the columns that this settles."""
    least = model.sign * (objective - model.constant)
    relaxation = relax(model, solver.budget)
    narrowed = model if relaxation is None else relaxation.narrowed(model, least)
    return narrowed.with_row(model.profit, lower=least)


def _rules_out(relaxation: Relaxation, model: Model, objective: float | None) -> bool:
    if objective is None:
        return relaxation.top == -np.inf
    return relaxation.top < least_profit(model, objective)


def _contenders(relaxation: Relaxation, model: Model, objective: float | None) -> Model:
    if objective is None:
        return model
    return relaxation.narrowed(model, least_profit(model, objective))
