"""Lookups. Keys, results and the cells of an exact search may follow decision cells."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from xlbip.formulas import logic
from xlbip.formulas.cases import options_of
from xlbip.formulas.expression import Context
from xlbip.formulas.functions.conditional import wildcard
from xlbip.formulas.functions.references import for_each, part, shape, whole
from xlbip.formulas.functions.registry import OMITTED, excel
from xlbip.formulas.linear import Linear, Number, total
from xlbip.formulas.operators import holds, order
from xlbip.formulas.syntax import Constant, Node
from xlbip.formulas.values import (
    NA,
    VALUE,
    CellError,
    FailureError,
    Scalar,
    UndecidedError,
    Value,
    as_bool,
    checked,
    fixed,
)

_ONE = Constant(1.0)


def _line(context: Context, source: Value) -> Sequence[Scalar]:
    """The cells in use of one row or one column."""
    grid = context.as_grid(source)
    if min(shape(source)) > 1:
        raise FailureError(NA)
    return [item for row in grid.rows for item in row]


def _comparable(key: Scalar, line: Sequence[Scalar], places: range) -> list[tuple[int, Scalar]]:
    found: list[tuple[int, Scalar]] = []
    for i in places:
        item = line[i] if isinstance(line[i], CellError) else fixed(line[i], "searches")
        if type(item) is type(key):
            found.append((i + 1, item))
    return found


def _exact(key: Scalar, line: Sequence[Scalar], *, patterns: bool, backwards: bool = False) -> int:
    pattern = wildcard(key) if patterns and isinstance(key, str) else None
    for i in reversed(range(len(line))) if backwards else range(len(line)):
        item = line[i]
        if not isinstance(item, float | str | CellError):
            item = fixed(item, "searches")
        if type(item) is not type(key) or item is None:
            continue
        if pattern.fullmatch(str(item)) if pattern else order(item, key) == 0:
            return i + 1
    raise FailureError(NA)


def _position(wanted: Scalar, line: Sequence[Scalar], mode: int) -> int:
    """As MATCH: exact for mode 0, else by bisection of a rising (1) or falling (-1) line."""
    key = fixed(wanted, "looks up", sums=True)
    if mode == 0:
        return _exact(key, line, patterns=True)
    key = 0.0 if key is None else key
    items = _comparable(key, line, range(len(line)))
    low, high, found = 0, len(items) - 1, 0
    while low <= high:
        middle = (low + high) // 2
        if order(items[middle][1], key) * mode <= 0:
            found, low = items[middle][0], middle + 1
        else:
            high = middle - 1
    if not found:
        raise FailureError(NA)
    return found


def _x_position(wanted: Scalar, line: Sequence[Scalar], mode: int, direction: int) -> int:
    """As XMATCH: exact (0), with wildcards (2), or else the next smaller (-1) or larger (1)."""
    key = fixed(wanted, "looks up", sums=True)
    if mode in (0, 2):
        return _exact(key, line, patterns=mode == 2, backwards=direction == -1)
    best: tuple[int, Scalar] | None = None
    for place, item in _comparable(key, line, range(len(line))[:: -1 if direction == -1 else 1]):
        if order(item, key) * mode >= 0 and (best is None or order(item, best[1]) * mode < 0):
            best = place, item
    if best is None:
        raise FailureError(NA)
    return best[0]


def _first_equal(key: Scalar, line: Sequence[Scalar]) -> list[tuple[Number, int]]:
    """For each place, the flag that the search ends there. Place 0 is for finding nothing."""

    def is_key(item: Scalar) -> Number:
        if item is None or isinstance(item, CellError) or key is None:
            return 0.0
        if isinstance(key, str) and isinstance(item, str):
            return float(wildcard(key).fullmatch(item) is not None)
        return holds("=", item, key)

    places = []
    missing: Number = 1.0
    for place, element in enumerate(line, 1):
        hit = total(logic.all_of((flag, is_key(item))) for flag, item in options_of(element))
        places.append((logic.all_of((missing, hit)), place))
        missing = logic.all_of((missing, 1 - hit))
    return [*places, (missing, 0)]


def _bands(key: Scalar, line: Sequence[Scalar], mode: int) -> list[tuple[Number, int]] | None:
    """As `_first_equal`, for a table of thresholds; None if they are out of order."""
    items = _comparable(0.0, line, range(len(line)))
    if any(order(a, b) * mode > 0 for (_, a), (_, b) in pairwise(items)):
        return None
    reached = [1.0, *(holds(">=" if mode > 0 else "<=", key, item) for _, item in items), 0.0]
    flags = [logic.all_of((this, 1 - following)) for this, following in pairwise(reached)]
    return list(zip(flags, [0, *(place for place, _ in items)], strict=True))


def _search(
    context: Context,
    key: Scalar,
    line: Sequence[Scalar],
    mode: int,
    answer: Callable[[int], Value],
) -> Value:
    """The answer for the place where the key is found, wherever decision cells may put that."""
    try:
        place = _position(key, line, mode)
    except UndecidedError:
        is_open = isinstance(checked(key), Linear)
        places = _bands(key, line, mode) if mode and is_open else None
        if mode and places is None:
            raise
    else:
        return answer(place)
    return context.one_of(
        (flag, answer(at) if at else NA)
        for flag, at in places or _first_equal(key, line)
        if flag != 0
    )


@excel("MATCH")
def match(context: Context, key: Node, array: Node, mode: Node = _ONE) -> Value:
    line, kind = _line(context, context.arrays.evaluate(array)), whole(context.scalar(mode))
    return for_each(
        context, lambda item: _search(context, item, line, kind, float), context.operand(key)
    )


@excel("XMATCH")
def x_match(
    context: Context, key: Node, array: Node, mode: Node = OMITTED, direction: Node = OMITTED
) -> Value:
    line = _line(context, context.arrays.evaluate(array))
    how = whole(context.scalar(mode)), whole(context.scalar(direction))
    return for_each(
        context, lambda item: float(_x_position(item, line, *how)), context.operand(key)
    )


def _table_lookup(
    context: Context, key: Node, table: Node, index: Node, near: Node, *, down: bool
) -> Value:
    source = context.arrays.evaluate(table)
    line = _line(context, part(context, source, *((0, 1) if down else (1, 0))))
    mode = int(as_bool(context.scalar(near)))

    def find(item: Scalar, number: Scalar) -> Value:
        if (across := whole(number)) < 1:
            return VALUE

        def answer(at: int) -> Value:
            cell = part(context, source, *((at, across) if down else (across, at)))
            return context.as_grid(cell).at(0, 0)

        return _search(context, item, line, mode, answer)

    return for_each(context, find, context.operand(key), context.operand(index))


@excel("VLOOKUP")
def v_lookup(context: Context, key: Node, table: Node, index: Node, near: Node = _ONE) -> Value:
    return _table_lookup(context, key, table, index, near, down=True)


@excel("HLOOKUP")
def h_lookup(context: Context, key: Node, table: Node, index: Node, near: Node = _ONE) -> Value:
    return _table_lookup(context, key, table, index, near, down=False)


@excel("LOOKUP")
def lookup(context: Context, key: Node, array: Node, results: Node = OMITTED) -> Value:
    source = context.arrays.evaluate(array)
    height, width = shape(source)
    down = height >= width
    line = _line(context, part(context, source, *((0, 1) if down else (1, 0))))
    if results == OMITTED:
        answers = part(context, source, *((0, width) if down else (height, 0)))
    else:
        answers = context.arrays.evaluate(results)

    def answer(at: int) -> Value:
        return part(context, answers, *((at, 1) if shape(answers)[0] > 1 else (1, at)))

    return for_each(
        context, lambda item: _search(context, item, line, 1, answer), context.operand(key)
    )


@excel("XLOOKUP")
def x_lookup(
    context: Context,
    key: Node,
    array: Node,
    results: Node,
    missing: Node = OMITTED,
    mode: Node = OMITTED,
    direction: Node = OMITTED,
) -> Value:
    source, answers = context.arrays.evaluate(array), context.arrays.evaluate(results)
    line, axis = _line(context, source), int(shape(source)[1] > 1)
    if shape(source)[axis] != shape(answers)[axis]:
        return VALUE
    how = whole(context.scalar(mode)), whole(context.scalar(direction))

    def find(item: Scalar) -> Value:
        try:
            at = _x_position(item, line, *how)
        except FailureError as failure:
            if failure.value != NA or item == NA or missing == OMITTED:
                raise
            return context.evaluate(missing)
        return part(context, answers, *((0, at) if axis else (at, 0)))

    return for_each(context, find, context.operand(key))
