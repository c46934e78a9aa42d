"""The Alternatives sheet: its yellow cells, and the plans side by side."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlbip.actions.drawing import (
    COLUMN_HEAD,
    FIGURE,
    HEADING,
    INPUT,
    NOTE,
    ORANGE,
    ROW,
    Canvas,
    number_style,
)
from xlbip.actions.job import Job
from xlbip.formulas.addresses import Cell
from xlbip.formulas.evaluator import Evaluator
from xlbip.methods.choice.alternatives import Alternative, Alternatives
from xlbip.methods.choice.soft import SoftLimits
from xlbip.model.changes import moves
from xlbip.model.errors import XlbipError
from xlbip.model.wording import figure
from xlbip.workbook.edits import Content, Style, content_of
from xlbip.workbook.input_values import cell_number, find_areas
from xlbip.workbook.own_sheets import find_sheet, new_page

ROLE = "alternatives"
_LABEL, _FIRST_PLAN = 2, 3
_LEAST_COLUMNS = 4
_MOST_LINES = 200
_OVER = replace(FIGURE, colour=ORANGE, fill="FDF0E3")


class Entry(NamedTuple):
    """A yellow cell, found through the hidden name `xlbip_<key>`."""

    key: str
    label: str
    hint: str
    default: float | None = None


COUNT = Entry("count", "Number of plans", "", 5.0)
SOFT = Entry("soft", "Soft constraints", "Cells that may exceed their limits, such as B7:B9, D4")
TOLERANCE = Entry(
    "tolerance", "Tolerance in percent", "Of the limit: type 5, without a % sign", 5.0
)
ALLOWANCE = Entry("allowance", "Allowance", "An amount, used where it is more than the tolerance")
CHOSEN = Entry("chosen", "Plan to apply", "Apply writes it to the model; Reset undoes that", 1.0)
_ENTRIES = (COUNT, SOFT, TOLERANCE, ALLOWANCE, CHOSEN)


class Entries:
    """What the yellow cells hold, and will hold when the sheet is drawn again."""

    def __init__(self, job: Job) -> None:
        self._snapshot = job.snapshot
        self.cells: dict[Entry, Cell] = {}
        self.contents: dict[Entry, Content] = {entry: entry.default for entry in _ENTRIES}
        if sheet := find_sheet(job.snapshot, job.sheet, ROLE):
            for entry in _ENTRIES:
                for area in find_areas(job.snapshot, sheet, f"xlbip_{entry.key}")[:1]:
                    self.cells[entry] = area.corner
                    self.contents[entry] = content_of(job.snapshot, area.corner)

    def text(self, entry: Entry, option: str | None = None) -> str:
        if option is not None:
            self.contents[entry] = option or None
            return option
        cell = self.cells.get(entry)
        value = cell and Evaluator(self._snapshot, {}, ()).value(cell)
        return "" if value is None else str(value).strip()

    def number(self, entry: Entry, option: float | None) -> float:
        """The option, which then goes into the cell; or else the cell."""
        if option is not None:
            self.contents[entry] = float(option)
            return option
        if not self.text(entry):
            return entry.default or 0.0
        cell = self.cells[entry]
        number = cell_number(cell, Evaluator(self._snapshot, {}, ()).value(cell))
        whole = entry in (COUNT, CHOSEN)
        if number < whole or (whole and not number.is_integer()):
            wanted = "a whole number, 1 or more" if whole else "a number, 0 or more"
            raise XlbipError(
                "bad_input",
                f"'{entry.label}' in {cell} is {number:g}. Enter {wanted}, or clear the cell.",
                [str(cell)],
            )
        return number


def draw_alternatives(
    job: Job, entries: Entries, result: Alternatives, soft: SoftLimits, headline: str
) -> str:
    """Returns the sheet's name."""
    plans = result.alternatives
    page = new_page(job.snapshot, job.edits, job.sheet, ROLE, "Alternatives")
    page.landscape = True
    canvas = Canvas(page, (36, *[26] * max(len(plans), _LEAST_COLUMNS)))
    note = f"For the model on '{job.sheet}'. Type only in the yellow cells: xlbip redraws the rest."
    row = canvas.top("Alternative plans", note, headline, alert=not plans)
    row = _draw_entries(canvas, row, job, entries)
    if plans:
        row = _draw_summary(canvas, row, result)
        row = _draw_excess(canvas, row, job, plans, soft)
        row = _draw_moves(canvas, row, job, plans)
    if result.warnings:
        canvas.section(row, "Notes", result.warnings)
    return page.name


