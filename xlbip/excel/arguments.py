"""The arguments of worksheet functions, and results in their shape."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlbip.formulas.values import CellError, Plain
from xlbip.model.errors import XlbipError
from xlbip.model.rows import Floats
from xlbip.model.wording import shortened
from xlbip.workbook.model_reader import shown_number

#: An argument: rows of cells, even for one cell. None if it was left out or is one blank cell.
Cells = tuple[tuple[Plain, ...], ...] | None
#: A result: one value, or rows that spill.
Answer = float | str | list[list[Any]]


def numbers(given: Cells, what: str) -> Floats:
    """In the argument's shape. A blank is 0."""
    rows = given or ((None,),)
    for i, row in enumerate(rows, 1):
        for j, value in enumerate(row, 1):
            if shown_number(value) is None:
                held = value.code if isinstance(value, CellError) else shortened(str(value), 20)
                raise XlbipError(
                    "bad_input", f"Row {i}, column {j} of {what} is '{held}'. Give a number."
                )
    return np.array([[shown_number(value) for value in row] for row in rows], np.float64)


def like(given: Cells, model: Floats, what: str, model_name: str) -> Floats:
    """Numbers that pair off with `model`'s. A row may stand for a column, and the reverse."""
    values = numbers(given, what)
    lines = 1 in values.shape and 1 in model.shape and values.size == model.size
    if values.shape != model.shape and not lines:
        own, other = (" by ".join(map(str, array.shape)) for array in (values, model))
        raise XlbipError(
            "bad_input",
            f"{what} is {own} cells but {model_name} is {other}. Make them the same size.",
        )
    return values.reshape(model.shape)


def whole_number(given: Cells, what: str, default: int) -> int:
    if given is None:
        return default
    values = numbers(given, what)
    if values.size != 1 or values.item() < 0 or not values.item().is_integer():
        raise XlbipError("bad_input", f"Give one whole number, 0 or more, for {what}.")
    return int(values.item())


def words(given: Cells) -> list[str]:
    """Row by row. A blank is ""."""
    values = (value for row in given or () for value in row)
    return [v.code if isinstance(v, CellError) else str("" if v is None else v) for v in values]


def shaped(values: ArrayLike, given: Cells) -> Answer:
    """The values in the shape of an argument."""
    rows: list[list[Any]] = np.reshape(values, (len(given or [0]), -1)).astype(float).tolist()
    return rows
