"""The formulas behind a model, and those among them that look like a faulty copy.

Formulas are scanned rather than parsed: this runs before every action, on every formula in use.
"""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict, deque
from collections.abc import Container, Iterable, Iterator
from functools import cache
from typing import NamedTuple

from xlbip.formulas.addresses import AREA_PATTERN, Area, Cell, parse_area, unquoted
from xlbip.formulas.book import Book

_SHEET = r"'(?:[^']|'')+'|[\w.]+"
_PIECE = re.compile(rf'"(?:[^"]|"")*"|(?:({_SHEET})!)?(?:({AREA_PATTERN})|([\w.]+)(?![\w.(]))|\w+')
_LARGEST_COMPARED = 10_000
_DIRECTIONS = (1, 0), (0, 1)
#: Which neighbours may set the pattern, as steps along a row or a column. The first fit counts.
_WITNESSES = (-1, 1, 2), (-2, -1, 1), (1, 2, 3), (-3, -2, -1), (-1, 1), (1, 2), (-2, -1)


class Shape(NamedTuple):
    """A formula's text with a mark for each address, and those addresses."""

    frame: str
    areas: tuple[Area, ...]
    names: tuple[str, ...] = ()


class Oddity(NamedTuple):
    cell: Cell
    #: The neighbour nearest to it among those that agree.
    neighbour: Cell
    #: What their pattern gives for this cell, without the "=".
    expected: str


class Formulas:
    """The formulas that some entries of Solver's dialog read, directly or through others.

    Only the `most` that are nearest to those entries are looked at.
    """

    def __init__(self, book: Book, sheet: str, entries: Iterable[str], most: float) -> None:
        self._book = book
        self._most = most
        self.complete = True
        self._shapes: dict[Cell, Shape] = {}
        #: Every range that a formula in use reads.
        self.read: set[Area] = set()
        self._trace([self._scan(text, sheet) for text in entries], sheet)

    def _scan(self, formula: str, sheet: str) -> Shape:
        areas, names = [], []

        def marked(piece: re.Match[str]) -> str:
            home = sheet if piece[1] is None else unquoted(piece[1])
            if piece[2] and (area := parse_area(piece[2], self._book.sheet_named(home) or home)):
                areas.append(area)
                return "\0"
            if piece[3] and (definition := self._book.definition(piece[3], home)):
                names.append(definition)
            return piece[0]

        frame = _PIECE.sub(marked, formula).replace(" ", "").lstrip("+")
        return Shape(frame, tuple(areas), tuple(names))

    def _trace(self, entries: list[Shape], home: str) -> None:
        @cache
        def unvisited(sheet: str) -> dict[int, list[int]]:
            rows = defaultdict(list)
            for row, column in sorted(self._book.sheets[sheet].formulas):
                rows[column].append(row)
            return dict(rows)

        waiting = deque((shape, False) for shape in entries)
        seen: set[tuple[str, bool]] = set()
        while waiting:
            shape, in_a_cell = waiting.popleft()
            for name in shape.names:
                if (name, in_a_cell) not in seen:
                    seen.add((name, in_a_cell))
                    waiting.append((self._scan(name, home), in_a_cell))
            for area in shape.areas:
                if area in self.read or area.sheet not in self._book.sheets:
                    continue
                if in_a_cell:
                    self.read.add(area)
                for cell in _take(unvisited(area.sheet), area):
                    if len(self._shapes) >= self._most:
                        self.complete = False
                        return
                    formula = self._book.sheets[cell.sheet].formulas[cell[1:]]
                    self._shapes[cell] = self._scan(formula, cell.sheet)
                    waiting.append((self._shapes[cell], True))

    def products(self) -> Iterator[tuple[Cell, Area, Area]]:
        """Each formula that is just a SUMPRODUCT of two ranges, with those."""
        for cell, shape in self._shapes.items():
            if shape.frame == "SUMPRODUCT(\0,\0)":
                yield cell, shape.areas[0], shape.areas[1]

    def oddities(self, decisions: Container[Cell]) -> Iterator[Oddity]:
        """In sheet order: near misses of their neighbours' pattern, and numbers typed over it."""
        shapes = self._shapes
        prints = {cell: _fingerprint(cell, shape) for cell, shape in shapes.items()}
        suspects = set()
        for cell, own in prints.items():
            sheet, row, column = cell
            after = [Cell(sheet, row + down, column + across) for down, across in _DIRECTIONS]
            around = (*after, Cell(sheet, row - 1, column), Cell(sheet, row, column - 1))
            if own not in map(prints.get, around):
                suspects.add(cell)
            for other, (down, across) in zip(after, _DIRECTIONS, strict=True):
                if other not in shapes and _step(other, down, across) in shapes:
                    typed = self._book.formula(other) is None
                    if typed and isinstance(self._book.value(other), float):
                        suspects.add(other)
        for cell in sorted(suspects):
            if cell not in decisions and (oddity := self._judge(cell, decisions)):
                yield oddity

    def _judge(self, cell: Cell, decisions: Container[Cell]) -> Oddity | None:
        own, found = self._shapes.get(cell), None
        for down, across in _DIRECTIONS:
            for steps in _WITNESSES:
                cells = [_step(cell, down * step, across * step) for step in steps]
                shapes = [shape for other in cells if (shape := self._shapes.get(other))]
                expected = _continued(shapes, steps, down) if len(shapes) == len(steps) else None
                if expected is None:
                    continue
                if own and own[:2] == expected[:2]:
                    return None
                if _is_slip(cell, own, expected, steps, down) and self._matters(
                    own, expected, decisions
                ):
                    nearest = cells[steps.index(-1 if -1 in steps else 1)]
                    found = found or Oddity(cell, nearest, _spelled(expected, cell.sheet))
                break
        return found

    def _matters(self, own: Shape | None, expected: Shape, decisions: Container[Cell]) -> bool:
        """A range that only takes in a blank or a heading more, or less, gives the same result."""
        if own is None or own.frame != expected.frame:
            return True
        for pair in zip(own.areas, expected.areas, strict=True):
            if pair[0] == pair[1]:
                continue
            if any(a.size > _LARGEST_COMPARED or a.sheet not in self._book.sheets for a in pair):
                return True
            for cell in set(pair[0].cells()) ^ set(pair[1].cells()):
                number = isinstance(self._book.value(cell), float)
                if number or cell in decisions or self._book.formula(cell):
                    return True
        return False


