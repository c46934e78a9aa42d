"""Totals, averages and the other functions that fold numbers into one."""

import math
from collections.abc import Iterator, Sequence
from functools import reduce

from xlbip.formulas.expression import Context, all_areas
from xlbip.formulas.functions import foreign
from xlbip.formulas.functions.registry import excel
from xlbip.formulas.linear import Linear, Number, weighted_sum
from xlbip.formulas.operators import divide, multiply, power
from xlbip.formulas.syntax import Node
from xlbip.formulas.values import (
    VALUE,
    CellError,
    FailureError,
    Grid,
    Reference,
    Refusal,
    Scalar,
    Value,
    as_float,
    as_number,
    broadcast,
    checked,
)

Tally = list[tuple[int, Number]]
_SUBTOTALS = "AVERAGE COUNT COUNTA MAX MIN PRODUCT STDEV STDEVP SUM VAR VARP".split()  # noqa: SIM905


def numbers_in(grid: Grid) -> Tally:
    """In a range, text, TRUE, FALSE and blanks are passed over."""
    found: Tally = []
    for count, item in grid.tally():
        if type(item) is float or type(item) is Linear:
            found.append((count, item))
        else:
            checked(item)
    return found


def _grids(context: Context, value: Reference | Grid) -> list[Grid]:
    if isinstance(value, Grid):
        return [value]
    return [context.cells.read_area(area) for area in value.areas]


def numbers(context: Context, arguments: Sequence[Node]) -> Tally:
    found: Tally = []
    for argument in arguments:
        value = context.evaluate(argument)
        if isinstance(value, Reference | Grid):
            for grid in _grids(context, value):
                found += numbers_in(grid)
        else:
            found.append((1, as_number(value)))
    return found


def mean(tally: Tally) -> Number:
    return divide(weighted_sum(tally), float(sum(count for count, _ in tally)))


def extreme(tally: Tally, name: str) -> Number:
    """The MIN or the MAX."""
    if len(tally) == 1:
        return tally[0][1]
    known = [as_float(item, f"takes the {name} of") for _, item in tally]
    return (max if name == "MAX" else min)(known, default=0.0)


@excel("SUM")
def sum_(context: Context, *arguments: Node) -> Value:
    return weighted_sum(numbers(context, arguments))


@excel("AVERAGE")
def average(context: Context, *arguments: Node) -> Value:
    return mean(numbers(context, arguments))


@excel("MIN")
def min_(context: Context, *arguments: Node) -> Value:
    return extreme(numbers(context, arguments), "MIN")


@excel("MAX")
def max_(context: Context, *arguments: Node) -> Value:
    return extreme(numbers(context, arguments), "MAX")


@excel("PRODUCT")
def product(context: Context, *arguments: Node) -> Value:
    factors = [power(item, float(count)) for count, item in numbers(context, arguments)]
    return reduce(multiply, factors) if factors else 0.0


@excel("POWER")
def power_(context: Context, base: Node, exponent: Node) -> Value:
    return broadcast(power, context.operand(base), context.operand(exponent))


def _elements(context: Context, arguments: Sequence[Node]) -> Iterator[tuple[int, Scalar]]:
    for argument in arguments:
        value = context.evaluate(argument)
        grids = _grids(context, value) if isinstance(value, Reference) else [context.as_grid(value)]
        for grid in grids:
            for count, item in grid.tally():
                if isinstance(item, Refusal):
                    raise FailureError(item)
                yield count, item


@excel("COUNT")
def count(context: Context, *arguments: Node) -> Value:
    return float(sum(n for n, x in _elements(context, arguments) if isinstance(x, float | Linear)))


@excel("COUNTA")
def count_filled(context: Context, *arguments: Node) -> Value:
    return float(sum(n for n, item in _elements(context, arguments) if item is not None))


@excel("SUMPRODUCT")
def sum_of_products(context: Context, first: Node, *others: Node) -> Value:
    grids = [context.grid(argument) for argument in (first, *others)]
    if len({(grid.height, grid.width) for grid in grids}) > 1:
        failures = [x for g in grids for _, x in g.tally() if isinstance(x, CellError | Refusal)]
        return failures[0] if failures else VALUE
    if len(grids) == 2 and grids[0].stored == grids[1].stored:
        pairs = zip(grids[0].tally(), grids[1].tally(), strict=True)
        return weighted_sum(_weighted(n, a, b) for (n, a), (_, b) in pairs)
    return weighted_sum(numbers_in(context.as_grid(broadcast(_product_of, *grids))))


def _weighted(count: int, left: Scalar, right: Scalar) -> tuple[float, Number]:
    """The usual case, a number times a decision cell, needs no expression of its own."""
    if type(left) is float and type(right) is Linear:
        return count * left, right
    if type(left) is Linear and type(right) is float:
        return count * right, left
    return count, _product_of(left, right)


def _product_of(*items: Scalar) -> Number:
    factors = [item for item in map(checked, items) if isinstance(item, float | Linear)]
    if len(factors) < len(items) or 0 in factors:
        return 0.0
    return reduce(multiply, factors)


@excel("NPV")
def net_present_value(context: Context, rate: Node, *flows: Node) -> Value:
    discount = as_float(divide(1.0, 1 + as_float(context.scalar(rate), "discounts at")), "")
    amounts = [item for n, item in numbers(context, flows) for _ in range(n)]
    return weighted_sum((math.pow(discount, t), item) for t, item in enumerate(amounts, 1))


@excel("XNPV")
def dated_present_value(context: Context, rate: Node, flows: Node, dates: Node) -> Value:
    growth = 1 + as_float(context.scalar(rate), "discounts at")
    amounts = [as_number(x) for row in context.grid(flows).full() for x in row]
    days = [int(as_float(x, "is dated by")) for row in context.grid(dates).full() for x in row]
    if len(days) != len(amounts):
        return VALUE
    factors = [as_float(power(growth, (days[0] - day) / 365), "") for day in days]
    return weighted_sum(zip(factors, amounts, strict=True))


@excel("SUBTOTAL")
def subtotal(context: Context, code: Node, *ranges: Node) -> Value:
    hundreds, kind = divmod(int(as_float(context.scalar(code), "picks its function by")), 100)
    if hundreds not in (0, 1) or not 1 <= kind <= len(_SUBTOTALS):
        return VALUE
    shown: list[Scalar] = []
    for area in (area for node in ranges for area in all_areas(context.evaluate(node))):
        sheet = context.cells.book.sheets[area.sheet]
        hidden = sheet.hidden_rows if hundreds or sheet.filtered else frozenset()
        for i, row in enumerate(context.cells.read_area(area).rows, area.top):
            shown += [
                item
                for j, item in enumerate(row, area.left)
                if i not in hidden and "SUBTOTAL(" not in sheet.formulas.get((i, j), "").upper()
            ]
    name, grid = _SUBTOTALS[kind - 1], Grid.of([shown or [None]])
    if name in ("SUM", "AVERAGE"):
        return (mean if name == "AVERAGE" else weighted_sum)(numbers_in(grid))
    if name in ("MIN", "MAX"):
        return extreme(numbers_in(grid), name)
    return foreign.apply(name, [grid])
