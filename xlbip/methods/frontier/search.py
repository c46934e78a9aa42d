"""The frontier of a model, by any of the algorithms."""

import os
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlbip.methods.frontier.augmented import augmented
from xlbip.methods.frontier.balanced_box import balanced_box
from xlbip.methods.frontier.epsilon import epsilon
from xlbip.methods.frontier.inquiry import Inquiry
from xlbip.methods.frontier.lexicographic import Answer
from xlbip.methods.frontier.objectives import Frontier, FrontierPoint, Objective
from xlbip.methods.frontier.space import Algorithm, Point, Space, is_continuous, space_of
from xlbip.methods.frontier.splitting import slabs
from xlbip.methods.frontier.two_stage import two_stage
from xlbip.methods.frontier.zones import zones
from xlbip.methods.workers import Workers, open_workers
from xlbip.model.errors import XlbipError
from xlbip.model.model import Model
from xlbip.model.results import Status, plan_values, tidy
from xlbip.model.wording import counted, figure, listed
from xlbip.solvers.solver import Solver


class _Method(NamedTuple):
    algorithm: Algorithm
    #: Takes more than two objectives, and blends them into one solve where that is exact.
    general: bool
    #: Works from one end to the other, so it needs several starts to spread its points.
    sweeps: bool


METHODS = {
    "auto": _Method(zones, general=True, sweeps=False),
    "box": _Method(balanced_box, general=False, sweeps=False),
    "epsilon": _Method(epsilon, general=False, sweeps=True),
    "two-stage": _Method(two_stage, general=False, sweeps=False),
    "augmented": _Method(augmented, general=True, sweeps=True),
}
_SPELLINGS = {
    "balanced-box": "box",
    "epsilon-constraint": "epsilon",
    "augmented-epsilon": "augmented",
    "augmecon": "augmented",
}
_MOST_DEFAULT_WORKERS = 4
_STARTS_AGAINST_THE_CLOCK = 6


@dataclass(frozen=True)
class Approach:
    method: str = "auto"
    workers: int | None = None
    scheduler: str | None = None
    executor: Executor | None = None


def frontier(
    model: Model, objectives: Sequence[Objective], approach: Approach, solver: Solver
) -> Frontier:
    method = _method(approach.method, len(objectives))
    count = approach.workers
    if (
        count is None
        and method is METHODS["auto"]
        and not (approach.scheduler or approach.executor)
    ):
        count = min(os.cpu_count() or 1, _MOST_DEFAULT_WORKERS)
    with open_workers(solver, count, approach.scheduler, approach.executor) as workers:
        return _Run(model, objectives, workers).search(method)


def _method(name: str, objectives: int) -> _Method:
    if objectives < 2:
        raise XlbipError(
            "bad_input",
            f"A frontier needs two objectives or more, and has {objectives}. Add one, such as "
            "the number of changes.",
        )
    key = "-".join(name.lower().replace("_", " ").split())
    method = METHODS.get(_SPELLINGS.get(key, key))
    if method is None:
        raise XlbipError("bad_input", f"There is no method '{name}'. Use {', '.join(METHODS)}.")
    if objectives > 2 and not method.general:
        raise XlbipError(
            "bad_input",
            f"The method {name} takes two objectives, not {objectives}. Use auto or augmented.",
        )
    return method


