"""Polish: ask the solver for the best plan within a few changes. This is not in the paper."""

from dataclasses import replace

import numpy as np

from xlbip.methods.guided.followers import UnboundedError
from xlbip.methods.guided.position import Position
from xlbip.methods.guided.relaxation import Relaxation
from xlbip.model.model import Model
from xlbip.model.rows import Floats, Mask, Rows
from xlbip.solvers.budget import Budget
from xlbip.solvers.solver import Solver

# In a larger model only this many cells may change: those that the relaxation finds cheapest.
_MOST_CELLS = 200
_MOST_SECONDS = 20.0
_CUT_SHORT = (
    f"Polish was stopped after {_MOST_SECONDS:g} seconds, so another run may end with another plan."
)


def polish(position: Position, changes: int, relaxation: Relaxation, solver: Solver) -> bool:
    """Each unit that a whole-number cell moves is a change.

    Returns whether the plan is then proved best for the locks in force, as it is where no better
    plan could lie further away.
    """
    terrain, plan = position.terrain, position.plan
    model = replace(terrain.model, lower=position.lower, upper=position.upper, start=plan.copy())
    whole_story = True
    if position.fits:
        if relaxation.room(plan) < 0:
            return True
        model = _worth_searching(model, plan, relaxation)
        movable = np.flatnonzero(terrain.steered & np.less(*model.tight_bounds))
        if len(movable) > _MOST_CELLS and relaxation.plan is not None:
            prices = (relaxation.prices * (np.abs(relaxation.plan - plan) < 1e-6))[movable]
            dear = movable[np.argsort(prices, kind="stable")[_MOST_CELLS:]]
            model, whole_story = model.fixing(np.isin(np.arange(len(plan)), dear), plan), False
    lower, upper = model.tight_bounds
    if np.maximum(upper - plan, plan - lower)[terrain.steered].sum() > changes:
        model, whole_story = _near(model, plan, terrain.steered, changes), False

    budget = solver.budget
    solver.budget = _Slice(budget)
    try:
        status, found, _ = solver.solve(model)
    finally:
        solver.budget = budget
    if status == "unbounded":
        raise UnboundedError
    if status in ("feasible", "unknown") and not budget.spent and _CUT_SHORT not in solver.notes:
        solver.notes.append(_CUT_SHORT)
    if found is not None and (not position.fits or terrain.model.gain(found[: len(plan)], plan) > 0):
        position.jump(found[: len(plan)])
    return whole_story and position.fits and status in ("optimal", "infeasible")


def _worth_searching(model: Model, plan: Floats, relaxation: Relaxation) -> Model:
    """The model without the values that no plan better than `plan` can have."""
    if relaxation.plan is None:
        return model
    priced = model.integer & (relaxation.prices > 1e-7 * np.abs(model.profit).max())
    reach = np.full(model.width, np.inf)
    reach[priced] = np.floor(relaxation.room(plan) / relaxation.prices[priced] + 1e-6)
    centre = np.rint(relaxation.plan)
    lower, upper = np.maximum(model.lower, centre - reach), np.minimum(model.upper, centre + reach)
    model = replace(model, lower=lower, upper=upper)
    if not model.objective_unit:
        return model
    return model.with_row(model.profit, float(model.profit @ plan) + model.objective_unit)


def _near(model: Model, plan: Floats, steered: Mask, changes: int) -> Model:
    """A cell that can move either way gets a new column for its distance from `plan`."""
    lower, upper = model.tight_bounds
    side = steered * np.where(plan <= lower, 1.0, np.where(plan >= upper, -1.0, 0.0))
    inner = np.flatnonzero(steered & (side == 0))
    extra, width = (0, len(inner)), model.width + len(inner)
    distances = [
        {j: sign, model.width + k: 1.0} for sign in (1.0, -1.0) for k, j in enumerate(inner.tolist())
    ]
    wider = replace(
        model,
        objective=np.pad(model.objective, extra),
        rows=model.rows.stacked(Rows.from_dicts(distances, width)),
        row_lower=np.concatenate([model.row_lower, plan[inner], -plan[inner]]),
        row_upper=np.pad(model.row_upper, (0, len(distances)), constant_values=np.inf),
        lower=np.pad(np.where(steered, np.maximum(lower, plan - changes), lower), extra),
        upper=np.pad(
            np.where(steered, np.minimum(upper, plan + changes), upper),
            extra,
            constant_values=changes,
        ),
        integer=np.pad(model.integer, extra),
        start=np.pad(model.start, extra),
    )
    return wider.with_row(np.pad(side, extra, constant_values=1), upper=changes + side @ plan)


class _Slice(Budget):
    """A part of the action's time, so that one hard neighbourhood cannot use all of it."""

    def __init__(self, whole: Budget) -> None:
        super().__init__(_MOST_SECONDS, whole.report)
        self._whole = whole

    @property
    def remaining(self) -> float:
        return 0.0 if self._whole.spent else min(super().remaining, self._whole.remaining)
