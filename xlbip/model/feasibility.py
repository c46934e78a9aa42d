"""Whether a plan obeys a model, judged without any solver."""

import numpy as np

from xlbip.model.exact import round_inwards
from xlbip.model.model import Model
from xlbip.model.rows import Floats


def row_excess(model: Model, plan: Floats) -> Floats:
    """How far each row is above (positive) or below (negative) its limit; 0 where it holds."""
    rows = model.rows
    totals = rows @ plan
    excess = totals - np.clip(totals, model.row_lower, model.row_upper)

    sizes = np.abs(rows.values)
    loose = ~model.integer[rows.columns]
    magnitude = rows.per_row(np.add, sizes * np.abs(plan[rows.columns]))
    # A solver places a continuous cell to about 1e-7, which its smallest coefficient scales.
    placing = rows.per_row(np.minimum, np.where(loose, sizes, np.inf), np.inf)
    allowed = np.where(np.isinf(placing), 1e-12 * magnitude, 1e-10 * magnitude + 1e-6 * placing)
    holds = np.abs(excess) <= allowed

    exact = model.row_units > 0
    units = np.where(exact, model.row_units, 1.0)
    steps = rows.with_values(np.rint(rows.values / units[rows.owners])) @ plan
    lower, upper = round_inwards(model.row_lower / units, model.row_upper / units)
    holds = np.where(exact, (lower <= steps) & (steps <= upper), holds)
    return np.where(holds, 0.0, excess)


def is_feasible(model: Model, plan: Floats) -> bool:
    lower, upper = model.tight_bounds
    slack = np.where(model.integer, 0.0, 1e-6 + 1e-10 * np.abs(plan))
    return bool(
        np.isfinite(plan).all()
        and (plan == np.rint(plan))[model.integer].all()
        and ((lower - slack <= plan) & (plan <= upper + slack)).all()
        and not row_excess(model, plan).any()
    )


def unavoidable_excess(model: Model) -> Floats:
    """Like `row_excess`, but what remains when every free column helps that row all it can."""
    rows = model.rows
    ends = rows.values * model.lower[rows.columns], rows.values * model.upper[rows.columns]
    least = rows.per_row(np.add, np.minimum(*ends))
    most = rows.per_row(np.add, np.maximum(*ends))
    over = np.maximum(least - model.row_upper, 0.0)
    under = np.minimum(most - model.row_lower, 0.0)
    excess = over + under
    reached = np.abs(np.where(over > 0, least, np.where(under < 0, most, 0.0)))
    return np.where(np.abs(excess) > 1e-12 * reached, excess, 0.0)
