"""A model's arrays, arranged so that the effect of a move is quick to work out."""

import numpy as np

from xlbip.methods.guided.followers import Followers
from xlbip.model.changes import pick_one_groups
from xlbip.model.exact import round_inwards
from xlbip.model.model import Model
from xlbip.model.rows import Indices, Rows


class Terrain:
    """Without `swaps`, the procedures make only the moves that the paper has."""

    def __init__(self, model: Model, *, swaps: bool = True) -> None:
        self.model = model
        #: The whole-number decision cells. Moves change these, and the other columns follow.
        self.steered = model.integer & (np.arange(model.width) < model.variables)
        self._scale_rows()
        self.columns = self.rows.transposed()
        #: Makes one typical step in any row count as 1 of violation.
        self.weights = np.maximum(self.rows.lengths, 1) / self.rows.per_row(
            np.add, np.abs(self.rows.values), 1
        )
        #: Gains this small are rounding noise.
        self.noise = model.objective_unit / 2 or 1e-9 * float(np.abs(model.profit).max())

        order = np.argsort(-np.abs(model.profit), kind="stable")
        #: The paper's vector R.
        self.rank = order[self.steered[order]]
        self.ranked_columns = picked(self.columns, self.rank)

        groups = pick_one_groups(model) if swaps else []
        self.groups = Rows.from_dicts((dict.fromkeys(g.tolist(), 1.0) for g in groups), model.width)
        #: The rows that hold a column which follows.
        self.shared = self.rows.per_row(np.logical_or, ~self.steered[self.rows.columns], False)
        self.followers = None if self.steered.all() else Followers(model, self.steered, self.shared)

    def _scale_rows(self) -> None:
        """Count in whole steps where a row has them, so that running totals never drift."""
        model, rows = self.model, self.model.rows
        exact = model.row_units > 0
        units = np.where(exact, model.row_units, 1.0)
        values = rows.values / units[rows.owners]
        self.rows = rows.with_values(np.where(exact[rows.owners], np.rint(values), values))

        sizes = np.abs(rows.values)
        placing = rows.per_row(np.minimum, np.where(model.integer[rows.columns], np.inf, sizes))
        slack = np.where(np.isinf(placing), 1e-12 * rows.per_row(np.maximum, sizes), 5e-7 * placing)
        lower, upper = model.row_lower / units, model.row_upper / units
        floor, ceiling = round_inwards(lower, upper)
        self.floor = np.where(exact, floor, lower - slack - 1e-13 * np.abs(np.nan_to_num(lower)))
        self.ceiling = np.where(
            exact, ceiling, upper + slack + 1e-13 * np.abs(np.nan_to_num(upper))
        )


def picked(rows: Rows, chosen: Indices) -> Rows:
    """The chosen rows in the order given, at a cost that depends on their entries alone."""
    lengths = rows.lengths[chosen]
    starts = np.concatenate([[0], np.cumsum(lengths)])
    entries = np.arange(starts[-1]) + np.repeat(rows.starts[chosen] - starts[:-1], lengths)
    return Rows(starts, rows.columns[entries], rows.values[entries], rows.width)
