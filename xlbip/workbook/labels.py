"""The sheet's own words for a block of cells: its row and column headings."""

import re
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from itertools import islice

from xlbip.formulas.addresses import Area, Cell, column_letters, position
from xlbip.formulas.evaluator import Evaluator
from xlbip.formulas.values import Scalar
from xlbip.model.model import Name
from xlbip.workbook.headings import Line, headings, word

_FARTHEST = 40
_LINK = re.compile(r"\+?\$?([A-Z]{1,3})\$?(\d+)")


class Labeller:
    """Ask for the decision cells first: they keep their names, and lend them to their totals."""

    def __init__(self, evaluator: Evaluator, changing: Container[Cell]) -> None:
        self._evaluator = evaluator
        self._changing = changing
        self._decisions: dict[Cell, Name] = {}
        self._taken: set[str] = set()

    def names(self, area: Area, *, titled: bool = False) -> list[Name]:
        """One per cell. A single row or column also gets its title if `titled` or unlabelled."""
        book = self._evaluator.book
        cells = [cell for cell in area.cells() if cell not in book.covered]
        if all(cell in self._decisions for cell in cells):
            return [self._decisions[cell] for cell in cells]
        by_row, by_column = self._headings(area, titled)
        names = {
            cell: Name(str(cell), by_row[cell.row - area.top], by_column[cell.column - area.left])
            for cell in cells
        }
        new = [c for c in cells if c in self._changing and not book.formula(c)]
        new = [cell for cell in new if cell not in self._decisions]
        if any(names[cell].label in self._taken for cell in new):
            title = self._title(area) or area.a1()
            for cell in new:
                names[cell] = names[cell]._replace(column=f"{names[cell].column} ({title})".strip())
        self._decisions |= {cell: names[cell] for cell in new}
        self._taken.update(names[cell].label for cell in new)
        return [self._decisions.get(c) or self._borrowed(c, names[c], area) for c in cells]

    def _headings(self, area: Area, titled: bool) -> tuple[list[str], list[str]]:
        block = area.height > 1 and area.width > 1
        by_row = headings(islice(self._columns_beside(area, block), _FARTHEST), block)
        # What stands far above a single column heads some other table.
        reach = 2 if area.width == 1 else _FARTHEST
        by_column = headings(islice(self._rows_above(area, block), reach), block)
        if area.width == 1 and by_row and not titled:
            by_column = []
        elif area.height == 1 and by_column and not titled:
            by_row = []
        if not (block or by_row or by_column):
            return [""] * area.height, [""] * area.width
        rows = [f"row {row}" for row in range(area.top, area.bottom + 1)]
        columns = [f"column {column_letters(c)}" for c in range(area.left, area.right + 1)]
        return _told_apart(by_row, rows), _told_apart(by_column, columns)

    def _columns_beside(self, area: Area, block: bool) -> Iterator[Line]:
        sheet, top, left, bottom, _ = area
        for column in range(left - 1, 0, -1):
            line = Area(sheet, top, column, bottom, column)
            if not self._is_changing(line):
                noun = _halves(self._word(sheet, top - 1, column))[0]
                if block and not noun:
                    noun = self._lone_word(line._replace(left=column - 1, right=column - 1))
                yield Line([self._at(cell) for cell in line.cells()], noun)

    def _rows_above(self, area: Area, block: bool) -> Iterator[Line]:
        sheet, top, left, _, right = area
        for row in range(top - 1, 0, -1):
            line = Area(sheet, row, left, row, right)
            if area.width == 1 or not self._is_changing(line):
                corner = self._word(sheet, row, left - 1)
                halves = _halves(corner)
                noun = halves[-1]
                if block and len(halves) == 1:
                    noun = self._lone_word(line._replace(top=row - 1, bottom=row - 1))
                yield Line([self._at(cell) for cell in line.cells()], noun, corner)

    def _borrowed(self, cell: Cell, name: Name, area: Area) -> Name:
        """A lone total at the edge of the decision cells, or a link to one, takes after it."""
        sheet, row, column = cell
        above = self._decisions.get(Cell(sheet, row - 1, column))
        beside = self._decisions.get(Cell(sheet, row, column - 1))
        if area.size == 1 and above and above.row and above.column:
            return Name(name.cell, name.row, above.column)
        if area.size == 1 and beside and beside.row and beside.column:
            return Name(name.cell, beside.row)
        link = _LINK.fullmatch(self._evaluator.book.formula(cell) or "")
        if link and (not name.row or name.row == f"row {row}"):
            target = self._decisions.get(Cell(sheet, *position(link[1] + link[2])))
            return name if target is None else target._replace(cell=name.cell)
        return name

    def _title(self, area: Area) -> str:
        """What stands over the headings of a block, or in their corner."""
        sheet, top, left, _, _ = area
        places = (top - 2, left), (top - 2, left - 1), (top - 1, left - 1)
        return next(filter(None, (self._word(sheet, *place) for place in places)), "")

    def _lone_word(self, line: Area) -> str:
        """The one word that heads a whole line of numbers."""
        words = {self._word(*cell) for cell in line.cells()} - {""}
        return words.pop() if len(words) == 1 else ""

    def _is_changing(self, line: Area) -> bool:
        last = Cell(line.sheet, line.bottom, line.right)
        return line.corner in self._changing and last in self._changing

    def _word(self, sheet: str, row: int, column: int) -> str:
        return word(self._at(Cell(sheet, row, column))) if row > 0 and column > 0 else ""

    def _at(self, cell: Cell) -> Scalar:
        cell = self._evaluator.book.covered.get(cell, cell)
        return None if cell in self._changing else self._evaluator.value(cell)


def _halves(corner: str) -> list[str]:
    """A corner such as "Machine / Task" names both the rows and the columns."""
    halves = re.split(r"\s*[/\\]\s*", corner)
    return halves if len(halves) == 2 else [corner]


def _told_apart(labels: Sequence[str], places: Sequence[str]) -> list[str]:
    """The place stands in for a heading that is missing, and follows one that repeats."""
    if len(places) == 1:
        return list(labels) or [""]
    counts = Counter(labels)
    return [
        place if not label else f"{label} {place}" if counts[label] > 1 else label
        for label, place in zip(labels or [""] * len(places), places, strict=True)
    ]
