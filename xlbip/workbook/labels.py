"""The sheet's own words for a block of cells: its row and column headings."""

import re
from collections.abc import Callable, Container, Sequence

from xlbip.formulas.addresses import Area, Cell, column_letters
from xlbip.formulas.evaluator import Evaluator
from xlbip.formulas.values import Scalar, text_as_number
from xlbip.model.model import Name
from xlbip.model.wording import shortened

_FARTHEST = 40


class Labeller:
    def __init__(self, evaluator: Evaluator, changing: Container[Cell]) -> None:
        self._evaluator = evaluator
        self._changing = changing

    def names(self, area: Area, *, titled: bool = False) -> list[Name]:
        """One per cell. A single row or column also gets its title if `titled` or unlabelled."""
        sheet, top, left, bottom, right = area
        rows, columns = range(top, bottom + 1), range(left, right + 1)

        def down(column: int) -> list[Scalar]:
            return [self._at(Cell(sheet, row, column)) for row in rows]

        def across(row: int) -> list[Scalar]:
            return [self._at(Cell(sheet, row, column)) for column in columns]

        def noun(row: int, column: int, part: int) -> str:
            """What numbered headings count. A corner such as "Machine / Task" names both."""
            text = _word(self._at(Cell(sheet, row, column))) if row and column else ""
            halves = re.split(r"\s*[/\\]\s*", text)
            if len(halves) == 2:
                return halves[part]
            return "" if block and part else text

        block = area.height > 1 and area.width > 1
        above = range(top - 1, 0, -1)[: 2 if area.size == 1 else None]
        by_row = _headings(down, lambda at: noun(top - 1, at, 0), range(left - 1, 0, -1), block)
        by_column = _headings(across, lambda at: noun(at, left - 1, 1), above, block)
        if area.width == 1 and by_row and not titled:
            by_column = []
        elif area.height == 1 and by_column and not titled:
            by_row = []
        if block or by_row or by_column:
            # A title alone would give every cell the same name.
            by_row = by_row or ([f"row {row}" for row in rows] if area.height > 1 else [])
            by_column = by_column or (
                [f"column {letters}" for letters in map(column_letters, columns)] * (area.width > 1)
            )
        return [
            Name(str(Cell(sheet, row, column)), _item(by_row, i), _item(by_column, j))
            for i, row in enumerate(rows)
            for j, column in enumerate(columns)
            if (sheet, row, column) not in self._evaluator.book.covered
        ]

    def _at(self, cell: Cell) -> Scalar:
        cell = self._evaluator.book.covered.get(cell, cell)
        return None if cell in self._changing else self._evaluator.value(cell)


def _item(labels: Sequence[str], index: int) -> str:
    return labels[index] if labels else ""


def _word(value: Scalar) -> str:
    """Text that can name something: not a number, nor a sign such as <=."""
    if not isinstance(value, str) or text_as_number(value) is not None:
        return ""
    return shortened(" ".join(value.split())) if any(c.isalnum() for c in value) else ""


def _serials(line: Sequence[Scalar]) -> list[str]:
    """Evenly rising whole numbers, such as 1, 2, 3 or years, are headings too."""
    read = [text_as_number(item) if isinstance(item, str) else item for item in line]
    numbers = [int(item) for item in read if isinstance(item, float) and item.is_integer()]
    rising = len(numbers) == len(line) > 1 and numbers == list(
        range(numbers[0], numbers[0] + len(line))
    )
    return [str(number) for number in numbers] if rising else []


def _headings(
    line_at: Callable[[int], list[Scalar]], corner: Callable[[int], str], places: range, block: bool
) -> list[str]:
    """The nearest line that tells the cells apart, joined with the next where it repeats."""
    partial: list[str] = []
    partial_at = 0
    serials: list[str] = []
    for distance, place in enumerate(places[:_FARTHEST]):
        line = line_at(place)
        words = [_word(item) for item in line]
        if not serials and (serials := _serials(line)):
            noun = corner(place)
            serials = [f"{noun} {number}".strip() for number in serials]
            if block and distance == 0:
                return serials
        if 2 * sum(map(bool, words)) <= len(words) or (len(set(words)) == 1 and len(words) > 1):
            continue
        if partial and distance > partial_at + 1:
            if len(set(words)) == len(words) and not serials:
                return words
            continue
        if partial:
            return [" ".join(pair).strip() for pair in zip(words, partial, strict=True)]
        if len(set(words)) == len(words):
            return words
        partial, partial_at = words, distance
    return serials or partial