def _draw_entries(canvas: Canvas, row: int, job: Job, entries: Entries) -> int:
    row = canvas.text(row, canvas.whole, "Settings", HEADING)
    for entry in _ENTRIES:
        cell = canvas.cell(row, _FIRST_PLAN, entries.contents[entry], INPUT)
        job.edits.names[cell.sheet, f"xlbip_{entry.key}"] = cell.area.reference
        canvas.text(row, (_LABEL, _LABEL), entry.label)
        hint = entry.hint and f"  {entry.hint}"
        row = canvas.text(row, (_FIRST_PLAN + 1, canvas.whole[1]), hint, NOTE)
    return row + 1


def _draw_head(canvas: Canvas, row: int, title: str, count: int, align: str = "right") -> int:
    for i in range(count):
        canvas.cell(row, _FIRST_PLAN + i, f"Plan {i + 1}", replace(COLUMN_HEAD, align=align))
    return canvas.text(row, (_LABEL, _LABEL), title, COLUMN_HEAD)


def _draw_line(
    canvas: Canvas,
    row: int,
    label: str,
    values: Sequence[Content],
    *,
    signed: bool = False,
    marked: Style = FIGURE,
) -> int:
    """Numbers take the style `marked`."""
    for column, value in enumerate(values, _FIRST_PLAN):
        style = marked if isinstance(value, float) else ROW
        canvas.cell(row, column, value, number_style(style, values, signed=signed))
    return canvas.text(row, (_LABEL, _LABEL), label, ROW)


def _draw_summary(canvas: Canvas, row: int, result: Alternatives) -> int:
    plans, now = result.alternatives, result.current_objective
    row = _draw_head(canvas, row, "At a glance", len(plans))
    row = _draw_line(canvas, row, "Objective", [plan.objective for plan in plans])
    if now is not None:
        differences = [float(f"{plan.objective - now:.12g}") for plan in plans]
        label = f"Against the current {figure(now)}"
        row = _draw_line(canvas, row, label, differences, signed=True)
    row = _draw_line(canvas, row, "Cells changed", [float(plan.changes) for plan in plans])
    within = ["No" if plan.exceeded else "Yes" for plan in plans]
    return _draw_line(canvas, row, "Within every limit", within) + 1


def _draw_excess(
    canvas: Canvas, row: int, job: Job, plans: Sequence[Alternative], soft: SoftLimits
) -> int:
    if not soft.rows.any():
        return row
    excesses = [
        {
            (item.cell, item.limit): item.excess * (1 if item.direction == "over" else -1)
            for item in plan.exceeded
        }
        for plan in plans
    ]
    names = [job.model.row_names[i] for i in np.flatnonzero(soft.rows)]
    limits = [float(f"{limit:.15g}") for limit in soft.limits[soft.rows]]
    labels = {
        (name.cell, limit): f"{name.label}: limit {figure(limit)}"
        for name, limit in zip(names, limits, strict=True)
    }
    broken = {key for excess in excesses for key in excess}
    row = _draw_head(canvas, row, "Over (+) or under (-) a soft limit", len(plans))
    for key, label in labels.items():
        if key in broken or len(labels) <= _MOST_LINES:
            values = [excess.get(key, "Kept") for excess in excesses]
            row = _draw_line(canvas, row, label, values, signed=True, marked=_OVER)
    return row + 1


def _draw_moves(canvas: Canvas, row: int, job: Job, plans: Sequence[Alternative]) -> int:
    """A line for each move, so that what the plans share and where they part can be read across."""
    model = job.model
    made = []
    for plan in plans:
        values = np.pad(np.array(plan.plan, float), (0, model.width - model.variables))
        made.append({move.cells: move.text for move in moves(model, job.inputs.current, values)})
    order = {cell: j for j, cell in enumerate(model.cells)}
    texts = {cells: text for steps in made for cells, text in steps.items()}
    row = _draw_head(canvas, row, "What to change", len(plans))
    for cells in sorted(texts, key=lambda cells: [order[cell] for cell in cells]):
        marks = ["Yes" if cells in steps else None for steps in made]
        row = _draw_line(canvas, row, texts[cells], marks)
    return (row if texts else canvas.text(row, canvas.whole, "Nothing.")) + 1
