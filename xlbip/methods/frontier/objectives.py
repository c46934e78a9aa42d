"""Objectives as callers give them, and the frontier that they get back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlbip.model.errors import XlbipError
from xlbip.model.model import Model, Sense
from xlbip.model.results import Result
from xlbip.model.rows import Floats

#: Words that stand for the distance from the current plan.
CHANGES, WEIGHTED_CHANGES = "changes", "weighted_changes"


class Objective(NamedTuple):
    name: str
    sense: Sense
    #: One per column of the model.
    coefficients: Floats
    constant: float = 0.0
    #: The least difference worth a new point; 0 for any.
    step: float = 0.0

    @property
    def sign(self) -> float:
        return 1.0 if self.sense == "max" else -1.0


def distance(model: Model, current: Floats, weights: Floats | None = None) -> tuple[Floats, float]:
    """The coefficients and the constant that count changes from `current`."""
    flips = np.where(model.binary, 1 - 2 * current, 0.0) * (1.0 if weights is None else weights)
    return flips, -float(flips @ current)


def steps_for(steps: Sequence[float], count: int) -> list[float]:
    """One step per objective. A single one applies to all."""
    if len(steps) not in (0, 1, count):
        raise XlbipError(
            "bad_input",
            f"There are {len(steps)} steps for {count} objectives. Give one for all, or one each.",
        )
    return list(steps) if len(steps) == count else [steps[0] if steps else 0.0] * count


@dataclass(frozen=True)
class FrontierPoint:
    """The objectives' values in the order given, and a plan that reaches them."""

    objectives: tuple[float, ...]
    plan: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class Frontier(Result):
    """`points` starts with the best in the first objective."""

    points: tuple[FrontierPoint, ...] = ()
    complete: bool = False
    solves: int = 0
    #: Each objective's best and worst value on a complete frontier.
    ideal: tuple[float, ...] | None = None
    nadir: tuple[float, ...] | None = None
