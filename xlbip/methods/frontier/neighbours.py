"""A good plan near a known one. The solver then only has to look for better ones."""

from collections.abc import Iterable

import numpy as np

from xlbip.model.feasibility import is_feasible
from xlbip.model.model import Model
from xlbip.model.rows import Floats

#: Beyond this many moves times rows, trying them all costs more than it saves the solver.
_MOST_WORK = 200_000
_MOST_MOVES = 12


def best_neighbour(model: Model, starts: Iterable[Floats]) -> Floats | None:
    """The best feasible plan that swapping binary cells leads to from any start."""
    plans = (_descend(model, start) for start in starts)
    feasible = [plan for plan in plans if is_feasible(model, plan)]
    return max(feasible, key=lambda plan: float(model.profit @ plan), default=None)


def _descend(model: Model, start: Floats) -> Floats:
    """Turn one cell off, one on, or both: first to mend the rows, then to gain."""
    lower, upper = model.tight_bounds
    free = model.binary & (lower < upper)
    chosen = int(start[free].sum())
    moves = (chosen + 1) * (int(free.sum()) - chosen + 1)
    if max(moves, model.width) * len(model.rows) > _MOST_WORK:
        return start
    # A last column of zeros stands for leaving that half of the swap out.
    columns = np.pad(model.rows.dense(), ((0, 0), (0, 1)))
    profit, plan = np.append(model.profit, 0.0), np.append(start, 0.0)
    sizes = np.maximum(np.abs(columns).max(1, initial=0), 1e-300)
    columns = columns / sizes[:, None]
    least, most = ((limit / sizes)[:, None, None] for limit in (model.row_lower, model.row_upper))
    price = 100 * np.abs(profit).max() + 1
    for _ in range(_MOST_MOVES):
        off, on = (np.flatnonzero(np.append(free & (plan[:-1] == v), True)) for v in (1, 0))
        totals = (columns @ plan)[:, None, None] - columns[:, off, None] + columns[:, None, on]
        excess = np.maximum(np.maximum(least - totals, totals - most), 0).sum(0)
        merit = profit[on] - profit[off, None] - price * (excess + (excess > 1e-9))
        i, j = np.unravel_index(merit.argmax(), merit.shape)
        if merit[i, j] <= merit[-1, -1]:
            break
        plan[off[i]], plan[on[j]] = 0, 1
    return plan[:-1]
