"""Which formulas may change when some cells do, judged from their text alone."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from xlbip.formulas.addresses import Area, Cell
from xlbip.formulas.book import Book
from xlbip.formulas.syntax import (
    Address,
    Call,
    Chain,
    FormulaSyntaxError,
    Named,
    Node,
    parse,
    shifted,
    walk,
)

_SMALL_AREA = 8
_COMPUTED_REFERENCES = ("OFFSET", "INDIRECT", "ANCHORARRAY")
# These read as many cells from their last range as their first one has, whatever is written.
_RESIZING = ("SUMIF", "AVERAGEIF")


class _UntraceableError(Exception):
    """What the formula reads is only known once it is evaluated."""


def dependents(book: Book, changed: Iterable[Cell], skip: Iterable[str] = ()) -> set[Cell]:
    """Every formula cell that may depend on `changed`, outside the sheets in `skip`."""
    readers: dict[Area, list[Cell]] = defaultdict(list)
    untraceable = []
    for name in book.sheets.keys() - set(skip):
        for (row, column), formula in book.sheets[name].formulas.items():
            cell = Cell(name, row, column)
            try:
                for area in _areas_read(book, parse(formula), cell, ()):
                    readers[area].append(cell)
            except (_UntraceableError, FormulaSyntaxError):
                untraceable.append(cell)

    index = _AreaIndex(readers)
    found: set[Cell] = set()
    waiting = list(changed)

    def reach(cells: list[Cell]) -> None:
        for cell in cells:
            if cell not in found:
                filled = list(book.sheets[cell.sheet].arrays.get(cell.position, cell.area).cells())
                found.update(filled)
                waiting.extend(filled)

    reach(untraceable)
    while waiting:
        for area in index.take(waiting.pop()):
            reach(readers.pop(area, []))
    return found


def _areas_read(book: Book, tree: Node, cell: Cell, inside: tuple[str, ...]) -> Iterator[Area]:
    for node in walk(tree):
        if isinstance(node, Address):
            for sheet in book.sheets_named(node.area.sheet or cell.sheet):
                yield Area(sheet, *node.area[1:])
        elif isinstance(node, Named):
            definition = book.definition(node.name, node.sheet or cell.sheet)
            if definition is not None and node.name not in inside:
                seen_here = parse(shifted(definition, cell.row - 1, cell.column - 1))
                yield from _areas_read(book, seen_here, cell, (*inside, node.name))
            elif (table := book.table(node.name, cell)) and (
                area := table.select(node.selector or "", cell.row)
            ):
                yield area
        elif isinstance(node, Call):
            if node.name in _COMPUTED_REFERENCES or _reads_beyond_its_range(node):
                raise _UntraceableError
            if (body := book.definition(node.name, cell.sheet)) and node.name not in inside:
                yield from _areas_read(book, parse(body), cell, (*inside, node.name))
        elif isinstance(node, Chain) and node.rest[0][0] == ":":
            raise _UntraceableError


def _reads_beyond_its_range(call: Call) -> bool:
    if call.name not in _RESIZING or len(call.arguments) != 3:
        return False
    tested, _, added = call.arguments
    if isinstance(tested, Address) and isinstance(added, Address):
        return tested.area.height > added.area.height or tested.area.width > added.area.width
    return True


class _AreaIndex:
    """Areas filed under their cells if small, or else under the lines of their shorter side."""

    def __init__(self, areas: Iterable[Area]) -> None:
        self._files: dict[tuple[str, int, int], list[Area]] = defaultdict(list)
        for area in areas:
            keys: Iterable[tuple[str, int, int]]
            if area.size <= _SMALL_AREA:
                keys = area.cells()
            elif area.height < area.width:
                keys = ((area.sheet, row, 0) for row in range(area.top, area.bottom + 1))
            else:
                keys = ((area.sheet, 0, column) for column in range(area.left, area.right + 1))
            for key in keys:
                self._files[key].append(area)

    def take(self, cell: Cell) -> list[Area]:
        """Remove and return the areas filed near the cell that hold it."""
        sheet, row, column = cell
        taken = self._files.pop(cell, [])
        for key in ((sheet, row, 0), (sheet, 0, column)):
            if filed := self._files.get(key):
                taken += [area for area in filed if area.holds(row, column)]
                filed[:] = [area for area in filed if not area.holds(row, column)]
        return taken
