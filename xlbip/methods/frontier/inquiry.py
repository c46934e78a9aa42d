"""Put the questions of several searches to the workers, and gather the points."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from xlbip.methods.frontier.lexicographic import Answer, answer
from xlbip.methods.frontier.space import Point, Question, Search, Space
from xlbip.methods.workers import Workers
from xlbip.model.wording import counted

_STARTS = 4


class Inquiry:
    """All that is known stays in this process, so a worker that is lost takes nothing with it."""

    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        #: The proved points: the payoff table's, then those of each search.
        self._found: list[list[Point]] = [[]]
        self._distinct: set[bytes] = set()

    @property
    def points(self) -> list[Point]:
        return [point for points in self._found for point in points]

    def payoff_table(self, space: Space) -> list[Answer]:
        """The lexicographic optimum of each objective. For two, these are the end points."""
        self._workers.solver.budget.report("Finding the best of each objective")
        anywhere = np.full(space.count, -np.inf)
        answers = self._workers.map(
            partial(answer, space, Question(anywhere, lead), (), False)
            for lead in range(space.count)
        )
        table = [given or Answer("unknown") for given in answers]
        for status, point in table:
            if point is not None and status == "optimal":
                self._record(self._found[0], point)
        return table

    def pursue(self, space: Space, searches: Sequence[Search], *, blend: bool) -> bool:
        """Take the searches in turn. Returns whether all of them reached their end."""
        # A search starts only from its own points, so the workers' timing changes no plan.
        own: list[list[Point]] = [[] for _ in searches]
        self._found += own
        unfinished = set(range(len(searches)))

        def advance(index: int, point: Point | None) -> None:
            with suppress(StopIteration):
                question = searches[index].send(point)
                near = _nearest(space, question, (*self._found[0], *own[index]))
                self._workers.submit(index, partial(answer, space, question, near, blend))
                return
            unfinished.remove(index)

        for index in range(len(searches)):
            advance(index, None)
        for index, (status, point) in self._workers.finished():
            if status == "optimal":
                self._record(own[index], point)
            if status in ("optimal", "infeasible"):
                advance(index, point)
        return not unfinished

    def _record(self, points: list[Point], point: Point) -> None:
        points.append(point)
        self._distinct.add((point.values + 0.0).tobytes())
        self._workers.solver.budget.report(f"{counted(len(self._distinct), 'point')} found")


def _nearest(space: Space, question: Question, known: Iterable[Point]) -> list[Point]:
    """The known points that miss the question's floors by least."""
    points = list(known)
    values = np.array([point.values for point in points])
    misses = (np.maximum(question.floors - values, 0) / space.spans).sum(1)
    return [points[i] for i in np.argsort(misses, kind="stable")[:_STARTS]]
