"""Keep a model's size in step with its formulas, however often they build on one another.

Multiplied out, n running totals have n²/2 coefficients. Where that happens, a long expression
that several others use becomes a helper column.
"""

from collections import Counter
from collections.abc import Iterable

from xlbip.formulas.helpers import UP, Helpers
from xlbip.formulas.linear import Linear, Number, split

# Below this much work, a model is left in its decision cells alone.
_FREE_STEPS = 300_000
_STEPS_PER_PART = 10
_LONGEST_SHARED = 8


def multiply_out(numbers: Iterable[Number], helpers: Helpers) -> None:
    roots = sorted({x for x in numbers if isinstance(x, Linear) and x.parts}, key=_age)
    users: Counter[Linear] = Counter(roots)
    nodes = list(roots)
    for node in nodes:
        for _, part in node.parts:
            if part.parts:
                users[part] += 1
                if users[part] == 1:
                    nodes.append(part)
    allowed = _FREE_STEPS + _STEPS_PER_PART * sum(len(node.parts) for node in nodes)
    for root in roots:
        allowed -= root.multiply_out()
        if allowed < 0:
            break
    else:
        return
    for node in sorted(nodes, key=_age):
        node.restate(None)
        if users[node] > 1 and len(node.terms()) > _LONGEST_SHARED:
            node.restate(split(_as_helper(helpers.expression(node.terms()), helpers))[0])


def _age(node: Linear) -> int:
    return node.serial


def _as_helper(number: Number, helpers: Helpers) -> Number:
    step, (counted,) = helpers.in_steps(number)
    helpers.define((counted, UP))
    column = helpers.add(helpers.now(counted), *helpers.span(counted), whole=bool(step))
    helpers.require(column - counted, 0, 0)
    return (step or 1.0) * column
