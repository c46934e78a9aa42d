"""Exact linear forms of tests, choices, products and extremes.

A *flag* is a number that is 1 where something holds and 0 where it does not. The rows added here
hold a helper to its formula from both sides, so it does not matter which way the model pulls.
"""

import math
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from xlbip.formulas.helpers import BOTH, DOWN, UP, Border, Helpers, Row, rounded
from xlbip.formulas.linear import Linear, Number, simplified, split, total, weighted_sum
from xlbip.formulas.values import nonlinear

#: The most values that a number may take where each is worked out by itself.
MOST_VALUES = 1000
_MOST_SUMS = 2**16
# A hundred times the distance within which a solver places a continuous cell.
_MARGIN = 1e-4


def _helpers(*numbers: Number) -> Helpers:
    for number in numbers:
        if isinstance(number, Linear) and number.helpers:
            number.helpers.check_size()
            return number.helpers
    raise nonlinear("applies logic to a value that depends on decision cells")


def _key(number: Number) -> Hashable:
    terms, constant = split(number)
    return frozenset(terms.items()), constant


def all_of(flags: Iterable[Number]) -> Number:
    open_flags: dict[Hashable, Number] = {}
    for flag in map(simplified, flags):
        if isinstance(flag, Linear):
            open_flags[_key(flag)] = flag
        elif not flag:
            return 0.0
    items = list(open_flags.values())
    if len(items) <= 1:
        return items[0] if items else 1.0
    if any(_key(1 - flag) in open_flags for flag in items):
        return 0.0
    helpers, key = _helpers(*items), ("all", frozenset(open_flags))
    if key not in helpers.known:
        helpers.define(*((flag, UP) for flag in items))
        result = helpers.add(all(helpers.now(flag) > 0.5 for flag in items))
        for flag in items:
            helpers.require(result - flag, most=0)
        helpers.require(result - total(items), least=1 - len(items))
        helpers.known[key] = result
    return helpers.known[key]


def any_of(flags: Iterable[Number]) -> Number:
    return 1 - all_of(1 - flag for flag in flags)


def positive(number: Number) -> Number:
    """The flag of `number` > 0."""
    terms, constant = split(number)
    if not terms:
        return float(constant > 0)
    helpers = _helpers(number)
    if step := helpers.step(number, constants=False):
        limit = -constant / step
        if not math.isfinite(limit):
            return float(constant > 0)
        needed = math.floor(limit + 1e-9 + 1e-14 * abs(limit)) + 1
        return _reaches(helpers, helpers.expression(rounded(terms, step)), needed)
    least, most = helpers.span(number)
    noise = 1e-14 * abs(constant)
    if least > noise or most <= noise:
        return float(least > noise)
    key = "positive", _key(number)
    if key not in helpers.known:
        below, above = _nearest_values(helpers, number)
        flag = _switch(helpers, number, below, above)
        if below == above:
            _mark_border(helpers, number, flag)
        helpers.known[key] = flag
    return helpers.known[key]


def _reaches(helpers: Helpers, count: Number, needed: int) -> Number:
    """The flag of `count` >= `needed`, for a whole number."""
    terms = split(count)[0]
    if terms[min(terms)] < 0:
        return 1 - _reaches(helpers, -1 * count, 1 - needed)
    least, most = helpers.span(count)
    if least >= needed or most < needed:
        return float(least >= needed)
    if most - least == 1:
        return count - least
    key = "reaches", _key(count), needed
    if key not in helpers.known:
        helpers.known[key] = _switch(helpers, count, needed - 1, needed)
    return helpers.known[key]


def _switch(helpers: Helpers, number: Number, below: float, above: float) -> Linear:
    """A flag that is 0 up to `below` and 1 from `above`."""
    least, most = helpers.finite_span(number)
    helpers.define((number, UP))
    noise = 1e-14 * abs(split(number)[1])
    flag = helpers.add(helpers.now(number) > (below + above) / 2 + noise)
    helpers.require(number - (above - least) * flag, least=least)
    helpers.require(number - (most - below) * flag, most=below)
    return flag


