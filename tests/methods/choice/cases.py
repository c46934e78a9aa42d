"""Small multiple-choice models with every kind of rule, and all their plans by enumeration."""

import itertools
import operator
import random
from fractions import Fraction

from tests.support.brute import Case, dot


def small_case(seed):
    """A case whose last row is a general constraint, and every way to pick from its groups."""
    rng = random.Random(seed)
    sizes = [rng.randint(2, 4) for _ in range(rng.randint(2, 4))] + [1] * rng.randint(0, 2)
    width = sum(sizes)
    columns = iter(rng.sample(range(width), width))
    groups = [[next(columns) for _ in range(size)] for size in sizes]

    def row(plus, minus=()):
        return [1 if j in plus else -1 if j in minus else 0 for j in range(width)]

    def some(count):
        chosen = (rng.choice(groups) for _ in range(count))
        return {j for group in chosen for j in rng.sample(group, rng.randint(1, len(group)))}

    rows = [(row(group), rng.choice(["=", "=", "<="]), 1) for group in groups if len(group) > 1]
    for _ in range(rng.randint(0, 4)):
        rule = row(some(rng.choice([1, 1, 1, 2])), some(rng.randint(1, 2)))
        rows.append((rule, rng.choice([">=", ">=", ">=", "<=", "="]), 0))
    if rng.random() < 0.2:
        rows.append((row(rng.sample(range(width), 3)), "<=", 1))
    huge = rng.choice([0, 0, 0, 10**6, 10**9])

    def numbers():
        scale = 1 if huge else rng.choice([1, 1, Fraction(1, 3), Fraction(1, 1000), 10**5])
        return [(rng.choice([0, huge]) + rng.randint(-5, 20)) * scale for _ in range(width)]

    point = row([rng.choice(group) for group in groups])
    for _ in range(rng.randint(1, 3)):
        uses = numbers()
        rows.append((uses, rng.choice(["<=", ">="] * 4 + ["="]), dot(uses, point)))
    case = Case(
        rng.choice(["max", "min"]),
        numbers(),
        *map(list, zip(*rows, strict=True)),
        ["binary"] * width,
        point,
        [1] * width,
    )
    picks = itertools.product(*([*group, None] for group in groups))
    return case, [tuple(row(pick)) for pick in picks]


def excesses(case, plan):
    """By row, how far the plan is beyond the limit."""
    totals = (dot(row, plan) - limit for row, limit in zip(case.rows, case.limits, strict=True))
    return [
        {"<=": max(over, 0), ">=": max(-over, 0), "=": abs(over)}[relation]
        for over, relation in zip(totals, case.relations, strict=True)
    ]


def ranked(case, plans, room=None):
    """The objectives of the plans that pass no limit by more than its room, best first."""
    room = room or [0] * len(case.rows)
    fitting = (p for p in plans if all(map(operator.le, excesses(case, p), room)))
    return sorted((dot(case.objective, p) for p in fitting), reverse=case.sense == "max")