def _take(unvisited: dict[int, list[int]], area: Area) -> Iterator[Cell]:
    """Remove the formulas within the area, so that overlapping ranges cost nothing twice."""
    columns = range(area.left, area.right + 1)
    for column in columns if len(columns) < len(unvisited) else unvisited:
        if column in columns and (rows := unvisited.get(column)):
            span = slice(bisect_left(rows, area.top), bisect_right(rows, area.bottom))
            yield from (Cell(area.sheet, row, column) for row in rows[span])
            del rows[span]


def _step(cell: Cell, down: int, across: int) -> Cell:
    return Cell(cell.sheet, cell.row + down, cell.column + across)


def _fingerprint(cell: Cell, shape: Shape) -> object:
    """Equal for plain copies of a formula."""
    _, row, column = cell
    return shape.frame, [
        (a[1] - row, a[2] - column, a[3] - row, a[4] - column) for a in shape.areas
    ]


def _continued(shapes: list[Shape], steps: tuple[int, ...], down: int) -> Shape | None:
    """The formula at step 0, if the shapes are copies along a column (`down`) or a row.

    It goes by the addresses and not by their "$", since people also type such formulas one by one.
    """
    first = shapes[0]
    if any(shape.frame != first.frame for shape in shapes):
        return None
    areas = []
    for series in zip(*(shape.areas for shape in shapes), strict=True):
        edges = []
        for edge in range(1, 5):
            fixed = {int(area[edge]) for area in series}
            moving = {int(area[edge]) - step for area, step in zip(series, steps, strict=True)}
            start = moving if len(fixed) > 1 and edge % 2 == down else fixed
            if len(start) > 1 or min(start) < 1:
                return None
            edges.append(start.pop())
        areas.append(Area(series[0].sheet, *edges))
    return Shape(first.frame, tuple(areas)) if tuple(areas) != first.areas else None


def _is_slip(
    cell: Cell, own: Shape | None, expected: Shape, steps: tuple[int, ...], down: int
) -> bool:
    """Formulas may differ on purpose, above all at the ends of a line: only near misses count."""
    inside = steps[0] < 0 < steps[-1]
    if own is None:
        return inside and len(steps) > 2
    if own.frame != expected.frame and own.areas == expected.areas:
        signless = own.frame.replace("-", "+") == expected.frame.replace("-", "+")
        return signless and inside and len(steps) > 2
    if own.frame != expected.frame:
        lost = set(expected.areas) - set(own.areas)
        # A first period has no cell before it to carry over.
        carried = any(a.top != cell.row if down else a.left != cell.column for a in lost)
        shortened = expected.frame.replace("+\0", "", 1) == own.frame and len(lost) == 1
        return shortened and len(own.areas) > 1 and (inside or (len(steps) > 2 and not carried))
    # A list of plain links, such as =B10, may point anywhere.
    if sorted(own.areas) == sorted(expected.areas) or own.frame == "\0":
        return False
    wrong = {(a, b) for a, b in zip(own.areas, expected.areas, strict=True) if a != b}
    resized = all(
        b.size > 1 and sum(x != y for x, y in zip(a, b, strict=True)) == 1 for a, b in wrong
    )
    return resized or (inside and len(steps) > 2 and len(wrong) == 1)


def _spelled(shape: Shape, sheet: str) -> str:
    texts = [a.a1() if a.sheet == sheet else a.reference.replace("$", "") for a in shape.areas]
    return "".join(
        part + text for part, text in zip(shape.frame.split("\0"), [*texts, ""], strict=False)
    )
