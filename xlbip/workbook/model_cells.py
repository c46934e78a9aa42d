"""The cells of a Solver model as numbers and linear expressions, or the reason why not."""

from collections.abc import Iterable
from typing import NamedTuple

from xlbip.formulas.addresses import Area, Cell
from xlbip.formulas.dependents import dependents
from xlbip.formulas.evaluator import Evaluator
from xlbip.formulas.linear import Linear, Number
from xlbip.formulas.values import (
    REF,
    CellError,
    FailureError,
    Grid,
    Reference,
    Refusal,
    Scalar,
    Value,
    as_number,
)
from xlbip.model.errors import XlbipError
from xlbip.model.wording import listed, shortened
from xlbip.workbook.snapshot import Snapshot

MOST_CELLS = 1_000_000
_REMEDIES = {
    "nonlinear": "That is not linear, and xlbip never approximates. Rewrite it as a sum of "
    "constants times decision cells.",
    "unsupported": "Open the workbook in Excel and save it so that the result is stored, or "
    "replace the formula by its value.",
    "circular_reference": "Remove the circular reference.",
    "too_large": "Use smaller ranges, or split the formula.",
}


class Entry(NamedTuple):
    """One value of a side of a constraint. `cell` is None where it was typed into Solver."""

    cell: Cell | None
    number: Number


class ModelCells:
    def __init__(self, snapshot: Snapshot, sheet: str, decision_texts: tuple[str, ...]) -> None:
        self.snapshot = snapshot
        self._home = Cell(sheet, 1, 1)
        self.evaluator = Evaluator(snapshot, {}, ())
        self.decision_areas = [
            area for text in decision_texts for area in self.areas(text, "the decision cells")
        ]
        unique = dict.fromkeys(self.visible(self.decision_areas))
        self.columns = {cell: column for column, cell in enumerate(unique)}
        #: What the decision cells show now.
        self.shown = [self.evaluator.value(cell) for cell in self.columns]
        self.affected = dependents(snapshot, self.columns, snapshot.backup_sheets)
        variables = {cell: Linear.variable(column) for cell, column in self.columns.items()}
        self.evaluator = Evaluator(snapshot, variables, self.affected)
        #: The expression of every formula cell that the model has asked for.
        self.compiled: dict[Cell, Number] = {}

    def visible(self, areas: Iterable[Area]) -> list[Cell]:
        """Row by row; a merged cell counts once."""
        covered = self.snapshot.covered
        return [cell for area in areas for cell in area.cells() if cell not in covered]

    def areas(self, text: str, role: str) -> tuple[Area, ...]:
        value = self._evaluate(text, role)
        if not isinstance(value, Reference):
            raise XlbipError(
                "bad_input",
                f"Solver's entry for {role} is {shortened(text)}, which is not a range. "
                "Choose the cells again in Data > Solver.",
            )
        return value.areas

    def entries(self, text: str, role: str) -> tuple[list[Entry], tuple[Area, ...]]:
        """Row by row, with the areas they stand in, if any."""
        value = self._evaluate(text, role)
        if isinstance(value, Reference):
            cells = self.visible(value.areas) or [value.areas[0].corner]
            return [Entry(cell, self.number(cell, role)) for cell in cells], value.areas
        items = [x for row in value.full() for x in row] if isinstance(value, Grid) else [value]
        return [Entry(None, self._as_number(item, None, role)) for item in items], ()

    def number(self, cell: Cell, role: str) -> Number:
        number = self._as_number(self.evaluator.value(cell), cell, role)
        if cell not in self.columns and self.snapshot.formula(cell) is not None:
            self.compiled[cell] = number
        return number

    def _evaluate(self, text: str, role: str) -> Value:
        value = self.evaluator.formula(text, self._home)
        if value == REF:
            raise XlbipError(
                "broken_reference",
                f"Solver's entry for {role} on '{self._home.sheet}' points at deleted cells "
                f"({shortened(text)}). Choose the cells again in Data > Solver.",
            )
        if isinstance(value, Reference) and sum(area.size for area in value.areas) > MOST_CELLS:
            raise XlbipError(
                "too_large",
                f"Solver's entry for {role} ({shortened(text)}) has more than {MOST_CELLS:,} "
                "cells. Choose only the cells in use.",
            )
        return value

    def _as_number(self, value: Scalar, cell: Cell | None, role: str) -> Number:
        if isinstance(value, Refusal):
            raise self._refused(value, role)
        if isinstance(value, CellError):
            raise self._shows_error(value, cell, role)
        try:
            return 0.0 if value == "" else as_number(value)
        except FailureError:
            raise XlbipError(
                "bad_input",
                f"{cell or 'An entry'}, used in {role}, holds the text "
                f"'{shortened(str(value), 40)}'. Put a number there, or leave it out of the model.",
                [str(cell)] if cell else [],
            ) from None

    def _described(self, cell: Cell) -> str:
        formula = self.snapshot.formula(cell)
        return str(cell) if formula is None else f"{cell} (={shortened(formula)})"

    def _refused(self, refusal: Refusal, role: str) -> XlbipError:
        chain = refusal.cells()
        culprit = self._described(chain[-1]) if chain else "The formula typed into Solver"
        route = f" through {listed([str(cell) for cell in chain[:-1]], 8)}" if chain[1:] else ""
        return XlbipError(
            "bad_input" if refusal.code == "unsupported" else refusal.code,
            f"{culprit} {refusal.reason}. It is used in {role}{route}. {_REMEDIES[refusal.code]}",
            [str(cell) for cell in dict.fromkeys(reversed(chain))][:50],
        )

    def _shows_error(self, error: CellError, cell: Cell | None, role: str) -> XlbipError:
        source = cell and self.evaluator.error_sources.get(cell, cell)
        culprit = self._described(source) if source else "The formula typed into Solver"
        route = "" if source == cell else f" through {cell}"
        remedy = "Point it at cells that exist." if error == REF else "Correct it or its inputs."
        return XlbipError(
            "broken_reference" if error == REF else "bad_input",
            f"{culprit} gives {error.code}. It is used in {role}{route}. {remedy}",
            [str(item) for item in dict.fromkeys((source, cell)) if item],
        )
