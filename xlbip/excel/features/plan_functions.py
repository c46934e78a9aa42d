"""Worksheet functions that give a plan, and that measure one."""

from typing import Any

import numpy as np

from xlbip.actions.report import NO_PLAN
from xlbip.excel.arguments import Answer, Cells, like, numbers, shaped, whole_number, words
from xlbip.excel.registry import Function
from xlbip.excel.solving import from_ranges, from_sheet, out_of_time, solved
from xlbip.methods.baseline import WHOLE_TOLERANCE
from xlbip.methods.improve import improve
from xlbip.methods.limits import Limits
from xlbip.model.errors import XlbipError
from xlbip.model.results import tidy
from xlbip.workbook.inputs import Inputs


def _improve(
    objective: Cells,
    coefficients: Cells,
    relations: Cells,
    limits: Cells,
    current: Cells,
    min_changes: Cells = None,
    weights: Cells = None,
    sense: Cells = None,
) -> Answer:
    inputs = from_ranges(objective, coefficients, relations, limits, current, weights, sense)
    return _best_plan(inputs, current, min_changes)


def _plan(
    current: Cells,
    min_changes: Cells = None,
    weights: Cells = None,
    sheet: Cells = None,
    *,
    caller: Any,
) -> Answer:
    return _best_plan(from_sheet(caller, current, weights, sheet), current, min_changes)


def _best_plan(inputs: Inputs, current: Cells, min_changes: Cells) -> Answer:
    model, limits = inputs.model, Limits(whole_number(min_changes, "min_changes", 1))
    result = solved(
        inputs,
        ("improve", limits.least),
        lambda solver: improve(model, inputs.current, inputs.weights, limits, solver),
    )
    given = numbers(current, "current")
    if result.status == "already_optimal":
        return shaped(given, current)
    if result.status == "no_plan":
        raise XlbipError(
            "bad_input", f"No plan with {limits.least} or more changes gains. Lower min_changes."
        )
    if result.status in ("infeasible", "unbounded"):
        raise XlbipError("bad_input", NO_PLAN[result.status])
    if result.status != "optimal" or result.plan is None:
        raise out_of_time()
    plan = np.array(result.plan)
    return shaped(plan if plan.size == given.size else plan[model.binary[: plan.size]], current)


def _changes(plan: Cells, current: Cells, weights: Cells = None) -> float:
    new = numbers(plan, "plan")
    differs = np.abs(new - like(current, new, "current", "plan")) > WHOLE_TOLERANCE
    costs = np.ones(new.shape) if weights is None else like(weights, new, "weights", "plan")
    if (costs <= 0).any():
        raise XlbipError("bad_input", "A weight is blank, 0 or less. Give numbers above 0.")
    return tidy(costs[differs].sum())


def _gain(objective: Cells, plan: Cells, current: Cells, sense: Cells = None) -> float:
    new = numbers(plan, "plan")
    step = new - like(current, new, "current", "plan")
    aim = "".join(words(sense)).strip().lower() or "max"
    if aim not in ("max", "min"):
        raise XlbipError("bad_input", f"The sense is '{aim}'. Use max or min.")
    rise = (like(objective, new, "objective", "plan") * step).sum()
    return tidy(rise if aim == "max" else -rise)


def _ratio(
    objective: Cells, plan: Cells, current: Cells, weights: Cells = None, sense: Cells = None
) -> float:
    changes = _changes(plan, current, weights)
    if not changes:
        raise XlbipError("bad_input", "The plan equals the current plan, so it has no ratio.")
    return tidy(_gain(objective, plan, current, sense) / changes)


_OBJECTIVE = "What each yes/no cell adds to the objective, in the shape of the plan."
_PLAN = "The new plan."
_CURRENT = "The plan in use: 1 for yes, 0 or blank for no."
_LEAST = "The fewest changes to make. 1 if left out."
_WEIGHTS = "How much a change of each cell counts, in the shape of the plan. 1 each if left out."
_SENSE = '"max" or "min". "max" if left out.'

FUNCTIONS = [
    Function(
        "XLBIP_IMPROVE",
        _improve,
        "The yes/no plan that gains most per change from the current plan, within the limits.",
        (
            _OBJECTIVE,
            "What each cell uses of each limit: one row, or one column, per constraint.",
            '"<=", "=" or ">=": one per constraint, or one for all.',
            "The limit of each constraint, or one for all.",
            *(_CURRENT, _LEAST, _WEIGHTS, _SENSE),
        ),
    ),
    Function(
        "XLBIP_PLAN",
        _plan,
        "The plan that gains most per change from the current plan, for a sheet's Solver model.",
        (_CURRENT, _LEAST, _WEIGHTS, "The name of the model's sheet. This sheet if left out."),
    ),
    Function(
        "XLBIP_CHANGES",
        _changes,
        "How many cells differ between two plans, each counted by its weight.",
        (_PLAN, _CURRENT, _WEIGHTS),
    ),
    Function(
        "XLBIP_GAIN",
        _gain,
        "How much better the new plan's objective is than the current plan's.",
        (_OBJECTIVE, _PLAN, _CURRENT, _SENSE),
    ),
    Function(
        "XLBIP_RATIO",
        _ratio,
        "The new plan's gain per weighted change.",
        (_OBJECTIVE, _PLAN, _CURRENT, _WEIGHTS, _SENSE),
    ),
]
