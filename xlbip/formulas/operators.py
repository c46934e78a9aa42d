"""Excel's operators on single values."""

import math
import operator
from collections.abc import Callable

from xlbip.formulas import logic
from xlbip.formulas.cases import truth
from xlbip.formulas.linear import Linear, Number, simplified, split, weighted_sum
from xlbip.formulas.values import (
    DIV0,
    NUM,
    Cases,
    FailureError,
    Scalar,
    as_bool,
    as_float,
    as_number,
    as_text,
    checked,
    fixed,
)

_RANK = {float: 0, str: 1, bool: 2}
COMPARISONS: dict[str, Callable[[int, int], bool]] = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}


def finite(number: Number) -> Number:
    if not math.isfinite(number.constant if isinstance(number, Linear) else number):
        raise FailureError(NUM)
    return number


def add(left: Scalar, right: Scalar, sign: float = 1.0) -> Number:
    first, second = as_number(left), as_number(right)
    result = finite(weighted_sum(((1.0, first), (sign, second))))
    # Excel shows 0 where a difference is only rounding noise.
    if isinstance(result, float) and isinstance(first, float) and abs(result) < 1e-15 * abs(first):
        return 0.0
    return result


def multiply(left: Scalar, right: Scalar) -> Number:
    return finite(logic.product(as_number(left), as_number(right)))


def divide(left: Scalar, right: Scalar) -> Number:
    top, bottom = as_number(left), as_float(right, "divides by", sums=True)
    if bottom == 0:
        raise FailureError(DIV0)
    return finite(top / bottom) if isinstance(top, float) else multiply(top, 1 / bottom)


def power(left: Scalar, right: Scalar) -> Number:
    base, exponent = as_number(left), as_float(right, "has as its exponent")
    if exponent == 1:
        return base
    if isinstance(base, Linear) and exponent in (2, 3, 4) and logic.is_sum_of_wholes(base):
        return multiply(base, power(base, exponent - 1))
    root = as_float(base, "takes a power of")
    if root == 0 and exponent <= 0:
        raise FailureError(DIV0 if exponent else NUM)
    try:
        return math.pow(root, exponent)
    except (OverflowError, ValueError):
        raise FailureError(NUM) from None


def order(left: Scalar, right: Scalar) -> int:
    """-1, 0 or 1. Numbers come before text, text before TRUE and FALSE; case does not count."""
    first, second = fixed(left, "compares"), fixed(right, "compares")
    if first is None:
        first = 0.0 if second is None else type(second)()
    if second is None:
        second = type(first)()
    if type(first) is not type(second):
        return 1 if _RANK[type(first)] > _RANK[type(second)] else -1
    if isinstance(first, str) or isinstance(second, str):
        a, b = str(first).casefold(), str(second).casefold()
        return (a > b) - (a < b)
    if abs(first - second) <= 1e-15 * abs(first):
        return 0
    return 1 if first > second else -1


def holds(symbol: str, left: Scalar, right: Scalar) -> Number:
    """The flag of a comparison."""
    first, second = checked(left), checked(right)
    if not isinstance(first, Linear) and not isinstance(second, Linear):
        return float(COMPARISONS[symbol](order(first, second), 0))
    if isinstance(first, str | bool) or isinstance(second, str | bool):
        return holds(symbol, *(0.0 if isinstance(x, Linear) else x for x in (first, second)))
    a, b = as_number(first), as_number(second)
    excess = simplified(a - b)
    if not isinstance(excess, Linear):
        return holds(symbol, split(a)[1], split(b)[1])
    if symbol in ("=", "<>"):
        flag = logic.zero(excess)
    else:
        flag = logic.positive(excess if symbol in (">", "<=") else -1 * excess)
    return flag if symbol in ("=", ">", "<") else 1 - flag


def as_flag(value: Scalar) -> Number:
    """As a condition: any number but 0 is TRUE."""
    if isinstance(value, Cases) and all(isinstance(x, bool) for _, x in value.options):
        return as_number(value)
    return 1 - logic.zero(value) if isinstance(value, Linear) else float(as_bool(value))


def _comparison(symbol: str) -> Callable[[Scalar, Scalar], Scalar]:
    return lambda left, right: truth(holds(symbol, left, right))


OPERATORS: dict[str, Callable[[Scalar, Scalar], Scalar]] = {
    "+": add,
    "-": lambda left, right: add(left, right, -1.0),
    "*": multiply,
    "/": divide,
    "^": power,
    "&": lambda left, right: as_text(left) + as_text(right),
    **{symbol: _comparison(symbol) for symbol in COMPARISONS},
}
