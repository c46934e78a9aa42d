"""The step of which some numbers are all whole multiples."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

_MOST_STEPS = 1e12


@lru_cache(maxsize=4096)
def _fraction(number: float) -> Fraction | None:
    """Decimals, and the thirds and sevenths that averages bring."""
    if not math.isfinite(number):
        return None
    for largest in (10**2, 10**4, 10**6):
        near = Fraction(number).limit_denominator(largest)
        if abs(near - number) <= 1e-13 * number:
            return near
    return None


def common_step(numbers: Iterable[float]) -> float:
    """0 where there is none."""
    sizes = {abs(number) for number in numbers} - {0.0}
    if len(sizes) <= 1:
        return max(sizes, default=1.0)
    if max(sizes) <= _MOST_STEPS and all(size % 1 == 0 for size in sizes):
        return float(math.gcd(*map(int, sizes)))
    for scale in (1.0, min(sizes)):
        top, bottom = 0, 1
        for size in sizes:
            fraction = _fraction(size / scale)
            if fraction is None or bottom > _MOST_STEPS:
                break
            top, bottom = math.gcd(top, fraction.numerator), math.lcm(bottom, fraction.denominator)
        else:
            if max(sizes) <= _MOST_STEPS * (step := scale * (top / bottom)):
                return step
    return 0.0
