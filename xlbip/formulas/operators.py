"""Excel's operators on single values."""

import math
import operator
from collections.abc import Callable

from xlbip.formulas.linear import Linear, Number, simplified, weighted_sum
from xlbip.formulas.values import (
    DIV0,
    NUM,
    FailureError,
    Scalar,
    as_float,
    as_number,
    as_text,
    fixed,
    nonlinear,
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
    first, second = as_number(left), as_number(right)
    if isinstance(first, Linear) and isinstance(second, Linear):
        first, second = simplified(first), simplified(second)
    if not isinstance(first, Linear):
        return finite(weighted_sum(((first, second),)))
    if not isinstance(second, Linear):
        return finite(weighted_sum(((second, first),)))
    raise nonlinear("multiplies two values that both depend on decision cells")


def divide(left: Scalar, right: Scalar) -> Number:
    top, bottom = as_number(left), as_float(right, "divides by")
    if bottom == 0:
        raise FailureError(DIV0)
    return finite(top / bottom) if isinstance(top, float) else multiply(top, 1 / bottom)


def power(left: Scalar, right: Scalar) -> Number:
    base, exponent = as_number(left), as_float(right, "has as its exponent")
    if exponent == 1:
        return base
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


def _comparison(holds: Callable[[int, int], bool]) -> Callable[[Scalar, Scalar], Scalar]:
    return lambda left, right: holds(order(left, right), 0)


OPERATORS: dict[str, Callable[[Scalar, Scalar], Scalar]] = {
    "+": add,
    "-": lambda left, right: add(left, right, -1.0),
    "*": multiply,
    "/": divide,
    "^": power,
    "&": lambda left, right: as_text(left) + as_text(right),
    **{symbol: _comparison(holds) for symbol, holds in COMPARISONS.items()},
}
