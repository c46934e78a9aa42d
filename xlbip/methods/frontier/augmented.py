"""The augmented epsilon-constraint method (Mavrotas), for two objectives or more.

Nested loops raise a floor under each objective but the first. A loop bypasses every floor that
its latest points already reach, and exits at the first that no plan reaches. Loops start with no
floor at all: with three objectives, the payoff table's nadir would cut points off.
"""

from collections.abc import Generator

import numpy as np

from xlbip.methods.frontier.space import Point, Question, Search, Slab, Space
from xlbip.model.rows import Floats


class _Answers:
    """An answer still holds under higher floors that it reaches, and so does "none"."""

    def __init__(self, count: int) -> None:
        self._floors = np.zeros((0, count))
        self._reached = np.zeros((0, count))

    def ask(self, floors: Floats) -> Generator[Question, Point | None, Floats | None]:
        holds = ((self._floors <= floors) & (floors <= self._reached)).all(1)
        if not holds.any():
            point = yield Question(floors)
            values = np.full(len(floors), np.inf) if point is None else point.values
            self._floors = np.vstack([self._floors, floors])
            self._reached = np.vstack([self._reached, values])
        reached: Floats = self._reached[holds.argmax() if holds.any() else -1]
        return reached if np.isfinite(reached).all() else None


def augmented(space: Space, slab: Slab) -> Search:
    answers = _Answers(space.count)

    def loop(k: int, floors: Floats) -> Generator[Question, Point | None, Floats | None]:
        """Runs objective k's loop. Returns the least values among the points that it met."""
        if k == 0:
            return (yield from answers.ask(floors))
        least: Floats | None = None
        while floors[k] < slab.ends[k]:
            met = yield from loop(k - 1, floors)
            if met is None:
                break
            least = met if least is None else np.minimum(least, met)
            floors = floors.copy()
            floors[k] = met[k] + space.steps[k]
        return least

    yield from loop(space.count - 1, slab.floors)
