"""Turn a sheet's Solver definition into a `Model`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlbip.formulas.addresses import Area, Cell
from xlbip.formulas.linear import Linear, Number, weighted_sum
from xlbip.formulas.values import Scalar, text_as_number
from xlbip.model.errors import XlbipError
from xlbip.model.model import Model, Name
from xlbip.model.rows import Floats, Rows
from xlbip.model.wording import counted, figure
from xlbip.workbook.labels import Labeller
from xlbip.workbook.model_cells import Entry, ModelCells
from xlbip.workbook.snapshot import Snapshot
from xlbip.workbook.solver_names import Constraint, Definition, Goal, Relation, read_definition


class Measure(NamedTuple):
    """A cell as a linear function of all the model's columns."""

    coefficients: Floats
    constant: float
    name: Name


@dataclass(frozen=True, eq=False)
class SheetModel:
    """A model, and where it stands in its workbook."""

    model: Model
    sheet: str
    #: The decision cell of each of the model's variables.
    cells: tuple[Cell, ...]
    areas: tuple[Area, ...]
    #: What each decision cell shows now.
    shown: tuple[Scalar, ...]
    objective: Name | None
    warnings: tuple[str, ...]
    #: One for each further cell that `read_model` was asked for.
    also: tuple[Measure, ...] = ()


def read_model(snapshot: Snapshot, sheet: str, also: Sequence[Cell] = ()) -> SheetModel:
    """`also` holds further objective cells, to be expressed in the same columns."""
    definition = read_definition(snapshot, sheet)
    cells = ModelCells(snapshot, sheet, definition.decisions)
    source = _Builder(cells, definition).build(sheet, also)
    doubt = _disagreement(cells)
    if doubt and snapshot.calculated:
        # If some saved results are out of date, those of the constants may be too.
        cells = ModelCells(replace(snapshot, calculated=False), sheet, definition.decisions)
        source = _Builder(cells, definition).build(sheet, also)
    return replace(source, warnings=(*source.warnings, *doubt))


def shown_number(value: Scalar) -> float | None:
    """What a decision cell stands for; a blank is 0."""
    if isinstance(value, str):
        return text_as_number(value) if value.strip() else 0.0
    return float(value or 0) if isinstance(value, float | bool | None) else None


def _split(number: Number) -> tuple[dict[int, float], float]:
    return (number.terms(), number.constant) if isinstance(number, Linear) else ({}, number)


def _disagreement(cells: ModelCells) -> list[str]:
    """Compare the compiled formulas, at the decision cells' values, with their saved results."""
    values = [shown_number(value) or 0.0 for value in cells.shown]
    for cell, number in cells.compiled.items():
        saved = cells.snapshot.value(cell)
        if not isinstance(saved, float) or not (saved or cells.snapshot.calculated):
            continue
        terms, constant = _split(number)
        parts = [constant, *(factor * values[j] for j, factor in terms.items() if j < len(values))]
        if abs(sum(parts) - saved) > 1e-9 * (sum(map(abs, parts)) + abs(saved)) + 1e-12:
            return [
                f"{cell} was saved as {figure(saved)}, but its formula gives {figure(sum(parts))}. "
                "xlbip went by the formulas. Recalculate and save in Excel; if this message "
                "stays, do not rely on the result."
            ]
    return []


