"""Algorithm Feasible (section 4.2): repair a plan, one broken constraint at a time."""

import numpy as np

from xlbip.methods.guided.position import Position
from xlbip.methods.guided.steps import Steps, singles, swaps, take_linked_step
from xlbip.model.rows import Floats

_PROGRESS = 1e-9


def feasible(position: Position, escapes: int = 0) -> None:
    """Go on until the plan fits or no move brings it nearer.

    There the paper starts afresh. Up to `escapes` times, we first give the constraints that are
    still broken more weight, so that mending them may break others.
    """
    weights = position.terrain.weights.copy()
    for _ in range(1000 + 10 * len(position.plan)):
        if position.fits or position.budget.spent:
            return
        if _mend(position, weights):
            position.settle()
        elif not take_linked_step(position):
            if not escapes:
                return
            escapes -= 1
            weights[position.excess(position.totals) != 0] *= 2


def _mend(position: Position, weights: Floats) -> bool:
    """Step 3, for the most broken constraint that any move helps."""
    broken = weights * np.abs(position.excess(position.totals))
    for p in np.argsort(-broken, kind="stable")[: np.count_nonzero(broken)].tolist():
        if position.budget.spent:
            break
        steps = compromises(position, p)
        restored = broken.sum() - steps.violations(position, weights)
        helpful = np.flatnonzero(restored > _PROGRESS * broken[p])
        if len(helpful):
            lost, restored = -steps.gains[helpful], restored[helpful]
            price = np.where(lost > 0, lost / restored, lost * restored)
            # Section 2: a compromise that makes the whole plan feasible goes before the others.
            best = np.lexsort((-restored, price, ~steps.fit(position)[helpful]))[0]
            steps.take(position, int(helpful[best]))
            return True
    return False


def compromises(position: Position, p: int) -> Steps:
    """Problems P3 and P4 for each cell in the broken constraint p, and the swaps that touch it.

    The slack may not turn positive, so |Z1 * Z2| is least where the cell has gone as far towards
    the limit as whole steps allow. Where one step already passes the limit, it takes that step.
    """
    terrain = position.terrain
    columns, factors = terrain.rows.row(p)
    columns, factors = columns[terrain.steered[columns]], factors[terrain.steered[columns]]
    wanted = -position.excess(position.totals)[p] / factors
    sizes = np.sign(wanted) * np.maximum(np.floor(np.abs(wanted) + 1e-6), 1)
    here = position.plan[columns]
    sizes = np.clip(sizes, position.lower[columns] - here, position.upper[columns] - here)
    # A long step may break more elsewhere than it mends here, where a short one would not.
    long = np.abs(sizes) > 1
    steps = singles(
        position,
        np.concatenate([columns, columns[long], columns[long]]),
        np.concatenate([sizes, np.trunc(sizes[long] / 2), np.sign(sizes[long])]),
    )
    if not len(terrain.groups):
        return steps
    exchanges, inside = swaps(position), np.zeros(len(position.plan), bool)
    inside[columns] = True
    return steps + exchanges.only(inside[exchanges.columns].sum(axis=1) > 0)
