"""Algorithm Leave (section 4.3): step out of the feasible region, and back in with another cell."""

from collections.abc import Container, Iterator

import numpy as np

from xlbip.methods.guided.position import Position
from xlbip.methods.guided.steps import Steps, small_steps
from xlbip.model.rows import Indices

# The paper's SS. A binary cell has no room for the second step.
_LONGEST_STEP = 2


def leave(position: Position, visited: Container[bytes] | None = None) -> None:
    """Move to the first better plan that two steps reach.

    The paper also takes a plan that is only as good. We do where there is no better one and it is
    not among the `visited` plans; with None, never.
    """
    level = None
    for found, gain in ways_back(position):
        if gain > 0:
            level = found
            break
        if level is None and visited is not None and found.plan.tobytes() not in visited:
            level = found
    if level is not None:
        position.jump(level.plan)
        position.settle()


def ways_back(position: Position) -> Iterator[tuple[Position, float]]:
    """For each step out that has one, the best way back that loses nothing, and the gain."""
    steps = small_steps(position, _LONGEST_STEP)
    by_row, noise = steps.effects.transposed(), position.terrain.noise
    for t in np.flatnonzero((steps.gains > 0) & (np.abs(steps.sizes[:, 0]) == 1)).tolist():
        if position.budget.spent:
            return
        # Steps 3 and 4: X_t goes one unit in its better direction, feasible or not.
        rows, changes = steps.effects.row(t)
        totals = position.totals[rows] + changes
        broken = np.flatnonzero(position.excess(totals, rows))
        if not len(broken):
            continue  # that move is Improve's
        # Steps 5 to 12: only an X_w that mends every row just broken can lead back.
        back = None
        for i, total in zip(rows[broken].tolist(), totals[broken].tolist(), strict=True):
            others, mends = by_row.row(i)
            others = others[position.excess(total + mends, slice(i, i + 1)) == 0]
            others = others[steps.gains[others] + steps.gains[t] >= -noise]
            back = others if back is None else np.intersect1d(back, others, assume_unique=True)
            if not len(back):
                break
        if back is not None and len(back) and (found := _best_return(position, steps, t, back)):
            yield found, found.gain_over(position.plan)


def _best_return(position: Position, steps: Steps, t: int, back: Indices) -> Position | None:
    outside = position.copy()
    steps.take(outside, t)
    apart = (steps.columns[back, :, None] != steps.columns[t]).all(axis=(1, 2))
    returns = steps.only(back[apart])
    fitting = np.flatnonzero(returns.fit(outside))
    if not len(fitting):
        return None
    returns.take(outside, int(fitting[returns.gains[fitting].argmax()]))
    return outside