class _Builder:
    def __init__(self, cells: ModelCells, definition: Definition) -> None:
        self._cells = cells
        self._definition = definition
        self._labeller = Labeller(cells.evaluator, cells.affected | cells.columns.keys())
        count = len(cells.columns)
        if not count:
            raise XlbipError(
                "bad_input",
                f"The decision cells {cells.decision_areas[0]} are hidden by a merged cell. "
                "Choose them again in Data > Solver.",
            )
        self._lower = [0.0 if definition.non_negative else -math.inf] * count
        self._upper = [math.inf] * count
        self._integer = [False] * count
        self._binary: list[int] = []
        self._rows: list[tuple[dict[int, float], float, float, Name]] = []
        self._names: dict[str, Name] = {}
        for area in cells.decision_areas:
            for name in self._labeller.names(area, titled=len(cells.decision_areas) > 1):
                self._names.setdefault(name.cell, name)

    def build(self, sheet: str, also: Sequence[Cell]) -> SheetModel:
        objective, objective_name = self._objective()
        further = [_split(self._cells.number(cell, "an objective")) for cell in also]
        for constraint in self._definition.constraints:
            self._add(constraint)
        for column in self._binary:
            self._lower[column], self._upper[column] = 0.0, 1.0
        width = len(self._lower)
        terms, constant = _split(objective)
        start = [shown_number(value) or 0.0 for value in self._cells.shown]
        model = Model(
            sense="min" if self._definition.goal == Goal.MINIMISE else "max",
            objective=Rows.from_dicts([terms], width).dense()[0],
            constant=constant,
            rows=Rows.from_dicts((row[0] for row in self._rows), width),
            row_lower=np.array([row[1] for row in self._rows], float),
            row_upper=np.array([row[2] for row in self._rows], float),
            lower=np.array(self._lower),
            upper=np.array(self._upper),
            integer=np.array(self._integer),
            start=np.pad(start, (0, width - len(start))),
            names=tuple(self._names.values()),
            row_names=tuple(row[3] for row in self._rows),
        )
        if not (np.isfinite(model.objective).all() and np.isfinite(model.rows.values).all()):
            raise XlbipError(
                "bad_input",
                f"A coefficient of the model on '{sheet}' is too large for Excel's numbers. "
                "Use larger units.",
            )
        aimless = ["The model has no objective, so any plan that fits is optimal."]
        return SheetModel(
            model,
            sheet,
            tuple(self._cells.columns),
            tuple(self._cells.decision_areas),
            tuple(self._cells.shown),
            objective_name,
            tuple(aimless if objective_name is None else ()),
            tuple(
                Measure(Rows.from_dicts([terms], width).dense()[0], constant, self._name_of(cell))
                for cell, (terms, constant) in zip(also, further, strict=True)
            ),
        )

    def _objective(self) -> tuple[Number, Name | None]:
        text = self._definition.objective
        if text is None or not text.strip('" '):
            return 0.0, None
        areas = self._cells.areas(text, "the objective")
        merged = self._cells.snapshot.sheets[areas[0].sheet].merged
        if len(areas) > 1 or (areas[0].size > 1 and areas[0] not in merged):
            raise XlbipError(
                "bad_input",
                f"The objective is {areas[0]}, several cells. Choose one in Data > Solver.",
                [str(areas[0])],
            )
        cell = areas[0].corner
        number, name = self._cells.number(cell, "the objective"), self._name_of(cell)
        if self._definition.goal != Goal.REACH:
            return number, name
        target = self._cells.entries(self._definition.target, "the objective's value")[0][0].number
        self._add_row(number, Relation.EQUAL, target, name)
        return target, name

    def _name_of(self, cell: Cell) -> Name:
        return next(iter(self._labeller.names(cell.area)), Name(str(cell)))

    def _add(self, constraint: Constraint) -> None:
        role = f"constraint {constraint.number}"
        if constraint.relation > Relation.AT_LEAST:
            self._restrict(self._cells.areas(constraint.left, role), constraint.relation, role)
            return
        lefts, left_areas = self._cells.entries(constraint.left, role)
        rights, right_areas = self._cells.entries(constraint.right or "0", role)
        count = max(len(lefts), len(rights))
        if {len(lefts), len(rights)} - {1, count}:
            raise XlbipError(
                "bad_input",
                f"Constraint {constraint.number} compares {counted(len(lefts), 'cell')} "
                f"({constraint.left}) with {len(rights)} ({constraint.right}). Make the two sides "
                "the same size in Data > Solver.",
                map(str, (*left_areas, *right_areas)),
            )
        areas = left_areas if left_areas and len(lefts) == count else right_areas
        names = [name for area in areas for name in self._labeller.names(area)]
        for i in range(count):
            left, right = lefts[i % len(lefts)], rights[i % len(rights)]
            name = names[i % len(names)] if names else Name(role)
            self._add_row(left.number, constraint.relation, right.number, name)
            if constraint.relation != Relation.AT_MOST:
                self._free_below(left, right)
            if constraint.relation != Relation.AT_LEAST:
                self._free_below(right, left)

    def _free_below(self, larger: Entry, smaller: Entry) -> None:
        """A decision cell with a lower limit of its own is exempt from "non-negative"."""
        terms, limit = _split(smaller.number)
        if larger.cell in self._cells.columns and not terms and limit < 0:
            self._lower[self._cells.columns[larger.cell]] = -math.inf

    def _add_row(self, left: Number, relation: Relation, right: Number, name: Name) -> None:
        if isinstance(right, Linear):
            terms, constant = _split(weighted_sum(((1.0, left), (-1.0, right))))
        else:
            terms, constant = _split(left)
            constant -= right
        if abs(constant) <= (1e-14 if terms else 1e-9) * abs(_split(left)[1]):
            constant = 0.0
        lower = -math.inf if relation == Relation.AT_MOST else -constant
        upper = math.inf if relation == Relation.AT_LEAST else -constant
        self._rows.append((terms, lower, upper, name))

    def _restrict(self, areas: tuple[Area, ...], relation: Relation, role: str) -> None:
        columns = []
        for cell in self._cells.visible(areas):
            if cell not in self._cells.columns:
                raise XlbipError(
                    "bad_input",
                    f"Solver's {role} makes {cell} a whole number, but it is not a decision cell. "
                    "Add it to the decision cells, or take it out of that constraint.",
                    [str(cell)],
                )
            columns.append(self._cells.columns[cell])
            self._integer[columns[-1]] = True
        if relation == Relation.BINARY:
            self._binary += columns
        elif relation == Relation.ALL_DIFFERENT:
            self._make_permutation(list(dict.fromkeys(columns)), Name(str(areas[0])))

    def _make_permutation(self, columns: list[int], name: Name) -> None:
        """Solver's "dif": n cells take the values 1 to n, each once. One helper per pair."""
        count, first = len(columns), len(self._lower)
        if count > 300:
            raise XlbipError(
                "too_large",
                f"{name} asks for {count} different values; xlbip takes up to 300.",
                [name.cell],
            )
        self._lower += [0.0] * count**2
        self._upper += [1.0] * count**2
        self._integer += [True] * count**2
        for i, column in enumerate(columns):
            own = range(first + i * count, first + (i + 1) * count)
            takers = range(first + i, first + count**2, count)
            value = {helper: -float(v) for v, helper in enumerate(own, 1)}
            self._rows.append(({column: 1.0, **value}, 0.0, 0.0, name))
            self._rows.append((dict.fromkeys(own, 1.0), 1.0, 1.0, name))
            self._rows.append((dict.fromkeys(takers, 1.0), 1.0, 1.0, name))
