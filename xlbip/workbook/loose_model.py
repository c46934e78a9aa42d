"""A model whose logic does not lean on its constraints, so that each can be dropped or moved.

Logic is made linear within the bounds that the constraints imply, and so carries those bounds in
it. Here the two sides of each constraint are read as mere expressions, and compared afterwards.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlbip.formulas.addresses import AREA_PATTERN, SHEET_PATTERN, Cell
from xlbip.model.errors import XlbipError
from xlbip.model.model import Model, Name
from xlbip.model.rows import Rows
from xlbip.workbook.constraint_list import Comparison
from xlbip.workbook.model_reader import Measure, SheetModel, read_model
from xlbip.workbook.slips import cell_of
from xlbip.workbook.snapshot import Snapshot
from xlbip.workbook.solver_names import PREFIX, Goal, Relation, read_definition, saved_names

_LARGEST = 5_000_000  # constraints times decision cells: the sides are held as dense rows
_NUMBER_OR_RANGE = re.compile(rf"-?[\w.]+(?:[eE][-+]\d+)?|(?:{SHEET_PATTERN}!)?{AREA_PATTERN}")


def loose_model(
    snapshot: Snapshot, source: SheetModel, comparisons: Sequence[Comparison]
) -> Model | None:
    """Without an objective. None where the logic cannot be made linear without the constraints."""
    model = source.model
    sides = [side for item in comparisons for side in (item.cell, item.limit_cell) if side]
    cells = {side: cell for side in sides if (cell := cell_of(snapshot, Name(side)))}
    if len(cells) < len(set(sides)) or len(sides) * model.width > _LARGEST:
        return None
    bare = _read_bare(snapshot, source.sheet, list(cells.values()))
    if bare is None:
        return None
    measures, frame = dict(zip(cells, bare.also, strict=True)), bare.model
    if ((frame.lower[: model.variables] >= 0) & (model.lower[: model.variables] < 0)).any():
        return None  # a constraint had freed a cell from being non-negative
    names = {name.cell: name for name in model.row_names}
    rows, limits = [], []
    for item in comparisons:
        left = measures[item.cell]
        typed = Measure(np.zeros(frame.width), item.limit or 0.0, left.name)
        right = measures[item.limit_cell] if item.limit_cell else typed
        rows.append(left.coefficients - right.coefficients)
        limits.append(right.constant - left.constant)
    relations = np.array([item.relation for item in comparisons])
    return replace(
        frame,
        rows=Rows.from_dense(np.reshape(rows, (-1, frame.width))).stacked(frame.rows),
        row_lower=np.append(np.where(relations == "<=", -np.inf, limits), frame.row_lower),
        row_upper=np.append(np.where(relations == ">=", np.inf, limits), frame.row_upper),
        row_names=(*(names.get(c.cell, Name(c.cell)) for c in comparisons), *frame.row_names),
    )


def _read_bare(snapshot: Snapshot, sheet: str, cells: list[Cell]) -> SheetModel | None:
    """With no constraints but whole, binary and all different, and `cells` as measures."""
    definition = read_definition(snapshot, sheet)
    compared = [item for item in definition.constraints if item.relation <= Relation.AT_LEAST]
    # A formula typed into Solver may read decision cells, but only its value is at hand.
    plain = all(_NUMBER_OR_RANGE.fullmatch(item.right or "0") for item in compared)
    if not plain or definition.goal == Goal.REACH:
        return None
    kinds = [item for item in definition.constraints if item.relation > Relation.AT_LEAST]
    entries = saved_names(snapshot, sheet) | {"num": str(len(kinds)), "opt": ""}
    for number, item in enumerate(kinds, 1):
        entries |= {f"lhs{number}": item.left, f"rel{number}": str(item.relation.value)}
    names = snapshot.names | {(sheet, PREFIX + key): text for key, text in entries.items()}
    try:
        return read_model(replace(snapshot, names=names), sheet, cells)
    except XlbipError:
        return None
