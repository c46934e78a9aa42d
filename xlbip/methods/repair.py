"""The feasible plan nearest to the current one: least weighted changes, then best objective."""

from dataclasses import dataclass, replace

import numpy as np

from xlbip.methods.diagnosis import Relaxation, diagnose
from xlbip.methods.improve import Improvement
from xlbip.model.changes import changed_cells
from xlbip.model.exact import unit_of
from xlbip.model.model import Model
from xlbip.model.results import Status, plan_values, tidy
from xlbip.model.rows import Floats, Mask
from xlbip.solvers.solver import Solver

# Only for weights that are not decimals: totals this close count as equal.
_RELATIVE_TIE = 1e-9


@dataclass(frozen=True, kw_only=True)
class Repair(Improvement):
    """`improvement` may be below 0. Here `bound` is a floor for the weighted changes."""

    #: As in `Optimum`, for a model that is infeasible or unbounded.
    cells: tuple[str, ...] = ()
    relaxations: tuple[Relaxation, ...] = ()


def repair(
    model: Model, current: Floats, weights: Floats, keep: Mask | None, solver: Solver
) -> Repair:
    """`current` and `weights` are by column, as `checked_plan` and `checked_weights` give them."""
    allowed = model
    if keep is not None:
        resting = np.where(model.integer, np.rint(model.start), model.start)
        allowed = model.fixing(keep, np.where(model.binary, current, resting))
    # Not `Baseline.limiting`: its pairing of changes holds only from a plan that fits.
    burden = weights * (1 - 2 * current)
    at_rest = float(burden @ current)

    solver.budget.report("Looking for the fewest changes that make the plan fit")
    status, plan, bound = solver.solve(allowed.maximizing(-burden))
    if plan is None:
        if status == "infeasible" and keep is not None:
            anything = solver.solve(model.maximizing(np.zeros(model.width)))
            if anything.status != "infeasible":
                return Repair(status="no_plan", iterations=1, warnings=tuple(solver.notes))
        return _without_plan(model, status, 1, solver)
    if status != "optimal":
        floor = None if bound is None else tidy(max(-bound - at_rest, 0.0))
        found = Repair(status=status, iterations=1, bound=floor, warnings=solver.warnings(status))
        return _with_plan(found, model, current, weights, plan)

    least = float(burden @ (plan - current))
    solver.budget.report("Looking for the best plan with that many changes")
    room = unit_of(weights) / 2 or _RELATIVE_TIE * least
    if least:
        nearest = allowed.with_row(burden, upper=at_rest + least + room)
    else:
        nearest = allowed.fixing(model.binary, current)
    status, best, _ = solver.solve(nearest)
    if status == "unbounded":
        return _without_plan(allowed, status, 2, solver)
    if best is not None and (status == "optimal" or model.gain(best, plan) > 0):
        plan = best
    found = Repair(status="optimal", iterations=2)
    if status != "optimal":
        found = replace(found, status="feasible", bound=tidy(least))
    found = replace(found, warnings=solver.warnings(found.status))
    return _with_plan(found, model, current, weights, plan)


def _without_plan(model: Model, status: Status, iterations: int, solver: Solver) -> Repair:
    why = diagnose(model, status, solver)
    return Repair(
        status=status,
        iterations=iterations,
        cells=why.cells,
        relaxations=why.relaxations,
        warnings=(*solver.warnings(status), *why.sentences),
    )


def _with_plan(
    found: Repair, model: Model, current: Floats, weights: Floats, plan: Floats
) -> Repair:
    changed = changed_cells(model, current, plan)
    weight = float(weights @ np.abs(plan - current))
    found = replace(
        found,
        objective=tidy(model.value(plan)),
        changes=len(changed),
        weighted_changes=tidy(weight),
        plan=plan_values(model, plan),
        changed=changed,
    )
    # A plan that does not fit gives the other cells no values, so it may have no objective.
    if changed and model.objective[~model.binary].any():
        return found
    before = np.where(model.binary, current, plan)
    gain = model.gain(plan, before)
    return replace(
        found,
        current_objective=tidy(model.value(before)),
        improvement=tidy(gain),
        ratio=tidy(gain / weight) if weight else 0.0,
    )
