"""Evaluate cells, each once, with chosen cells replaced by variables or by new values."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import TypeVar

from xlbip.formulas.addresses import Area, Cell
from xlbip.formulas.book import Book
from xlbip.formulas.cases import merged
from xlbip.formulas.expression import Context, PostponedError
from xlbip.formulas.helpers import Helpers
from xlbip.formulas.syntax import FormulaSyntaxError, FormulaTooLargeError
from xlbip.formulas.values import (
    Cases,
    CellError,
    FailureError,
    Fork,
    Grid,
    Reference,
    Refusal,
    Scalar,
    check_size,
)

T = TypeVar("T")

# Cells nest this deep on Python's stack. Deeper ones wait on a list, so chains have no limit.
_DEEPEST = 12
_MOST_NAMES = 20_000
# A range with more rows than this is cut to what its own columns hold.
_TALL = 1000
_CIRCULAR = Refusal("circular_reference", "depends on its own result")


class Evaluator:
    """`affected` holds the formula cells that may depend on `replaced`.

    Any other formula is a constant, and its saved result is used where that can be trusted.
    """

    def __init__(
        self,
        book: Book,
        replaced: Mapping[Cell, Scalar],
        affected: Collection[Cell],
        helpers: Helpers | None = None,
    ) -> None:
        self.book = book
        #: For a cell that shows an error, the cell where that error began.
        self.error_sources: dict[Cell, Cell] = {}
        self.sums: dict[Area, Scalar] = {}
        self._helpers = helpers
        self._replaced = replaced
        self._last_rows: dict[str, dict[int, int]] = {}
        self._names_used = 0
        self._affected = affected
        self._known: dict[Cell, Scalar] = dict(replaced)
        self._grids: dict[Area, Grid] = {}
        self._open: set[Cell] = set()
        self._depth = 0
        self._cycles = 0
        self._last_error: tuple[CellError, Cell] | None = None
        self._extents = {name: sheet.extent for name, sheet in book.sheets.items()}
        for sheet, row, column in replaced:
            last_row, last_column = self._extents[sheet]
            if row > last_row or column > last_column:
                self._extents[sheet] = max(row, last_row), max(column, last_column)

    def value(self, cell: Cell) -> Scalar:
        return self._settled(partial(self.read, cell))

    def formula(self, text: str, at: Cell) -> Scalar | Grid | Reference:
        """Evaluate text that stands in no cell, such as a defined name. References stay so."""
        return self._settled(partial(self._compute, text, at, True))

    def grid(self, area: Area) -> Grid:
        return self._settled(partial(self.read_area, area))

    def _settled(self, goal: Callable[[], T]) -> T:
        waiting: list[Cell] = []
        while True:
            try:
                if not waiting:
                    return goal()
                self._open.discard(waiting[-1])
                self.read(waiting[-1])
                waiting.pop()
            except PostponedError as postponed:
                waiting += reversed(postponed.cells[: -1 if waiting else None])
                self._open.update(waiting[-len(postponed.cells) - 1 : -1])

    def read(self, cell: Cell) -> Scalar:
        """For use during an evaluation: it may raise `PostponedError`."""
        if cell in self._known:
            value = self._known[cell]
        else:
            sheet, position = self.book.sheets[cell.sheet], cell[1:]
            value = sheet.values.get(position)
            is_formula = position in sheet.formulas or position in sheet.array_corners
            trusted = value is not None and self.book.calculated and cell not in self._affected
            if is_formula and not trusted:
                value = self._evaluate(cell)
        if type(value) is CellError:
            self._last_error = value, self.error_sources.get(cell, cell)
        return value

    def read_area(self, area: Area) -> Grid:
        if area not in self._grids:
            used = self.in_use(area)
            rows, columns = range(used.top, used.bottom + 1), range(used.left, used.right + 1)
            read, sheet, cycles = self.read, area.sheet, self._cycles
            stored = [[read(Cell(sheet, i, j)) for j in columns] for i in rows if columns]
            grid = Grid(area.height, area.width, stored)
            if self._cycles != cycles:
                return grid  # it holds a cell whose value is still being worked out
            self._grids[area] = grid
        return self._grids[area]

    def in_use(self, area: Area) -> Area:
        """Without the blanks below and to the right. It may have no rows or no columns."""
        last_row, last_column = self._extents[area.sheet]
        if min(area.bottom, last_row) - area.top > _TALL:
            ends = self._column_ends(area.sheet)
            used = [j for j in ends if area.left <= j <= area.right]
            last_row, last_column = max((ends[j] for j in used), default=0), max(used, default=0)
        bottom = max(min(area.bottom, last_row), area.top - 1)
        right = max(min(area.right, last_column), area.left - 1)
        check_size(bottom - area.top + 1, right - area.left + 1)
        return Area(area.sheet, area.top, area.left, bottom, right)

    def _column_ends(self, name: str) -> dict[int, int]:
        if name not in self._last_rows:
            ends = self._last_rows[name] = dict(self.book.sheets[name].last_rows)
            for sheet, row, column in self._replaced:
                if sheet == name and row > ends.get(column, 0):
                    ends[column] = row
        return self._last_rows[name]

    def count_name(self) -> None:
        """Names that each use the next one twice would take for ever."""
        self._names_used += 1
        if self._names_used > _MOST_NAMES:
            raise FailureError(Refusal("too_large", f"unfolds to more than {_MOST_NAMES:,} names"))

    def _evaluate(self, cell: Cell) -> Scalar:
        sheet = self.book.sheets[cell.sheet]
        corner = Cell(cell.sheet, *sheet.array_corners.get(cell.position, cell.position))
        if corner in self._open:
            self._cycles += 1
            return _CIRCULAR
        if self._depth >= _DEEPEST:
            raise PostponedError(corner)
        array = sheet.arrays.get(corner.position)
        self._open.add(corner)
        self._depth += 1
        self._last_error = None
        try:
            result = self._compute(sheet.formulas[corner.position], corner, bool(array), True)
        except PostponedError as postponed:
            postponed.cells.append(corner)
            raise
        except RecursionError:
            if self._depth > 1:
                raise PostponedError(corner) from None
            result = Refusal("too_large", "is nested too deeply")
        finally:
            self._depth -= 1
            self._open.discard(corner)
        assert isinstance(result, Grid | Scalar)
        for filled in array.cells() if array else (corner,):
            offset = filled.row - corner.row, filled.column - corner.column
            item = result.spread(*offset) if isinstance(result, Grid) else result
            self._known.setdefault(filled, self._final(filled, item))
        return self._known[cell]

    def _compute(
        self, text: str, at: Cell, array: bool, resolve: bool = False
    ) -> Scalar | Grid | Reference:
        context = Context(self, at, array)
        outer_names, self._names_used = self._names_used, 0
        outer_cell = self._move_to(at if resolve else None)
        try:
            tree = self.book.tree(text)
            value = context.evaluate(tree)
            return context.resolve(value) if resolve or isinstance(value, Fork) else value
        except FailureError as failure:
            return failure.value
        except FormulaTooLargeError as error:
            return Refusal("too_large", str(error))
        except FormulaSyntaxError as error:
            return Refusal("unsupported", f"cannot be read: {error}")
        except RecursionError:
            if resolve:
                raise
            return Refusal("too_large", "is nested too deeply")
        finally:
            self._names_used = outer_names
            self._move_to(outer_cell)

    def _move_to(self, cell: Cell | None) -> Cell | None:
        """Tell the helpers which cell asks for them. Gives the one before."""
        if self._helpers is None:
            return None
        before, self._helpers.at = self._helpers.at, cell
        return before

    def _final(self, cell: Cell, value: Scalar) -> Scalar:
        if isinstance(value, Cases) and any(item is None for _, item in value.options):
            try:
                value = merged((flag, 0.0 if x is None else x) for flag, x in value.options)
            except FailureError as failure:
                value = failure.value
        if not isinstance(value, CellError | Refusal):
            return 0.0 if value is None else value
        saved = self.book.value(cell)
        # Programs that write workbooks without calculating them save 0 for every formula.
        is_real = saved is not None and (self.book.calculated or saved != 0)
        if isinstance(value, CellError):
            if self._last_error and self._last_error[0] == value:
                self.error_sources[cell] = self._last_error[1]
            return value
        if value.code == "unsupported" and is_real and cell not in self._affected:
            return saved
        return value.seen_from(cell)
