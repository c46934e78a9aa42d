"""Plans, moves and constraints in the planner's labels."""

import numpy as np

from xlbip.model.changes import moves
from xlbip.model.feasibility import row_excess
from xlbip.model.model import Model
from xlbip.model.rows import Floats
from xlbip.model.wording import figure, listed


def differences(model: Model, old: Floats, new: Floats) -> list[str]:
    """One phrase per move: the yes/no cells, the other whole numbers, then the continuous cells."""
    other = (~model.binary & (np.abs(new - old) > 1e-9 * np.abs(old)))[: model.variables]
    columns = sorted(np.flatnonzero(other).tolist(), key=lambda j: not model.integer[j])
    # A cell that only a constraint keeps within 0 and 1 can hold any number while that is broken.
    odd = model.binary & (old != new) & ~(np.isin(old, (0, 1)) & np.isin(new, (0, 1)))
    return [move.text for move in moves(model, np.where(odd, new, old), new)] + [
        f"{model.names[j].label}: {figure(old[j])} to {figure(new[j])}"
        for j in (*np.flatnonzero(odd).tolist(), *columns)
    ]


def difference(model: Model, old: Floats, new: Floats) -> str:
    return listed(differences(model, old, new), 4, "; ")


def broken(model: Model, plan: Floats) -> tuple[str, ...]:
    excess = row_excess(model, plan)[: len(model.row_names)]
    phrases = {
        model.row_names[i]: f"{figure(abs(excess[i]))} {'over' if excess[i] > 0 else 'under'}"
        for i in np.flatnonzero(excess)[::-1].tolist()
    }
    return tuple(f"{name} is {phrase} its limit" for name, phrase in reversed(phrases.items()))


def binding(model: Model, plan: Floats) -> tuple[str, ...]:
    """The inequalities with no room left. An equality that holds always binds, so it is left out."""
    rows = model.rows
    totals, sizes = rows @ plan, rows.with_values(np.abs(rows.values)) @ np.abs(plan)
    room = np.minimum(np.abs(model.row_upper - totals), np.abs(totals - model.row_lower))
    tight = (room <= 1e-9 * sizes) & (model.row_lower < model.row_upper) & (rows.lengths > 0)
    tight &= row_excess(model, plan) == 0
    named = np.flatnonzero(tight[: len(model.row_names)]).tolist()
    return tuple(dict.fromkeys(str(model.row_names[i]) for i in named))
