"""The best plan for each exact number of changes, as far as a trade-off needs it."""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import TypeVar

from xlbip.methods.baseline import Baseline
from xlbip.methods.pruning import best_above
from xlbip.model.model import Model
from xlbip.model.rows import Floats
from xlbip.solvers.solver import Solution, Solver

T = TypeVar("T")
_MOST_THREADS = 8


@dataclass
class ByChanges:
    """Each count is asked only for a plan that would show: most are settled by the LP bound."""

    baseline: Baseline
    allowed: Model
    #: Whether plans matter for the frontier, and for the slider (which needs equal weights).
    for_frontier: bool
    for_slider: bool
    #: The best plan known for each count.
    plans: dict[int, Floats] = field(default_factory=dict)
    gains: dict[int, float] = field(default_factory=dict)
    #: For each count that is not settled, the most that it might gain.
    open: dict[int, float] = field(default_factory=dict)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def add(self, plan: Floats) -> None:
        count, gain = self.baseline.changes(plan), self.baseline.gain(plan)
        with self._lock:
            if gain > self.gains.get(count, 0.0):
                self.plans[count], self.gains[count] = plan, gain

    def question(self, count: int) -> tuple[Model, float, list[Floats]]:
        """The model with that many changes, the objective to beat, and plans that may be near."""
        with self._lock:
            gains, plans = dict(self.gains), dict(self.plans)
        floors = []
        if self.for_frontier:
            floors.append(max((gain for k, gain in gains.items() if k < count), default=0.0))
        if self.for_slider:
            # A tie with a larger count goes to this one, so matching that ratio is enough.
            ratio = max((gain / k for k, gain in gains.items() if k > count), default=0.0)
            unit, start = self.allowed.objective_unit, self.baseline.plan
            floors.append(ratio * count - (unit / 100 or self.allowed.resolution_at(start)))
        gain = max(min(floors), gains.get(count, 0.0), 0.0)
        model = self.baseline.limiting(self.allowed, count, count)
        nearest = min(plans, key=lambda k: abs(k - count))
        return model, model.value(self.baseline.plan) + model.sign * gain, [plans[nearest]]

    def record(self, count: int, solution: Solution) -> None:
        if solution.plan is not None:
            self.add(solution.plan)
        if solution.status in ("optimal", "infeasible"):
            del self.open[count]
        elif solution.bound is not None:
            gain = self.allowed.sign * (solution.bound - self.allowed.value(self.baseline.plan))
            self.open[count] = min(self.open[count], gain)

    def fill(self, solver: Solver) -> None:
        total = len(self.open)

        def settle(count: int) -> None:
            if not solver.budget.spent:
                model, objective, near = self.question(count)
                self.record(count, best_above(model, objective, solver, near))
                solver.budget.report(f"Settled {total - len(self.open)} of {total} change counts")

        side_by_side(settle, coarse_to_fine(sorted(self.open)), solver)


def coarse_to_fine(items: list[T]) -> list[T]:
    """The first, then ever finer steps, so that a search cut short is spread along the curve."""
    order = sorted(range(len(items)), key=lambda i: -(i & -i) if i else -2 * len(items))
    return [items[i] for i in order]


def side_by_side(work: Callable[[T], None], items: Iterable[T], solver: Solver) -> None:
    """On every core: CBC is a process of its own, and HiGHS releases Python's lock."""
    threads = min(os.cpu_count() or 1, _MOST_THREADS) if solver.name in ("cbc", "highs") else 1
    with ThreadPoolExecutor(threads) as pool:
        futures = [pool.submit(work, item) for item in items]
        try:
            for future in futures:
                # A plain wait would keep Ctrl-C from being handled on Windows.
                while not wait([future], 0.2).done:
                    pass
                future.result()
        except BaseException:
            solver.budget.abandon()
            raise
