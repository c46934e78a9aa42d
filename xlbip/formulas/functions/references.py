"""Functions that make references, or measure them without reading their cells."""

from collections.abc import Callable, Sequence
from typing import Any

from xlbip.formulas.addresses import LAST_COLUMN, LAST_ROW, Area
from xlbip.formulas.cases import broadcast, variants
from xlbip.formulas.expression import Context, all_areas, one_area
from xlbip.formulas.functions.registry import OMITTED, excel
from xlbip.formulas.syntax import Address, FormulaSyntaxError, Named, Node, parse
from xlbip.formulas.values import (
    REF,
    VALUE,
    FailureError,
    Fork,
    Grid,
    Reference,
    Scalar,
    UndecidedError,
    Value,
    as_bool,
    as_float,
    as_text,
    checked,
    unsupported,
)


def shape(value: Value) -> tuple[int, int]:
    sized = one_area(value) if isinstance(value, Reference | Fork) else value
    if isinstance(sized, Area | Grid):
        return sized.height, sized.width
    checked(sized)
    return 1, 1


def part(context: Context, source: Value, row: int, column: int) -> Value:
    """A cell of a range or array, counted from 1; 0 takes the whole row or column."""
    height, width = shape(source)
    if not (0 <= row <= height and 0 <= column <= width):
        raise FailureError(VALUE if min(row, column) < 0 else REF)
    rows = range(row - 1, row) if row else range(height)
    columns = range(column - 1, column) if column else range(width)
    if isinstance(source, Reference):
        sheet, top, left, _, _ = source.areas[0]
        ends = top + rows[0], left + columns[0], top + rows[-1], left + columns[-1]
        return Reference((Area(sheet, *ends),))
    grid = context.as_grid(source)
    if row and column:
        return grid.at(row - 1, column - 1)
    return grid if not row + column else Grid.of([[grid.at(i, j) for j in columns] for i in rows])


def for_each(context: Context, find: Callable[..., Value], *keys: Scalar | Grid) -> Value:
    """Apply `find` to single keys, keeping a reference, or to each element of arrays of keys."""
    singles = [k.at(0, 0) if isinstance(k, Grid) and k.height * k.width == 1 else k for k in keys]
    if not any(isinstance(key, Grid) for key in singles):
        return _find_each_case(context, find, singles)
    return broadcast(lambda *items: context.as_grid(find(*items)).at(0, 0), *singles)


def _find_each_case(context: Context, find: Callable[..., Value], keys: Sequence[Any]) -> Value:
    try:
        return find(*keys)
    except UndecidedError as obstacle:
        each = variants(obstacle, keys)
    except FailureError as failure:
        return failure.value
    return context.one_of((flag, _find_each_case(context, find, case)) for flag, case in each)


def whole(item: Scalar) -> int:
    return int(as_float(item, "picks by", sums=True))


@excel("INDEX")
def index(
    context: Context, array: Node, row: Node, column: Node = OMITTED, area: Node = OMITTED
) -> Value:
    source = context.arrays.evaluate(array)
    if isinstance(source, Reference):
        which = 1 if area == OMITTED else whole(context.scalar(area))
        if not 1 <= which <= len(source.areas):
            return REF
        source = Reference(all_areas(source)[which - 1 : which])

    def find(down: Scalar, across: Scalar) -> Value:
        if column == OMITTED and shape(source)[0] == 1 and shape(source)[1] > 1:
            return part(context, source, 1, whole(down))
        return part(context, source, whole(down), whole(across))

    return for_each(context, find, context.operand(row), context.operand(column))


@excel("OFFSET")
def offset(
    context: Context,
    start: Node,
    rows: Node,
    columns: Node,
    height: Node = OMITTED,
    width: Node = OMITTED,
) -> Value:
    area = context.area(start)

    def span(first: int, move: Scalar, size: int, last: int) -> tuple[int, int]:
        begin = first + whole(move)
        end = begin + size + (-1 if size > 0 else 1)
        if not size or min(begin, end) < 1 or max(begin, end) > last:
            raise FailureError(REF)
        return min(begin, end), max(begin, end)

    moves = [context.operand(node) for node in (rows, columns, height, width)]
    if any(isinstance(move, Grid) and move.height * move.width > 1 for move in moves):
        raise unsupported("gives OFFSET an array of distances")

    def find(down: Scalar, across: Scalar, tall: Scalar, wide: Scalar) -> Value:
        top, bottom = span(
            area.top, down, area.height if height == OMITTED else whole(tall), LAST_ROW
        )
        left, right = span(
            area.left, across, area.width if width == OMITTED else whole(wide), LAST_COLUMN
        )
        return Reference((Area(area.sheet, top, left, bottom, right),))

    return for_each(context, find, *moves)


@excel("INDIRECT")
def indirect(context: Context, text: Node, a1_style: Node = OMITTED) -> Value:
    if a1_style != OMITTED and not as_bool(context.scalar(a1_style)):
        raise unsupported("gives INDIRECT an R1C1 address")
    addresses = context.operand(text)
    if isinstance(addresses, Grid) and addresses.height * addresses.width > 1:
        raise unsupported("gives INDIRECT an array of addresses")
    try:
        node = parse(as_text(context.as_grid(addresses).at(0, 0)))
    except FormulaSyntaxError:
        return REF
    return context.evaluate(node) if isinstance(node, Address | Named) else REF


@excel("ROWS")
def rows_(context: Context, array: Node) -> Value:
    return float(shape(context.arrays.evaluate(array))[0])


@excel("COLUMNS")
def columns_(context: Context, array: Node) -> Value:
    return float(shape(context.arrays.evaluate(array))[1])


def _own_or(context: Context, reference: Node) -> Area:
    if reference != OMITTED:
        return context.area(reference)
    at = context.at
    return context.cells.book.sheets[at.sheet].arrays.get(at.position, at.area)


@excel("ROW")
def row_(context: Context, reference: Node = OMITTED) -> Value:
    area = _own_or(context, reference)
    if area.height == 1 or not context.array:
        return float(area.top)
    return Grid.of([[float(row)] for row in range(area.top, area.bottom + 1)])


@excel("COLUMN")
def column_(context: Context, reference: Node = OMITTED) -> Value:
    area = _own_or(context, reference)
    if area.width == 1 or not context.array:
        return float(area.left)
    return Grid.of([[float(column) for column in range(area.left, area.right + 1)]])


@excel("SINGLE")
def single(context: Context, value: Node) -> Value:
    """The @ operator."""
    result = Context(context.cells, context.at, False, context.bound).resolve(
        context.evaluate(value)
    )
    return result.at(0, 0) if isinstance(result, Grid) else result


@excel("ANCHORARRAY")
def spilled(context: Context, anchor: Node) -> Value:
    """The # operator."""
    corner = context.area(anchor).corner
    area = context.cells.book.sheets[corner.sheet].arrays.get(corner.position)
    return REF if area is None else Reference((area,))