def _nearest_values(helpers: Helpers, number: Number) -> tuple[float, float]:
    """Limits of the gap above 0 in which `number` has no value; 0 and 0 if none is known."""
    terms, constant = split(number)
    least, _ = helpers.finite_span(number)
    if not all(helpers.whole[j] for j in terms):
        return 0.0, 0.0
    sums = np.array([constant])
    for j, factor in terms.items():
        if len(sums) * (helpers.upper[j] - helpers.lower[j] + 1) > _MOST_SUMS:
            return 0.0, min(map(abs, terms.values())) if least == 0 else 0.0
        sums = np.add.outer(sums, factor * np.arange(helpers.lower[j], helpers.upper[j] + 1))
        sums = sums.ravel()
    above = sums > 1e-14 * np.abs(sums).max()
    if above.all() or not above.any():
        return 0.0, 0.0
    # Halfway into the gap, so that rounding noise at either end cannot matter.
    low, high = float(sums[~above].max()), float(sums[above].min())
    return low + (high - low) / 4, high - (high - low) / 4


def _mark_border(helpers: Helpers, number: Number, flag: Linear) -> None:
    sizes = {j: abs(factor) for j, factor in split(number)[0].items()}
    loose = [size for j, size in sizes.items() if not helpers.whole[j]]
    least, most = helpers.span(number)
    margin = min(_MARGIN * min(loose or sizes.values()), most)
    terms, constant = split(number - (margin - least) * flag)
    row = Row(terms, least - constant, math.inf)
    helpers.definitions[-1].border = Border(helpers.at, margin, row)
    helpers.borders[next(iter(flag.terms()))] = number


def zero(number: Number) -> Number:
    """The flag of `number` = 0."""
    terms, constant = split(number)
    if len(terms) == 1:
        # A cell that picks one of a few things is usually tested for each of them.
        ((j, factor),) = terms.items()
        helpers = _helpers(number)
        if helpers.whole[j] and helpers.upper[j] - helpers.lower[j] <= 50:
            table = values_of(helpers.expression({j: 1.0})) or []
            return total(flag for flag, x in table if math.isclose(factor * x, -constant))
    return all_of((1 - positive(number), 1 - positive(-1 * number)))


def values_of(number: Number, *, sums: bool = True) -> list[tuple[Number, float]] | None:
    """Each value that `number` can take, with its flag; None if there are too many.

    Without `sums`, only for a number that follows one column or was picked from a list.
    """
    terms, constant = split(number)
    if not terms:
        return [(1.0, constant)]
    helpers = _helpers(number)
    if (key := _key(number)) in helpers.tables:
        return helpers.tables[key]
    step = helpers.step(number, constants=False)
    if not step or (len(terms) > 1 and not sums):
        return None
    step = math.copysign(step, terms[min(terms)])
    count = helpers.expression(rounded(terms, step))
    least, most = helpers.finite_span(count)
    if most - least >= MOST_VALUES:
        return None
    if (key := _key(count)) not in helpers.tables:
        helpers.tables[key] = _one_flag_each(helpers, count, range(int(least), int(most) + 1))
    return [(flag, _without_noise(step * k, constant)) for flag, k in helpers.tables[key]]


def _without_noise(part: float, constant: float) -> float:
    value = part + constant
    return 0.0 if abs(value) <= 1e-14 * abs(part) else float(f"{value:.15g}")


def _one_flag_each(helpers: Helpers, count: Number, values: range) -> list[tuple[Number, float]]:
    if len(values) == 1:
        return [(1.0, float(values[0]))]
    if len(values) == 2:
        return [(values[1] - count, float(values[0])), (count - values[0], float(values[1]))]
    helpers.define((count, BOTH))
    now = helpers.now(count)
    table: list[tuple[Number, float]] = [
        (helpers.add(abs(now - k) < 0.5), k) for k in map(float, values)
    ]
    helpers.require(total(flag for flag, _ in table), 1, 1)
    helpers.require(weighted_sum((k, flag) for flag, k in table) - count, 0, 0)
    return table