class _Run:
    def __init__(self, model: Model, objectives: Sequence[Objective], workers: Workers) -> None:
        for aim in objectives:
            if not 0 <= aim.step < np.inf:
                raise XlbipError(
                    "bad_input", f"The step of {aim.name} is {aim.step:g}. Give 0 or more."
                )
        self._given = objectives
        # The first objective is optimised and never stepped, so a continuous one goes there.
        self._aims = sorted(objectives, key=lambda aim: not is_continuous(model, aim.coefficients))
        self._space = space_of(model, self._aims)
        self._workers, self._solver = workers, workers.solver
        self._solves_before = self._solver.solves
        self._inquiry = Inquiry(workers)
        self._notes: list[str] = []

    def search(self, method: _Method) -> Frontier:
        table = self._inquiry.payoff_table(self._space)
        if any(status != "optimal" for status, _ in table):
            return self._without_table(table)
        self._space = self._space.with_payoff(self._inquiry.points)
        space = self._space
        for k in np.flatnonzero(~space.exact & ~space.continuous):
            self._notes.append(
                f"The coefficients of {self._aims[k].name} have too many digits to scale exactly, "
                f"so its values count as equal within {space.grains[k] * space.units[k]:.1g}."
            )
        if any((space.ideal - p.values < space.grains).all() for p in self._inquiry.points):
            return self._result("optimal", self._inquiry.points)
        space = self._stepped()
        if space.continuous.any() and not (method.general or method.sweeps):
            self._notes.append("Boxes need whole-number cells, so the method epsilon was used.")
            method = METHODS["epsilon"]
        searches = [method.algorithm(space, slab) for slab in slabs(space, self._parts(method))]
        try:
            finished = self._inquiry.pursue(space, searches, blend=method.general)
            self._notes += [] if finished else [self._solver.budget.stop_reason]
        except XlbipError as error:
            finished = False
            self._notes.append(error.message)
        complete = finished and (space.steps == space.grains).all()
        return self._result("optimal" if complete else "feasible", self._inquiry.points)

    def _parts(self, method: _Method) -> int:
        # Slabs differ in their work, so each worker gets two; with more objectives they overlap.
        count = self._workers.count
        parts = 2 * count if count > 1 and self._space.count == 2 else count
        hurried = method.sweeps and np.isfinite(self._solver.budget.remaining)
        return max(parts, _STARTS_AGAINST_THE_CLOCK if hurried else 1)

    def _stepped(self) -> Space:
        space = self._space
        steps = np.array([aim.step for aim in self._aims], float)
        lacking = space.continuous & (steps == 0) & (np.arange(space.count) > 0)
        # With three objectives, one can be level throughout the payoff table and still vary.
        ranges = np.where(space.spans > space.grains, space.spans, 1 + np.abs(space.ideal))
        shares = ranges * space.units / (20 if space.count == 2 else 8)
        steps[lacking] = [float(f"{share:.2g}") for share in shares[lacking]]
        if space.continuous.sum() > 1:
            names = [aim.name for aim, c in zip(self._aims, space.continuous, strict=True) if c]
            self._notes.append(
                f"Continuous cells move {' and '.join(names)}, so the frontier can have endlessly "
                "many points."
            )
        space = space.with_steps(steps)
        taken = [
            f"{figure(space.steps[k] * space.units[k])} in {self._aims[k].name}"
            for k in np.flatnonzero(space.steps > space.grains)
        ]
        if taken:
            self._notes.append(
                f"The search took steps of {listed(taken)}. Give a smaller step for more points."
            )
        return space

    def _without_table(self, table: Sequence[Answer]) -> Frontier:
        statuses = {status for status, _ in table}
        if "infeasible" in statuses:
            return self._result("infeasible", [])
        if "unbounded" in statuses:
            self._notes += [
                f"{aim.name} can be improved without end."
                for aim, given in zip(self._aims, table, strict=True)
                if given.status == "unbounded" and given.point is None
            ]
            return self._result("unbounded", [])
        self._notes.append(self._solver.budget.stop_reason)
        points = self._inquiry.points
        if not points and (points := [point for _, point in table if point is not None]):
            self._notes.append(
                f"{counted(len(points), 'plan')} met the constraints, but better ones may exist."
            )
        return self._result("feasible" if points else "unknown", points)

    def _result(self, status: Status, found: Sequence[Point]) -> Frontier:
        signs = np.array([aim.sign for aim in self._given])
        points = [self._told(point) for point in _distinct(self._space, found)]
        points.sort(key=lambda point: tuple(-signs * point.objectives))
        ideal = nadir = None
        if status == "optimal":
            gains = signs * [point.objectives for point in points]
            ideal, nadir = (tuple((signs * end).tolist()) for end in (gains.max(0), gains.min(0)))
        return Frontier(
            status=status,
            warnings=(*self._solver.notes, *self._notes),
            points=tuple(points),
            complete=status in ("optimal", "infeasible"),
            solves=self._solver.solves - self._solves_before,
            ideal=ideal,
            nadir=nadir,
        )

    def _told(self, point: Point) -> FrontierPoint:
        values = []
        for aim in self._given:
            terms = np.append(aim.coefficients * point.plan, aim.constant)
            # Terms that cancel leave noise which is small only beside the terms themselves.
            digits = 14 - int(np.floor(np.log10(np.abs(terms).sum() or 1.0)))
            values.append(tidy(round(float(terms.sum()), max(digits, 0))))
        return FrontierPoint(tuple(values), plan_values(self._space.model, point.plan))


def _distinct(space: Space, points: Sequence[Point]) -> list[Point]:
    """Without those that another point matches or beats. Of equal points, the first stays."""
    values = np.array([point.values for point in points])
    tie = space.grains / 2
    kept = []
    for i, point in enumerate(points):
        matched = np.asarray((values >= point.values - tie).all(1))
        beaten = matched & (values > point.values + tie).any(1)
        if not matched[:i].any() and not beaten.any():
            kept.append(point)
    return kept
