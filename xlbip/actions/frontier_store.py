"""The plans of the latest frontier, kept on a hidden sheet so that using one needs no search.

Column A holds the format's number, then the model's fingerprint, then a row per point. Such a row
is one JSON object, cut into cells: the point's values, and the plan's cells that are not 0.
"""

import json
from collections.abc import Sequence
from itertools import count, takewhile

from xlbip.actions.job import Job
from xlbip.methods.frontier.objectives import FrontierPoint
from xlbip.model.errors import XlbipError
from xlbip.model.model import Model
from xlbip.model.results import plan_values
from xlbip.model.rows import Rows
from xlbip.workbook.own_sheets import find_sheet, new_page

_ROLE, _FORMAT, _FIRST_ROW = "frontier_plans", 1.0, 3
_CELL_LENGTH = 30_000  # Excel's limit is 32,767


def store_points(job: Job, fingerprint: str, points: Sequence[FrontierPoint]) -> None:
    page = new_page(job.snapshot, job.edits, job.sheet, _ROLE, "xlbip frontier")
    page.hidden = True
    page.cells[1, 1], page.cells[2, 1] = (_FORMAT, None), (fingerprint, None)
    for row, point in enumerate(points, _FIRST_ROW):
        plan = {j: value for j, value in enumerate(point.plan) if value}
        text = json.dumps({"objectives": point.objectives, "plan": plan}, separators=(",", ":"))
        for column, start in enumerate(range(0, len(text), _CELL_LENGTH), 1):
            page.cells[row, column] = text[start : start + _CELL_LENGTH], None


def stored_points(job: Job, model: Model, fingerprint: str) -> list[FrontierPoint]:
    sheet = find_sheet(job.snapshot, job.sheet, _ROLE)
    values = job.snapshot.sheets[sheet].values if sheet else {}
    if (values.get((1, 1)), values.get((2, 1))) != (_FORMAT, fingerprint):
        raise XlbipError(
            "bad_input",
            "The model, its objectives or the current plan have changed since the frontier was "
            "found. Run Frontier again.",
        )
    points = []
    for row in takewhile(lambda row: (row, 1) in values, count(_FIRST_ROW)):
        parts = takewhile(bool, (values.get((row, column)) for column in count(1)))
        try:
            stored = json.loads("".join(map(str, parts)))
            terms = {int(j): float(value) for j, value in stored["plan"].items()}
            plan = plan_values(model, Rows.from_dicts([terms], model.variables).dense()[0])
            points.append(FrontierPoint(tuple(map(float, stored["objectives"])), plan))
        except (ValueError, LookupError, TypeError, AttributeError):
            raise XlbipError(
                "bad_input", f"Row {row} of the sheet '{sheet}' was edited. Run Frontier again."
            ) from None
    return points


def has_points(job: Job) -> bool:
    return find_sheet(job.snapshot, job.sheet, _ROLE) is not None