def either(flag: Number, yes: Number, no: Number) -> Number:
    """`yes` where the flag is 1, and `no` where it is 0."""
    flag, difference = simplified(flag), simplified(yes - no)
    if not isinstance(flag, Linear):
        return yes if flag else no
    if not isinstance(difference, Linear):
        return no + difference * flag
    helpers = _helpers(flag)
    if len(difference.terms()) == 1:
        ((j, factor),) = difference.terms().items()
        if helpers.is_binary(j):
            both = all_of((flag, helpers.expression({j: 1.0})))
            return no + difference.constant * flag + factor * both
    if (kinked := _across_border(helpers, flag, difference)) is not None:
        return no + kinked
    key = "either", _key(flag), _key(yes), _key(no)
    if key not in helpers.known:
        step, (yes, no) = helpers.in_steps(yes, no)
        least, most = helpers.finite_span(yes - no)
        ends = *helpers.span(yes), *helpers.span(no)
        helpers.define(
            (yes, UP), (no, UP), (flag, UP if least >= 0 else DOWN if most <= 0 else BOTH)
        )
        now = helpers.now(yes if helpers.now(flag) > 0.5 else no)
        result = helpers.add(now, min(ends), max(ends), bool(step))
        helpers.require(result - no - least * flag, least=0)
        helpers.require(result - no - most * flag, most=0)
        helpers.require(result - yes + most * (1 - flag), least=0)
        helpers.require(result - yes + least * (1 - flag), most=0)
        helpers.known[key] = (step or 1.0) * result
    return helpers.known[key]


def _across_border(helpers: Helpers, flag: Linear, amount: Linear) -> Number | None:
    """`flag` times `amount`, where the flag tests a continuous value and the amount follows it.

    That is a kink and a jump. Only the jump, if there is one, depends on the test at the border.
    """
    (column, sign), *others = flag.terms().items()
    tested = helpers.borders.get(column)
    if others or tested is None:
        return None
    j, factor = next(iter(split(tested)[0].items()))
    slope = amount.terms().get(j, 0.0) / factor
    jump = simplified(amount - slope * tested)
    if isinstance(jump, Linear):
        return None
    jump = 0.0 if abs(jump) <= 1e-13 * abs(amount.constant) else jump
    passed = slope * largest([tested, 0.0]) + jump * helpers.expression({column: 1.0})
    return flag.constant * amount + sign * passed


def selected(options: Sequence[tuple[Number, Number]], *, complete: bool = True) -> Number:
    """The value whose flag is 1. At most one is; if none, which needs `complete` off, any value."""
    *others, (_, result) = options
    constants = [(flag, x) for flag, x in options if not isinstance(x, Linear)]
    if constants:
        others = [(flag, x) for flag, x in options if isinstance(x, Linear)]
        base = constants[-1][1]
        result = base + weighted_sum((x - base, flag) for flag, x in constants)
    if complete and not others and isinstance(result, Linear):
        _helpers(result).tables.setdefault(_key(result), constants)
    for flag, value in others:
        result = either(flag, value, result)
    return result


def is_sum_of_wholes(number: Linear) -> bool:
    helpers, terms = number.helpers, number.terms()
    return helpers is not None and len(terms) > 1 and all(helpers.whole[j] for j in terms)


def product(first: Number, second: Number) -> Number:
    """One of them must be made of whole-number columns."""
    if not isinstance(first, Linear) or not isinstance(second, Linear):
        return first * second
    if not first.terms() or not second.terms():
        return simplified(first) * simplified(second)
    helpers = _helpers(first)

    def pieces(number: Linear) -> float:
        spans = (helpers.upper[j] - helpers.lower[j] for j in number.terms())
        whole = all(helpers.whole[j] for j in number.terms())
        return min(sum(spans), 1e300) if whole else math.inf

    first, second = sorted((first, second), key=pieces)
    if math.isinf(pieces(first)):
        raise nonlinear("multiplies two values that both depend on continuous decision cells")
    parts = [first.constant * second]
    for j, factor in first.terms().items():
        for weight, flag in _binary_digits(helpers, j):
            parts.append(factor * weight * either(flag, second, 0.0))
    return total(parts)


