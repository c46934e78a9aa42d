"""The direction in which an unbounded model improves without end."""

from dataclasses import replace

import numpy as np

from xlbip.model.model import Model
from xlbip.model.rows import Floats
from xlbip.solvers.solver import Solver

_NOISE = 1e-9


def runaway_direction(model: Model, solver: Solver) -> Floats | None:
    """A step by column that no limit ever stops, and that moves no column needlessly.

    Whole numbers make no difference: some multiple of such a step is whole (Meyer 1974).
    """
    width, columns = model.width, model.rows.transposed()
    # Each column is split into a rise and a fall, so that the size of a step is their sum.
    open_ends = np.isinf(np.concatenate([model.upper, model.lower]))
    profit = np.concatenate([model.profit, -model.profit])
    steps = replace(
        model.maximizing(profit),
        rows=columns.stacked(columns.with_values(-columns.values)).transposed(),
        row_lower=np.where(np.isinf(model.row_lower), -np.inf, 0.0),
        row_upper=np.where(np.isinf(model.row_upper), np.inf, 0.0),
        lower=np.zeros(2 * width),
        upper=open_ends.astype(float),
        integer=np.zeros(2 * width, bool),
        start=np.zeros(2 * width),
    )
    fastest = solver.solve(steps).plan
    if fastest is None or (gain := float(profit @ fastest)) <= 0:
        return None
    gaining = (profit > 0) & (fastest > _NOISE)
    alike = replace(steps, lower=np.where(gaining, fastest, 0.0)).with_row(profit, gain)
    leanest = solver.solve(alike.maximizing(-np.ones(2 * width))).plan
    rises, falls = np.split(fastest if leanest is None else leanest, 2)
    return np.where(np.abs(rises - falls) > _NOISE, rises - falls, 0.0)
