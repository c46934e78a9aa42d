"""Totals, averages and the other functions that fold numbers into one."""

from collections.abc import Iterator
from functools import reduce

from xlbip.formulas import logic
from xlbip.formulas.addresses import Area
from xlbip.formulas.cases import attempt, broadcast
from xlbip.formulas.expression import Context, all_areas
from xlbip.formulas.functions import foreign
from xlbip.formulas.functions.registry import excel
from xlbip.formulas.functions.tally import (
    Elements,
    Tally,
    added,
    any_stands,
    elements,
    elements_of,
    folded,
    greatest,
    least,
    mean,
    single_cases,
)
from xlbip.formulas.linear import Linear, Number, total, weighted_sum
from xlbip.formulas.operators import divide, multiply, power
from xlbip.formulas.syntax import Node
from xlbip.formulas.values import (
    VALUE,
    CellError,
    Grid,
    Reference,
    Refusal,
    Scalar,
    Value,
    as_float,
    as_number,
    checked,
    nonlinear,
)

# Longer ranges are summed in blocks of this many lines, and in pairs of blocks.
_BLOCK = 16
_SUBTOTALS = "AVERAGE COUNT COUNTA MAX MIN PRODUCT STDEV STDEVP SUM VAR VARP".split()  # noqa: SIM905


@excel("SUM")
def sum_(context: Context, *arguments: Node) -> Value:
    found: Elements = []
    for value in map(context.evaluate, arguments):
        if isinstance(value, Reference):
            found += [(1, part) for area in value.areas for part in _partial_sums(context, area)]
        else:
            found += elements_of(context, value, as_number)
    return folded(found, added)


def _partial_sums(context: Context, whole: Area) -> Iterator[Scalar]:
    """Ranges that overlap, as in SUM($A$1:A9) copied down, share all but a few of these."""
    area = context.cells.in_use(whole)
    down = area.height >= area.width
    first, last = (area.top, area.bottom) if down else (area.left, area.right)

    def block(begin: int, size: int) -> Scalar:
        end = begin + size - 1
        part = (
            area._replace(top=begin, bottom=end) if down else area._replace(left=begin, right=end)
        )
        if part not in context.cells.sums:
            found: Elements
            if size < 2 * _BLOCK or size & (size - 1):
                found = [(1, context.cells.read(cell)) for cell in part.cells()]
            else:
                found = [(1, block(at, size // 2)) for at in (begin, begin + size // 2)]
            context.cells.sums[part] = folded(found, added)
        return context.cells.sums[part]

    if 0 <= last - first < 4 * _BLOCK:
        yield block(first, last - first + 1)
        return
    while first <= last:
        size = _BLOCK - first % _BLOCK
        while size >= _BLOCK and first % (2 * size) == 0 and first + 2 * size <= last + 1:
            size *= 2
        size = min(size, last + 1 - first)
        yield block(first, size)
        first += size


@excel("AVERAGE")
def average(context: Context, *arguments: Node) -> Value:
    return folded(elements(context, arguments), mean)


@excel("MIN")
def min_(context: Context, *arguments: Node) -> Value:
    return folded(elements(context, arguments), least)


@excel("MAX")
def max_(context: Context, *arguments: Node) -> Value:
    return folded(elements(context, arguments), greatest)


@excel("ABS")
def absolute(context: Context, value: Node) -> Value:
    def size(item: Scalar) -> Number:
        number = as_number(item)
        return logic.largest((number, 0.0 - number))

    return broadcast(size, context.operand(value))


@excel("SIGN")
def sign(context: Context, value: Node) -> Value:
    def direction(item: Scalar) -> Number:
        number = as_number(item)
        return logic.positive(number) - logic.positive(0.0 - number)

    return broadcast(direction, context.operand(value))


@excel("PRODUCT")
def product(context: Context, *arguments: Node) -> Value:
    def multiplied(tally: Tally) -> Number:
        factors = [
            logic.either(n, item, 1.0) if isinstance(n, Linear) else power(item, float(n))
            for n, item in tally
        ]
        return reduce(multiply, factors, any_stands(tally))

    return folded(elements(context, arguments), multiplied)


@excel("POWER")
def power_(context: Context, base: Node, exponent: Node) -> Value:
    return broadcast(power, context.operand(base), context.operand(exponent))


@excel("COUNT")
def count(context: Context, *arguments: Node) -> Value:
    found = single_cases(elements(context, arguments))
    return total(times for times, item in found if isinstance(item, float | Linear))


@excel("COUNTA")
def count_filled(context: Context, *arguments: Node) -> Value:
    found = single_cases(elements(context, arguments, lambda item: item))
    return total(times for times, item in found if item is not None)


@excel("SUMPRODUCT")
def sum_of_products(context: Context, first: Node, *others: Node) -> Value:
    grids = [context.grid(argument) for argument in (first, *others)]
    if len({(grid.height, grid.width) for grid in grids}) > 1:
        failures = [x for g in grids for _, x in g.tally() if isinstance(x, CellError | Refusal)]
        return failures[0] if failures else VALUE
    if len(grids) == 2 and grids[0].stored == grids[1].stored:
        pairs = zip(grids[0].tally(), grids[1].tally(), strict=True)
        return folded([_weighted(n, a, b) for (n, a), (_, b) in pairs], added)
    return folded([*context.as_grid(broadcast(_product_of, *grids)).tally()], added)


def _weighted(count: int, left: Scalar, right: Scalar) -> tuple[float, Scalar]:
    """The usual case, a number times a decision cell, needs no expression of its own."""
    if type(left) is float and type(right) is Linear:
        return count * left, right
    if type(left) is Linear and type(right) is float:
        return count * right, left
    return count, attempt(_product_of, left, right)


def _product_of(*items: Scalar) -> Number:
    factors = [item for item in map(checked, items) if isinstance(item, float | Linear)]
    if len(factors) < len(items) or 0 in factors:
        return 0.0
    return reduce(multiply, factors)


@excel("NPV")
def net_present_value(context: Context, rate: Node, *flows: Node) -> Value:
    discount = as_float(divide(1.0, 1 + as_float(context.scalar(rate), "discounts at")), "")

    def discounted(tally: Tally) -> Number:
        amounts: list[Number] = []
        for times, item in tally:
            if isinstance(times, Linear):
                raise nonlinear("discounts a cell that decision cells may leave without a number")
            amounts += [item] * int(times)
        factors = (as_float(power(discount, t + 1.0), "") for t in range(len(amounts)))
        return weighted_sum(zip(factors, amounts, strict=True))

    return folded(elements(context, flows), discounted)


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
    fold = {"SUM": added, "AVERAGE": mean, "MIN": least, "MAX": greatest}.get(name)
    return folded([*grid.tally()], fold) if fold else foreign.apply(name, [grid])
