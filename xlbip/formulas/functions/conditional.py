"""SUMIF and its relatives."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from xlbip.formulas.addresses import LAST_COLUMN, LAST_ROW
from xlbip.formulas.expression import Context
from xlbip.formulas.functions.registry import OMITTED, excel
from xlbip.formulas.functions.sums import Tally, extreme, mean, numbers_in
from xlbip.formulas.linear import Number, weighted_sum
from xlbip.formulas.operators import COMPARISONS, order
from xlbip.formulas.syntax import Node
from xlbip.formulas.values import (
    VALUE,
    CellError,
    Grid,
    Scalar,
    Value,
    broadcast,
    fixed,
    text_as_number,
    unsupported,
)

Test = Callable[[Scalar], bool]
_CRITERION = re.compile(r"(<=|>=|<>|<|>|=|)(.*)", re.DOTALL)


@lru_cache(maxsize=1024)
def wildcard(pattern: str) -> re.Pattern[str]:
    """Excel's *, ? and ~, without regard to case. Use `fullmatch`."""
    stretches = [""]
    for piece in re.findall(r"~[*?~]|.", pattern, re.DOTALL):
        if piece == "*":
            stretches.append("")
        else:
            stretches[-1] += "." if piece == "?" else re.escape(piece[-1])
    first, *rest = stretches
    # Atomic groups: many stars must not make the match take exponential time.
    middle = "".join(f"(?>.*?{stretch})" for stretch in rest[:-1])
    return re.compile(first + middle + (".*" + rest[-1] if rest else ""), re.I | re.DOTALL)


def criterion(given: Scalar) -> Test:
    if isinstance(given, CellError):
        return lambda item: item == given
    wanted = fixed(given, "selects by")
    symbol = ""
    if isinstance(wanted, str):
        found = _CRITERION.fullmatch(wanted)
        assert found
        symbol, text = found.groups()
        number = text_as_number(text)
        if number is None and re.fullmatch(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}", text):
            raise unsupported(f'reads the text "{text}" as a date, which varies by language')
        truth = {"TRUE": True, "FALSE": False}.get(text.upper())
        wanted = number if number is not None else text if truth is None else truth
    target = 0.0 if wanted is None else wanted

    def passes(element: Scalar) -> bool:
        item = element if isinstance(element, CellError) else fixed(element, "tests")
        if symbol not in ("", "=", "<>"):
            return type(item) is type(target) and COMPARISONS[symbol](order(item, target), 0)
        if target == "":
            equal = item is None or (item == "" and not symbol)
        elif isinstance(target, str):
            equal = isinstance(item, str) and wildcard(target).fullmatch(item) is not None
        else:
            item = text_as_number(item) if isinstance(item, str) and symbol != "<>" else item
            equal = type(item) is type(target) and order(item, target) == 0
        return equal != (symbol == "<>")

    return passes


def _fold(
    context: Context, values: Grid | None, tests: Sequence[Node], fold: Callable[[Tally], Number]
) -> Value:
    """Fold the values (or ones) where every range in `tests` meets the criterion after it."""
    if not tests or len(tests) % 2:
        return VALUE
    ranges = [context.grid(node) for node in tests[::2]]
    grids = ranges if values is None else [*ranges, values]
    if len({(grid.height, grid.width) for grid in grids}) > 1:
        return VALUE
    height, width = max(g.stored[0] for g in grids), max(g.stored[1] for g in grids)
    places = [(1, i, j) for i in range(height) for j in range(width)]
    if rest := grids[0].height * grids[0].width - len(places):
        places.append((rest, height, width))

    def one(*criteria: Scalar) -> Scalar:
        chosen = places
        for grid, given in zip(ranges, criteria, strict=True):
            passes = criterion(given)
            chosen = [place for place in chosen if passes(grid.at(place[1], place[2]))]
        if values is None:
            return fold([(count, 1.0) for count, _, _ in chosen])
        return fold(numbers_in(Grid.of([[values.at(i, j) for _, i, j in chosen]])))

    return broadcast(one, *map(context.operand, tests[1::2]))


def _matching(context: Context, tested: Node, values: Node) -> Grid:
    """SUMIF reads as many cells as it tests, from the first cell of its last range."""
    if values == OMITTED:
        return context.grid(tested)
    shape, area = context.grid(tested), context.area(values)
    bottom = min(area.top + shape.height - 1, LAST_ROW)
    right = min(area.left + shape.width - 1, LAST_COLUMN)
    read = context.cells.read_area(area._replace(bottom=bottom, right=right))
    return Grid(shape.height, shape.width, read.rows)


@excel("SUMIF")
def sum_if(context: Context, tested: Node, wanted: Node, values: Node = OMITTED) -> Value:
    return _fold(context, _matching(context, tested, values), (tested, wanted), weighted_sum)


@excel("AVERAGEIF")
def average_if(context: Context, tested: Node, wanted: Node, values: Node = OMITTED) -> Value:
    return _fold(context, _matching(context, tested, values), (tested, wanted), mean)


@excel("SUMIFS")
def sum_ifs(context: Context, values: Node, *tests: Node) -> Value:
    return _fold(context, context.grid(values), tests, weighted_sum)


@excel("AVERAGEIFS")
def average_ifs(context: Context, values: Node, *tests: Node) -> Value:
    return _fold(context, context.grid(values), tests, mean)


@excel("MINIFS")
def min_ifs(context: Context, values: Node, *tests: Node) -> Value:
    return _fold(context, context.grid(values), tests, lambda tally: extreme(tally, "MIN"))


@excel("MAXIFS")
def max_ifs(context: Context, values: Node, *tests: Node) -> Value:
    return _fold(context, context.grid(values), tests, lambda tally: extreme(tally, "MAX"))


@excel("COUNTIF", "COUNTIFS")
def count_ifs(context: Context, *tests: Node) -> Value:
    return _fold(context, None, tests, weighted_sum)
