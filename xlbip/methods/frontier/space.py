"""The objectives as the algorithms see them: all maximised, and whole numbers where possible.

An algorithm is a generator. It yields a `Question` and is sent the answer: a `Point`, or None if
no plan reaches the floors. Questions have floors but no ceilings, so every answer is
nondominated in the whole model, whenever the search stops and however it is split.
"""

import math
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from xlbip.methods.frontier.objectives import Objective
from xlbip.model.exact import unit_of
from xlbip.model.model import Model
from xlbip.model.rows import Floats, Mask

_LARGEST_DENOMINATOR = 100_000
_LARGEST_MULTIPLE = 1e12
#: Coefficients with no common unit are rounded to this many parts of the largest. Totals within
#: `_ROUNDED_GRAIN` parts count as equal, which absorbs the rounding.
_ROUNDED_PARTS, _ROUNDED_GRAIN = 1e11, 1e3
#: A solver cannot tell a smaller step in a continuous objective from its own tolerance.
_FINEST_CONTINUOUS_STEP = 1e-5


class Point(NamedTuple):
    values: Floats
    plan: Floats


class Question(NamedTuple):
    """The plan that is best in the objective `lead`, then in the others, at or above `floors`."""

    floors: Floats
    lead: int = 0


class Slab(NamedTuple):
    """The part to search: from `floors` up to, but not including, `ends`."""

    floors: Floats
    ends: Floats


Search = Generator[Question, Point | None, None]


@dataclass(frozen=True, eq=False)
class Space:
    model: Model
    #: A row per objective.
    gains: Floats
    #: What a gain of 1 is worth in the objective's own terms.
    units: Floats
    continuous: Mask
    #: The least difference between two values that counts.
    grains: Floats
    #: How much better than a known point the next must be; at least the grain.
    steps: Floats
    #: The best and the worst value of each objective in the payoff table, once it is known.
    ideal: Floats
    payoff_nadir: Floats

    @property
    def count(self) -> int:
        return len(self.gains)

    @property
    def exact(self) -> Mask:
        exact: Mask = ~self.continuous & (self.grains == 1)
        return exact

    @property
    def spans(self) -> Floats:
        return np.maximum(self.ideal - self.payoff_nadir, self.steps)

    def point(self, plan: Floats) -> Point:
        return Point(self.gains @ plan, plan)

    def with_payoff(self, table: Sequence[Point]) -> "Space":
        values = np.array([point.values for point in table])
        sizes = np.max([np.abs(self.gains) @ np.abs(point.plan) for point in table], axis=0)
        grains = np.where(self.continuous, 1e-9 * (1 + sizes), self.grains)
        return replace(
            self, grains=grains, steps=grains, ideal=values.max(0), payoff_nadir=values.min(0)
        )

    def with_steps(self, wanted: Floats) -> "Space":
        """`wanted` is in the objectives' own terms; 0 asks for every point."""
        steps = wanted / self.units
        finest = np.maximum(steps, _FINEST_CONTINUOUS_STEP) * (steps > 0)
        steps = np.where(self.continuous, finest, np.ceil(steps - 1e-9))
        return replace(self, steps=np.maximum(steps, self.grains))


Algorithm = Callable[[Space, Slab], Search]


def space_of(model: Model, objectives: Sequence[Objective]) -> Space:
    scaled = [_scaled(model, aim.sign * aim.coefficients) for aim in objectives]
    gains, units, grains = (np.array(part) for part in zip(*scaled, strict=True))
    unknown = np.full(len(objectives), np.inf)
    return Space(model, gains, units, grains == 0, grains, grains, unknown, -unknown)


def is_continuous(model: Model, coefficients: Floats) -> bool:
    return bool(coefficients[~model.integer].any())


def _scaled(model: Model, profit: Floats) -> tuple[Floats, float, float]:
    """Gains, unit and grain. The grain of a continuous objective waits for the payoff table."""
    if not profit.any():
        return profit, 1.0, 1.0
    if is_continuous(model, profit):
        unit = float(np.abs(profit[~model.integer]).max())
        return profit / unit, unit, 0.0
    largest = float(np.abs(profit).max())
    for find in (unit_of, _fractional_unit):
        if (unit := find(profit)) and largest / unit <= _LARGEST_MULTIPLE:
            return np.rint(profit / unit), unit, 1.0
    unit = largest / _ROUNDED_PARTS
    return np.rint(profit / unit), unit, _ROUNDED_GRAIN


def _fractional_unit(profit: Floats) -> float:
    """The common unit of numbers such as thirds and sevenths; 0 where there is none."""
    sizes = np.unique(np.abs(profit[profit != 0])).tolist()
    denominator = 1
    for size in sizes:
        ratio = size / sizes[0]
        fraction = Fraction(ratio).limit_denominator(_LARGEST_DENOMINATOR)
        denominator = math.lcm(denominator, fraction.denominator)
        if abs(fraction - ratio) > 1e-14 * ratio or denominator * ratio > _LARGEST_MULTIPLE:
            return 0.0
    return float(sizes[0] / denominator)
