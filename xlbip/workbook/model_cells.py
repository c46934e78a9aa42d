"""The cells of a Solver model as numbers and linear expressions, or the reason why not."""

from collections.abc import Iterable
from typing import NamedTuple

from xlbip.formulas import logic
from xlbip.formulas.addresses import Area, Cell
from xlbip.formulas.dependents import areas_read, dependents
from xlbip.formulas.evaluator import Evaluator
from xlbip.formulas.helpers import Helpers
from xlbip.formulas.linear import Linear, Number
from xlbip.formulas.values import (
    REF,
    Cases,
    CellError,
    FailureError,
    Grid,
    Reference,
    Refusal,
    Scalar,
    as_number,
    text_as_number,
)
from xlbip.model.errors import XlbipError
from xlbip.model.wording import listed, shortened
from xlbip.workbook.snapshot import Snapshot

MOST_CELLS = 1_000_000
_REMEDIES = {
    "nonlinear": "xlbip has no exact linear form for that. Rewrite it with sums of constants "
    "times decision cells, IF, MIN, MAX or ABS.",
    "unsupported": "Open the workbook in Excel and save it so that the result is stored, or "
    "replace the formula by its value.",
    "circular_reference": "Remove the circular reference.",
    "too_large": "Use smaller ranges, or split the formula.",
}


class Entry(NamedTuple):
    """One value of a side of a constraint. `cell` is None where it was typed into Solver."""

    cell: Cell | None
    number: Number | Refusal


def shown_number(value: Scalar) -> float | None:
    """What a decision cell stands for; a blank is 0."""
    if isinstance(value, str):
        return text_as_number(value) if value.strip() else 0.0
    return float(value or 0) if isinstance(value, float | bool | None) else None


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
        self.start = [shown_number(value) or 0.0 for value in self.shown]
        self.affected = dependents(snapshot, self.columns, snapshot.backup_sheets)
        self.allow_logic(None)

    def allow_logic(self, helpers: Helpers | None) -> None:
        """Forget all expressions. From now on logic adds its columns to `helpers`, if given."""
        self.has_logic = helpers is not None
        variables = {cell: Linear.variable(j, helpers) for cell, j in self.columns.items()}
        self.evaluator = Evaluator(self.snapshot, variables, self.affected, helpers)
        #: The expression of every formula cell that the model has asked for.
        self.compiled: dict[Cell, Number] = {}
        #: Flags of the plans in which a cell of the model gives an error or a text.
        self.failures: list[Number] = []
        self._failing: dict[str, None] = {}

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
            return [self.entry(cell, role) for cell in cells], value.areas
        items = [x for row in value.full() for x in row] if isinstance(value, Grid) else [value]
        return [Entry(None, self._as_number(item, None, role)) for item in items], ()

    def entry(self, cell: Cell, role: str) -> Entry:
        number = self._as_number(self.evaluator.value(cell), cell, role)
        is_formula = cell not in self.columns and self.snapshot.formula(cell) is not None
        if is_formula and not isinstance(number, Refusal):
            self.compiled[cell] = number
        return Entry(cell, number)

    def number(self, cell: Cell, role: str) -> Number:
        number = self.entry(cell, role).number
        if isinstance(number, Refusal):
            raise self.refused(number, role)
        return number

    def tell_failures(self) -> list[str]:
        phrases = listed(list(self._failing), 3, "; ")
        return [f"Any plan is left out in which {phrases}."] if self._failing else []

    def _evaluate(self, text: str, role: str) -> Scalar | Grid | Reference:
        value = self.evaluator.formula(text, self._home)
        if value == REF:
            raise XlbipError(
                "broken_reference",
                f"Solver's entry for {role} on '{self._home.sheet}' points at deleted cells "
                f"({shortened(text)}). Choose the cells again in Data > Solver.",
            )
        size = sum(area.size for area in value.areas) if isinstance(value, Reference) else 1
        if (value.height * value.width if isinstance(value, Grid) else size) > MOST_CELLS:
            raise XlbipError(
                "too_large",
                f"Solver's entry for {role} ({shortened(text)}) has more than {MOST_CELLS:,} "
                "cells. Choose only the cells in use.",
            )
        return value

    def _as_number(self, value: Scalar, cell: Cell | None, role: str) -> Number | Refusal:
        if isinstance(value, Linear | Refusal):
            return value
        if isinstance(value, Cases):
            return self._where_a_number(value, cell, role)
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

    def _where_a_number(self, cases: Cases, cell: Cell | None, role: str) -> Number | Refusal:
        """Solver cannot use a plan in which a cell of its model is no number, and nor do we."""
        numbers: list[tuple[Number, Number]] = []
        for flag, item in cases.options:
            try:
                numbers.append((flag, 0.0 if item == "" else as_number(item)))
            except FailureError:
                shown = item.code if isinstance(item, CellError) else f"'{shortened(str(item))}'"
                self.failures.append(flag)
                self._failing[f"{cell or role} would give {shown}"] = None
        if not numbers:
            return self._as_number(cases.options[0][1], cell, role)
        try:
            return logic.selected(numbers, complete=False)
        except FailureError as failure:
            assert isinstance(failure.value, Refusal)
            return failure.value.seen_from(cell) if cell else failure.value

    def _described(self, cell: Cell) -> str:
        formula = self.snapshot.formula(cell)
        return str(cell) if formula is None else f"{cell} (={shortened(formula)})"

    def refused(self, refusal: Refusal, role: str) -> XlbipError:
        chain = refusal.cells()
        culprit = self._described(chain[-1]) if chain else "The formula typed into Solver"
        route = f" through {listed([str(cell) for cell in chain[:-1]], 8)}" if chain[1:] else ""
        reason, remedy = refusal.reason, refusal.remedy or _REMEDIES[refusal.code]
        if refusal.unbounded is not None:
            chain.append(list(self.columns)[refusal.unbounded])
            reason = f"can only be made linear if {chain[-1]} is bounded, and that cell {reason}"
            remedy = f"Add that limit on {chain[-1]} as a constraint in Data > Solver."
        return XlbipError(
            "bad_input" if refusal.code == "unsupported" else refusal.code,
            f"{culprit} {reason}. It is used in {role}{route}. {remedy}",
            [str(cell) for cell in dict.fromkeys(reversed(chain))][:50],
        )

    def _holder_of(self, text: str, reader: Cell) -> Cell | None:
        """The cell with this text among those that a formula reads."""
        for area in areas_read(self.snapshot, reader) or ():
            values = self.snapshot.sheets[area.sheet].values
            for at, value in values.items():
                if value == text and area.holds(*at):
                    return Cell(area.sheet, *at)
        return None

    def _shows_error(self, error: CellError, cell: Cell | None, role: str) -> XlbipError:
        source = cell and self.evaluator.error_sources.get(cell, cell)
        culprit = self._described(source) if source else "The formula typed into Solver"
        route = "" if source == cell else f" through {cell}"
        cause, remedy, holder = "", "Correct it or its inputs.", None
        if error == REF:
            cause, remedy = (
                ", as it points at deleted or missing cells",
                "Point it at cells that exist.",
            )
        elif error.text is not None:
            holder = source and self._holder_of(error.text, source)
            place = f" in {holder}" if holder else ""
            cause = f", as it calculates with the text '{shortened(error.text, 40)}'{place}"
            remedy = "Put a number in place of the text, or clear it."
        return XlbipError(
            "broken_reference" if error == REF else "bad_input",
            f"{culprit} gives {error.code}{cause}. It is used in {role}{route}. {remedy}",
            [str(item) for item in dict.fromkeys((source, cell, holder)) if item],
        )
