"""A list of numbers from a CSV file or a range, as the user points at it."""

import csv
from pathlib import Path

from xlbip.formulas.addresses import Area, Cell
from xlbip.formulas.evaluator import Evaluator
from xlbip.formulas.values import CellError, Reference, Scalar
from xlbip.model.errors import XlbipError
from xlbip.model.wording import shortened
from xlbip.workbook.model_cells import MOST_CELLS
from xlbip.workbook.model_reader import shown_number
from xlbip.workbook.snapshot import Snapshot


def find_areas(snapshot: Snapshot, sheet: str, text: str) -> tuple[Area, ...]:
    """The cells of an address or a defined name; none if `text` is neither."""
    text = text.strip().removeprefix("=")
    tab, _, address = text.rpartition("!")
    if home := snapshot.sheet_named(tab):  # a sheet's name as messages give it, without quotes
        sheet, text = home, address
    found = Evaluator(snapshot, {}, ()).formula(text, Cell(sheet, 1, 1))
    return found.areas if isinstance(found, Reference) else ()


def read_values(snapshot: Snapshot, sheet: str, given: str) -> tuple[list[float], str]:
    """The numbers row by row, and how a report names their source."""
    areas = () if given.lower().endswith(".csv") else find_areas(snapshot, sheet, given)
    if not areas:
        return read_csv(Path(given)), Path(given).name
    where = ", ".join(map(str, areas))
    if sum(area.size for area in areas) > MOST_CELLS:
        raise XlbipError("too_large", f"{where} is too large. Give only the cells in use.", [where])
    evaluator = Evaluator(snapshot, {}, ())
    cells = [cell for area in areas for cell in area.cells()]
    return [cell_number(cell, evaluator.value(cell)) for cell in cells], where


def cell_number(cell: Cell, value: Scalar) -> float:
    number = shown_number(value)
    if number is None:
        held = value.code if isinstance(value, CellError) else value
        what = f"'{shortened(held, 40)}'" if isinstance(held, str) else "no stored result"
        raise XlbipError("bad_input", f"{cell} holds {what}. Put a number there.", [str(cell)])
    return number


def read_csv(path: Path) -> list[float]:
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            lines = list(csv.reader(file))
    except (OSError, ValueError, csv.Error) as error:
        if isinstance(error, OSError):
            problem = "is neither a file that can be read nor a range. Check the spelling."
        else:
            problem = "is not readable text. Save it as CSV UTF-8."
        raise XlbipError("bad_input", f"{path} {problem}") from None
    numbers = []
    for line, fields in enumerate(lines, 1):
        for place, text in enumerate(fields if any(map(str.strip, fields)) else (), 1):
            number = shown_number(text)
            if number is None:
                raise XlbipError(
                    "bad_input",
                    f"{path.name}, line {line}, value {place} is '{shortened(text, 40)}'. "
                    "Put a number there.",
                )
            numbers.append(number)
    return numbers