def _binary_digits(helpers: Helpers, column: int) -> list[tuple[float, Number]]:
    """Weights and flags that add up to a whole-number column."""
    number = helpers.expression({column: 1.0})
    least, most = helpers.finite_span(number)
    if most - least <= 1:
        return [(1.0, number - least), (least, 1.0)]
    places = range(int(most - least).bit_length())
    if ("digit", column, 0) not in helpers.known:
        helpers.define((number, BOTH))
        now = round(helpers.now(number) - least)
        digits = [helpers.add(now >> place & 1) for place in places]
        helpers.require(number - weighted_sum((2.0**p, digits[p]) for p in places), least, least)
        helpers.known.update({("digit", column, p): digits[p] for p in places})
    return [*((2.0**p, helpers.known["digit", column, p]) for p in places), (least, 1.0)]


def span(number: Number) -> tuple[float, float]:
    return _helpers(number).finite_span(number) if isinstance(number, Linear) else (number, number)


def largest(numbers: Iterable[Number]) -> Number:
    items = list({_key(item): item for item in map(simplified, numbers)}.values())
    if len(items) == 1:
        return items[0]
    if not any(isinstance(item, Linear) for item in items):
        return max(split(item)[1] for item in items)
    helpers = _helpers(*items)
    surest = max(items, key=lambda item: helpers.span(item)[0])
    items = [surest, *(x for x in items if x is not surest and helpers.span(x - surest)[1] > 0)]
    if len(items) == 1:
        return surest
    key = "largest", frozenset(map(_key, items))
    if key not in helpers.known:
        step, counted = helpers.in_steps(*items)
        if step and all(helpers.span(item) in ((0, 1), (0, 0)) for item in counted):
            helpers.known[key] = step * any_of(counted)
        else:
            helpers.known[key] = (step or 1.0) * _largest(helpers, counted, whole=bool(step))
    return helpers.known[key]


def _largest(helpers: Helpers, items: Sequence[Number], *, whole: bool) -> Number:
    """It is at least each item, and at most the one that a flag picks."""
    spans = [helpers.span(item) for item in items]
    least, most = max(low for low, _ in spans), max(high for _, high in spans)
    if len(items) == 2:
        low, high = helpers.finite_span(items[1] - items[0])
        shortfalls = [high, -low]
    else:
        shortfalls = [most - helpers.finite_span(item)[0] for item in items]
    now = [helpers.now(item) for item in items]
    winner = now.index(max(now))
    helpers.define(*((item, UP) for item in items))
    result = helpers.add(now[winner], least, most, whole)
    picks: list[Number] = [helpers.add(i == winner) for i in range(len(items) - 1)]
    if len(picks) > 1:
        helpers.require(total(picks), most=1)
    picks.append(1 - total(picks))
    for item, pick, shortfall in zip(items, picks, shortfalls, strict=True):
        helpers.require(result - item, least=0)
        helpers.require(result - item - shortfall * (1 - pick), most=0)
    return result


def different_values(helpers: Helpers, columns: Sequence[int]) -> Number:
    """At most the number of different values among whole-number columns, and free to reach it."""
    takers: dict[float, list[Number]] = {}
    for j in columns:
        for flag, value in values_of(helpers.expression({j: 1.0})) or ():
            takers.setdefault(value, []).append(flag)
    taken = []
    for count in map(total, takers.values()):
        helpers.define((count, UP))
        taken.append(helpers.add(helpers.now(count) > 0.5))
        helpers.require(count - taken[-1], least=0)
    return total(taken)
