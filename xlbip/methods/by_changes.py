"""The best plan for each exact number of changes, as far as a trade-off needs it."""

from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from xlbip.methods.baseline import Baseline
from xlbip.methods.pruning import best_above
from xlbip.methods.workers import Workers
from xlbip.model.model import Model
from xlbip.model.rows import Floats
from xlbip.solvers.solver import Solution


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

    def add(self, plan: Floats) -> None:
        count, gain = self.baseline.changes(plan), self.baseline.gain(plan)
        if gain > self.gains.get(count, 0.0):
            self.plans[count], self.gains[count] = plan, gain

    def _question(self, count: int) -> tuple[Model, float, list[Floats]]:
        """The model with that many changes, the objective to beat, and plans that may be near."""
        gains, plans = self.gains, self.plans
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

    def _record(self, count: int, solution: Solution) -> None:
        if solution.plan is not None:
            self.add(solution.plan)
        if solution.status in ("optimal", "infeasible"):
            del self.open[count]
        elif solution.bound is not None:
            gain = self.allowed.sign * (solution.bound - self.allowed.value(self.baseline.plan))
            self.open[count] = min(self.open[count], gain)

    def fill(self, workers: Workers) -> None:
        """Each count is asked as a worker comes free, so it gains from the answers before it."""
        waiting, total = iter(_coarse_to_fine(sorted(self.open))), len(self.open)

        def ask(how_many: int) -> None:
            for count in islice(waiting, how_many):
                model, objective, near = self._question(count)
                workers.submit(count, partial(best_above, model, objective, near=near))

        ask(workers.count)
        for count, solution in workers.finished():
            self._record(count, solution)
            workers.solver.budget.report(f"Settled {total - len(self.open)} of {total} points")
            ask(1)


def _coarse_to_fine(items: list[int]) -> list[int]:
    """The first, then ever finer steps, so that a search cut short is spread along the curve."""
    order = sorted(range(len(items)), key=lambda i: -(i & -i) if i else -2 * len(items))
    return [items[i] for i in order]
