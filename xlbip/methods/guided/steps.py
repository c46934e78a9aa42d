"""The small moves from a position, and their effects worked out all at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlbip.methods.guided.position import Position
from xlbip.methods.guided.terrain import Terrain, picked
from xlbip.model.rows import Floats, Indices, Mask, Rows

# Each trial solves an LP.
_MOST_TRIALS = 300


@dataclass(frozen=True, eq=False)
class Steps:
    """Step k adds `sizes[k]` to `columns[k]`. Both are pairs; a single cell's second size is 0."""

    terrain: Terrain
    columns: Indices
    sizes: Floats

    def __len__(self) -> int:
        return len(self.columns)

    def __add__(self, other: "Steps") -> "Steps":
        columns = np.concatenate([self.columns, other.columns])
        return Steps(self.terrain, columns, np.concatenate([self.sizes, other.sizes]))

    def only(self, chosen: Mask | Indices) -> "Steps":
        return Steps(self.terrain, self.columns[chosen], self.sizes[chosen])

    @cached_property
    def gains(self) -> Floats:
        gains = (self.terrain.model.profit[self.columns] * self.sizes).sum(axis=1)
        return np.where(np.abs(gains) > self.terrain.noise, gains, 0.0)

    @cached_property
    def effects(self) -> Rows:
        """Per step, the change in each row that it touches."""
        used = np.flatnonzero(self.sizes)
        parts = picked(self.terrain.columns, self.columns.ravel()[used])
        steps, rows, height = used[parts.owners] // 2, parts.columns, max(parts.width, 1)
        changes = parts.values * self.sizes.ravel()[used][parts.owners]
        if len(used) > len(self):  # the two cells of a swap share rows
            keys, places = np.unique(steps * height + rows, return_inverse=True)
            steps, rows = np.divmod(keys, height)
            changes = np.bincount(places, changes).astype(np.float64)
        return Rows.from_entries(steps, rows, changes, (len(self), parts.width))

    def violations(self, position: Position, weights: Floats | None = None) -> Floats:
        """The violation after each step, with the followers left where they are."""
        weights = self.terrain.weights if weights is None else weights
        rows, before = self.effects.columns, np.abs(position.excess(position.totals))
        after = np.abs(position.excess(position.totals[rows] + self.effects.values, rows))
        change = self.effects.per_row(np.add, weights[rows] * (after - before[rows]))
        violations: Floats = float(weights @ before) + change
        return violations

    def fit(self, position: Position) -> Mask:
        """Which steps end in a feasible plan, with the followers left where they are."""
        rows, broken = self.effects.columns, position.excess(position.totals) != 0
        breaks = position.excess(position.totals[rows] + self.effects.values, rows) != 0
        fitting: Mask = self.effects.per_row(np.add, 1 * broken[rows] - breaks) == broken.sum()
        return fitting

    def take(self, position: Position, k: int) -> None:
        for column, size in zip(self.columns[k].tolist(), self.sizes[k].tolist(), strict=True):
            if size:
                position.add(column, size)

    def tried(self, position: Position, k: int) -> Position:
        """A new position after step k, with the followers solved again."""
        trial = position.copy()
        self.take(trial, k)
        trial.settle()
        return trial


def singles(position: Position, columns: Indices, sizes: Floats) -> Steps:
    """One step per column, leaving out those that pass a bound or go nowhere."""
    ends = position.plan[columns] + sizes
    kept = (sizes != 0) & (position.lower[columns] <= ends) & (ends <= position.upper[columns])
    return Steps(position.terrain, np.outer(columns[kept], [1, 1]), np.outer(sizes[kept], [1, 0]))


def swaps(position: Position) -> Steps:
    """In each pick-one group, from the cell that is chosen to each that is not."""
    groups, plan, free = position.terrain.groups, position.plan, position.lower < position.upper
    on = plan[groups.columns] == 1
    chosen = groups.per_row(np.maximum, np.where(on, groups.columns, -1))[groups.owners]
    kept = ~on & (chosen >= 0) & free[chosen] & free[groups.columns]
    pairs = np.stack(np.divmod(np.unique((chosen * len(plan) + groups.columns)[kept]), len(plan)))
    return Steps(position.terrain, pairs.T, np.tile([-1.0, 1.0], (pairs.shape[1], 1)))


def small_steps(position: Position, longest: int = 1) -> Steps:
    """Each cell up and down by 1 to `longest`, in the order of R, and then the swaps."""
    rank, lengths = position.terrain.rank, np.arange(1.0, longest + 1)
    sizes = np.concatenate([lengths, -lengths])
    steps = singles(position, np.repeat(rank, len(sizes)), np.tile(sizes, len(rank)))
    return steps + swaps(position)


def linked_steps(position: Position) -> Steps:
    """The small steps whose worth only shows once the followers are solved again."""
    steps, terrain = small_steps(position), position.terrain
    linked = steps.effects.per_row(np.logical_or, terrain.shared[steps.effects.columns], False)
    own = np.where(terrain.shared, 0.0, terrain.weights)
    harmless = steps.violations(position, own) <= own @ np.abs(position.excess(position.totals))
    return steps.only(np.flatnonzero(linked & harmless)[:_MOST_TRIALS])


def take_linked_step(position: Position) -> bool:
    """Take the first such step that helps, then the same again in doubling strides."""
    if position.terrain.followers is None:
        return False
    steps = linked_steps(position)
    for k in range(len(steps)):
        stride, moved = steps.only(np.array([k])), False
        while not position.budget.spent and (trial := stride.tried(position, 0)).beats(position):
            position.jump(trial.plan)
            stride, moved = singles(position, stride.columns[:, 0], 2 * stride.sizes[:, 0]), True
            if not len(stride) or abs(stride.sizes[0, 0]) > 2**40:
                break
        if moved:
            return True
    return False
