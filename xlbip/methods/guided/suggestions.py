"""The best few moves from a position, for the user to choose from."""

from itertools import islice

import numpy as np

from xlbip.methods.guided.feasible import compromises
from xlbip.methods.guided.improve import best_sizes
from xlbip.methods.guided.leave import ways_back
from xlbip.methods.guided.position import Position
from xlbip.methods.guided.steps import Steps, linked_steps, singles, small_steps
from xlbip.model.rows import Floats

_MOST_ROWS = 10
_MOST_PAIRS = 50


def best_moves(position: Position, count: int) -> list[Floats]:
    """The plans that they reach: feasible ones by objective, then the others by violation.

    From a feasible plan no move breaks a constraint; from another, each comes nearer to fitting.
    """
    steps = _gaining(position) if position.fits else _mending(position)
    nearness = np.where(steps.fit(position), 0.0, steps.violations(position))
    shortlist = np.lexsort((-steps.gains, nearness))[: 4 * count].tolist()
    trials = [steps.tried(position, k) for k in shortlist]
    if position.fits:
        for found, _ in islice(ways_back(position), _MOST_PAIRS):
            found.settle()
            trials.append(found)
    if position.terrain.followers:
        linked = linked_steps(position)
        trials += [
            linked.tried(position, k) for k in range(len(linked)) if not position.budget.spent
        ]
    trials = [t for t in trials if t.beats(position) or (position.fits and t.fits)]
    trials.sort(key=lambda trial: (trial.violation, -trial.gain_over(position.plan)))
    distinct = {trial.plan[position.terrain.steered].tobytes(): trial.plan for trial in trials}
    return list(distinct.values())[:count]


def _gaining(position: Position) -> Steps:
    rank = position.terrain.rank
    sizes = best_sizes(position, 0, len(rank))
    long = np.isfinite(sizes) & (np.abs(sizes) > 1)
    steps = singles(position, rank[long], sizes[long]) + small_steps(position)
    return steps.only(steps.fit(position))


def _mending(position: Position) -> Steps:
    broken = position.terrain.weights * np.abs(position.excess(position.totals))
    worst = np.argsort(-broken, kind="stable")[: min(np.count_nonzero(broken), _MOST_ROWS)]
    steps = sum((compromises(position, p) for p in worst.tolist()), small_steps(position))
    _, first = np.unique(np.hstack([steps.columns, steps.sizes]), axis=0, return_index=True)
    return steps.only(np.sort(first))
