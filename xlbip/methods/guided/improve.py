"""Algorithm Improve (section 4.1): from a feasible plan, optimise one cell at a time."""

import numpy as np

from xlbip.methods.guided.followers import UnboundedError
from xlbip.methods.guided.position import Position
from xlbip.methods.guided.steps import swaps, take_linked_step
from xlbip.model.rows import Floats

# Two cells can take turns to creep upwards for ever.
_MOST_PASSES = 1000
# Cells are judged this many at a time, so a move costs the same in a model of any size.
_BLOCK = 128


def improve(position: Position) -> None:
    """Repeat until a whole pass ends where it began."""
    for _ in range(_MOST_PASSES):
        if position.budget.spent or not position.fits:
            return
        if improve_pass(position) or _swap(position):
            position.settle()
        elif not take_linked_step(position):
            return


def improve_pass(position: Position) -> bool:
    """Steps 1 to 4: solve problem P2 for each cell in the order of R. Tells if any moved."""
    rank, k, moved = position.terrain.rank, 0, False
    while k < len(rank):
        sizes = best_sizes(position, k, k + _BLOCK)
        first = int((sizes != 0).argmax())
        if not sizes[first]:
            k += _BLOCK
            continue
        if np.isinf(sizes[first]):
            raise UnboundedError
        position.add(int(rank[k + first]), float(sizes[first]))
        k, moved = k + first + 1, True
    return moved


def best_sizes(position: Position, start: int, stop: int) -> Floats:
    """Problem P2 for each cell of R[start:stop] alone: how far it can go the better way."""
    terrain, ranked = position.terrain, position.terrain.ranked_columns
    columns = terrain.rank[start:stop]
    directions = np.sign(terrain.model.profit[columns])
    ends = np.where(directions > 0, position.upper[columns], position.lower[columns])
    room = np.where(directions == 0, 0.0, np.abs(ends - position.plan[columns]))

    entries = slice(ranked.starts[start], ranked.starts[start + len(columns)])
    rows, owners = ranked.columns[entries], ranked.owners[entries] - start
    pushes = np.where(directions[owners] < 0, -1, 1) * ranked.values[entries]
    limits = np.where(pushes > 0, terrain.ceiling[rows], terrain.floor[rows])
    np.minimum.at(room, owners, (limits - position.totals[rows]) / pushes)
    sizes: Floats = directions * np.floor(np.maximum(room, 0.0))
    return sizes


def _swap(position: Position) -> bool:
    """Not in the paper: take the swaps that gain, best first, while each still fits."""
    if not len(position.terrain.groups):
        return False
    steps = swaps(position)
    steps = steps.only(steps.gains > 0)
    fitting = np.flatnonzero(steps.fit(position))
    for k in fitting[np.argsort(-steps.gains[fitting], kind="stable")].tolist():
        rows, changes = steps.effects.row(k)
        still_open = position.plan[steps.columns[k]].tolist() == [1, 0]
        if still_open and not position.excess(position.totals[rows] + changes, rows).any():
            steps.take(position, k)
    return bool(len(fitting))
