"""Small random models, and their answers by enumeration in exact arithmetic."""

import itertools
import random
from dataclasses import dataclass
from fractions import Fraction

from xlbip import Model

SCALES = [Fraction(10) ** k for k in (-7, -4, -1, 0, 0, 0, 3, 8)]


@dataclass
class Case:
    """Binary cells, then whole-number cells from 0 to 3, then at most one continuous cell."""

    sense: str
    objective: list
    rows: list
    relations: list
    limits: list
    kinds: list
    current: list
    weights: list

    def model(self):
        return Model.from_arrays(
            [float(c) for c in self.objective],
            [[float(a) for a in row] for row in self.rows],
            self.relations,
            [float(b) for b in self.limits],
            sense=self.sense,
            kinds=self.kinds,
            upper=3,
        )

    def best_profit(self, binaries):
        """The most that the other cells allow with these binary values; None if infeasible."""
        sign = 1 if self.sense == "max" else -1
        profits = []
        for wholes in itertools.product(range(4), repeat=self.kinds.count("integer")):
            fixed = [*binaries, *wholes]
            for tail in self._continuous_corners(fixed):
                plan = fixed + tail
                if all(self._holds(i, plan) for i in range(len(self.rows))):
                    profits.append(sign * dot(self.objective, plan))
        return max(profits, default=None)

    def _continuous_corners(self, fixed):
        if "continuous" not in self.kinds:
            return [[]]
        tight = [
            (limit - dot(row[:-1], fixed)) / row[-1]
            for row, limit in zip(self.rows, self.limits, strict=True)
            if row[-1]
        ]
        return [[value] for value in (0, 3, *tight) if 0 <= value <= 3]

    def _holds(self, i, plan):
        excess = dot(self.rows[i], plan) - self.limits[i]
        return {"<=": excess <= 0, "=": excess == 0, ">=": excess >= 0}[self.relations[i]]

    def plans(self):
        """(gain, weighted changes, changes) of every feasible choice of the binary cells."""
        base = self.best_profit(self.current)
        found = []
        for plan in itertools.product((0, 1), repeat=len(self.current)):
            if (profit := self.best_profit(plan)) is not None:
                moved = [x != y for x, y in zip(plan, self.current, strict=True)]
                found.append((profit - base, dot(self.weights, moved), sum(moved)))
        return found


def dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


def random_case(seed):
    """Few distinct coefficients, so ties are common; every row and the objective has its scale."""
    rng = random.Random(seed)
    count = rng.randint(3, 7)
    kinds = ["binary"] * count + rng.choice([[], [], [], ["integer"], ["continuous"]])
    current = [rng.randint(0, 1) for _ in range(count)]
    point = current + [rng.randint(0, 3) for _ in kinds[count:]]
    style = rng.choice(["plain", "plain", "thirds", "huge and close", "spread"])
    huge = 10 ** rng.choice([4, 5, 6, 7, 9, 9])

    def coefficients(low, high):
        scale = rng.choice(SCALES)
        values = [Fraction(rng.randint(low, high)) for _ in kinds]
        if style == "huge and close" and "continuous" not in kinds:
            return [rng.choice([0, huge, huge]) + value for value in values], 1
        if style == "spread" and "continuous" not in kinds:
            return [value * Fraction(10) ** rng.randint(-3, 5) for value in values], 1
        return [value * scale / (3 if style == "thirds" else 1) for value in values], scale

    rows, relations, limits = [], [], []
    for _ in range(rng.randint(1, 3)):
        row, scale = coefficients(-3, 9)
        relation = rng.choice(["<=", "<=", "<=", ">=", ">=", "="])
        room = {"<=": 1, "=": 0, ">=": -1}[relation] * rng.randint(0, 8) * scale
        rows.append(row)
        relations.append(relation)
        limits.append(dot(row, point) + room)
    choices = rng.choice([[1], [1], [1, 2, 3], [Fraction(3, 2), Fraction(1, 4), Fraction(1, 3)]])
    weights = [Fraction(rng.choice(choices)) for _ in current]
    sense = rng.choice(["max", "min"])
    return Case(sense, coefficients(-4, 6)[0], rows, relations, limits, kinds, current, weights)
