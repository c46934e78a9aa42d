"""Linear expressions in the decision cells.

An expression points at the expressions it was made from, so a chain of n running totals takes
n nodes. Coefficients are only multiplied out for the cells that the model uses.
"""

import heapq
import itertools
from collections.abc import Iterable

_serials = itertools.count()
_CANCELLED = 4e-15


class Linear:
    """`constant` plus the sum of factor times part, where parts' own constants do not count."""

    __slots__ = ("_parts", "_serial", "_terms", "constant")

    def __init__(self, constant: float, parts: Iterable[tuple[float, "Linear"]]) -> None:
        self.constant = constant
        self._parts = tuple(parts)
        self._serial = next(_serials)
        self._terms: dict[int, float] | None = None

    @classmethod
    def variable(cls, column: int) -> "Linear":
        leaf = cls(0.0, ())
        leaf._terms = {column: 1.0}
        return leaf

    def terms(self) -> dict[int, float]:
        """The non-zero coefficient of each column. Do not change the dict."""
        if self._terms is None:
            self._terms = self._multiplied_out()
        return self._terms

    def _multiplied_out(self) -> dict[int, float]:
        # Newest first: by a node's turn, every node that uses it has passed its factor down.
        terms: dict[int, float] = {}
        factors = {self._serial: 1.0}
        waiting = [(-self._serial, self)]
        while waiting:
            node = heapq.heappop(waiting)[1]
            factor = factors.pop(node._serial)
            if node._terms is not None:
                for column, value in node._terms.items():
                    _accumulate(terms, column, factor * value)
                continue
            for weight, part in node._parts:
                if not part._parts and part._terms:
                    _accumulate(terms, next(iter(part._terms)), factor * weight)
                    continue
                if part._serial not in factors:
                    heapq.heappush(waiting, (-part._serial, part))
                _accumulate(factors, part._serial, factor * weight)
        return {column: value for column, value in terms.items() if value}


def _accumulate(totals: dict[int, float], key: int, amount: float) -> None:
    total = totals.get(key, 0.0) + amount
    totals[key] = 0.0 if abs(total) <= _CANCELLED * abs(amount) else total


Number = float | Linear


def weighted_sum(pairs: Iterable[tuple[float, Number]]) -> Number:
    constant = 0.0
    parts = []
    for factor, item in pairs:
        if not isinstance(item, Linear):
            constant += factor * item
        elif factor:
            constant += factor * item.constant
            parts.append((factor, item))
    return Linear(constant, parts) if parts else constant


def total(items: Iterable[Number]) -> Number:
    return weighted_sum((1.0, item) for item in items)


def simplified(item: Number) -> Number:
    """A plain number where the decision cells cancel out."""
    return item.constant if isinstance(item, Linear) and not item.terms() else item
