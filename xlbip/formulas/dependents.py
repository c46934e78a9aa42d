"""Which formulas may change when some cells do, judged from their text alone."""

import re
from bisect import bisect_right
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
_WORD = re.compile(r"(?:[^\W\d]|\\)[\w.\\?]*")
_COMPUTED_REFERENCES = ("OFFSET", "INDIRECT", "ANCHORARRAY")
# These read as many cells from their last range as their first one has, whatever is written.
_RESIZING = ("SUMIF", "AVERAGEIF")


class _UntraceableError(Exception):
    """What the formula reads is only known once it is evaluated."""


def dependents(book: Book, changed: Iterable[Cell], skip: Iterable[str] = ()) -> set[Cell]:
    """Every formula cell that may depend on `changed`, outside the sheets in `skip`."""
    readers: dict[Area, list[Cell]] = defaultdict(list)
    untraceable = []
    waiting = list(changed)
    for name in _sheets_in_reach(book, {cell.sheet for cell in waiting}, set(skip)):
        for row, column in book.sheets[name].formulas:
            cell = Cell(name, row, column)
            if (areas := areas_read(book, cell)) is None:
                untraceable.append(cell)
            for area in areas or ():
                readers[area].append(cell)

    index = _AreaIndex(readers)
    found: set[Cell] = set()

    def reach(cells: list[Cell]) -> None:
        for cell in cells:
            if cell not in found:
                array = book.sheets[cell.sheet].arrays.get(cell.position)
                filled = list(array.cells()) if array else [cell]
                found.update(filled)
                waiting.extend(filled)

    reach(untraceable)
    while waiting:
        for area in index.take(waiting.pop()):
            reach(readers.pop(area, []))
    return found


def _sheets_in_reach(book: Book, changed: set[str], skip: set[str]) -> set[str]:
    """The changed sheets and those whose text may lead to one. The others need no parsing."""
    texts = {
        name: "\n".join(sheet.formulas.values()).casefold()
        for name, sheet in book.sheets.items()
        if name not in changed | skip
    }
    spellings = {name: name.replace("'", "''").casefold() for name in book.sheets}
    words = {name for _, name in book.names} | {table.name for table in book.tables} | {"indirect"}
    words = {word.casefold() for word in words}
    found = set(changed)
    for name, text in texts.items():
        spans_sheets = any(
            f":{other}" in text or f":'{other}" in text for other in spellings.values()
        )
        if spans_sheets or not words.isdisjoint(_WORD.findall(text)):
            found.add(name)
    waiting = list(found)
    for source in waiting:
        readers = [name for name in texts.keys() - found if spellings[source] in texts[name]]
        found.update(readers)
        waiting += readers
    return found - skip


def areas_read(book: Book, cell: Cell) -> list[Area] | None:
    """None where that is only known once the cell's formula is evaluated."""
    try:
        return list(_areas_read(book, book.tree(book.formula(cell) or "0"), cell, set()))
    except (_UntraceableError, FormulaSyntaxError, RecursionError):
        return None


def _areas_read(book: Book, tree: Node, cell: Cell, seen: set[str]) -> Iterator[Area]:
    for node in walk(tree):
        if isinstance(node, Address):
            for sheet in book.sheets_named(node.area.sheet or cell.sheet):
                yield Area(sheet, *node.area[1:])
        elif isinstance(node, Named):
            definition = book.definition(node.name, node.sheet or cell.sheet)
            if definition is not None and definition not in seen:
                seen.add(definition)
                seen_here = parse(shifted(definition, cell.row - 1, cell.column - 1))
                yield from _areas_read(book, seen_here, cell, seen)
            elif (table := book.table(node.name, cell)) and (
                area := table.select(node.selector or "", cell.row)
            ):
                yield area
        elif isinstance(node, Call):
            if node.name in _COMPUTED_REFERENCES or _reads_beyond_its_range(node):
                raise _UntraceableError
            if (body := book.definition(node.name, cell.sheet)) and body not in seen:
                seen.add(body)
                yield from _areas_read(book, parse(body), cell, seen)
        elif isinstance(node, Chain) and node.rest[0][0] == ":":
            raise _UntraceableError


def _reads_beyond_its_range(call: Call) -> bool:
    if call.name not in _RESIZING or len(call.arguments) != 3:
        return False
    tested, _, added = call.arguments
    if isinstance(tested, Address) and isinstance(added, Address):
        return tested.area.height > added.area.height or tested.area.width > added.area.width
    return True


class _Line:
    """The areas that cross one row or column, in a tree that knows where each branch ends."""

    def __init__(self, spans: list[tuple[int, int, Area]]) -> None:
        spans.sort()
        self._starts = [first for first, _, _ in spans]
        self._areas = [area for _, _, area in spans]
        self._leaves = 1 << (len(spans) - 1).bit_length()
        self._ends = [0] * self._leaves + [last for _, last, _ in spans]
        self._ends += [0] * (self._leaves - len(spans))
        for node in range(self._leaves - 1, 0, -1):
            self._ends[node] = max(self._ends[2 * node : 2 * node + 2])

    def take(self, place: int) -> list[Area]:
        taken: list[Area] = []
        if self._ends[1] >= place:
            self._take(1, 0, self._leaves, bisect_right(self._starts, place), place, taken)
        return taken

    def _take(
        self, node: int, first: int, size: int, begun: int, place: int, taken: list[Area]
    ) -> None:
        if first >= begun or self._ends[node] < place:
            return
        if size == 1:
            taken.append(self._areas[first])
            self._ends[node] = 0
            return
        self._take(2 * node, first, size // 2, begun, place, taken)
        self._take(2 * node + 1, first + size // 2, size // 2, begun, place, taken)
        self._ends[node] = max(self._ends[2 * node], self._ends[2 * node + 1])


class _AreaIndex:
    """Areas filed under their cells if small, or else under the lines of their shorter side."""

    def __init__(self, areas: Iterable[Area]) -> None:
        self._small: dict[Cell, list[Area]] = defaultdict(list)
        lines: dict[tuple[str, int, int], list[tuple[int, int, Area]]] = defaultdict(list)
        for area in areas:
            if area.size <= _SMALL_AREA:
                for cell in area.cells():
                    self._small[cell].append(area)
            elif area.height < area.width:
                for row in range(area.top, area.bottom + 1):
                    lines[area.sheet, row, 0].append((area.left, area.right, area))
            else:
                for column in range(area.left, area.right + 1):
                    lines[area.sheet, 0, column].append((area.top, area.bottom, area))
        self._lines = {key: _Line(spans) for key, spans in lines.items()}

    def take(self, cell: Cell) -> list[Area]:
        """Remove and return the areas filed near the cell that hold it."""
        sheet, row, column = cell
        taken = self._small.pop(cell, [])
        for key, place in (((sheet, row, 0), column), ((sheet, 0, column), row)):
            if line := self._lines.get(key):
                taken += line.take(place)
        return taken
