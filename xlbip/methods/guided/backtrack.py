"""Algorithm Backtrack (section 4.4): give up a little on one cell so that others can gain more."""

import numpy as np

from xlbip.methods.guided.improve import improve
from xlbip.methods.guided.position import Position
from xlbip.methods.guided.steps import small_steps

_MOST_TRIES = 60


def backtrack(position: Position) -> None:
    """Step back, hold that cell and Improve the rest. Keep the first outcome that is better.

    The paper gives no steps for this one. We try the feasible steps that lose least first.
    """
    steps = small_steps(position, 2)
    retreats = np.flatnonzero((steps.gains <= 0) & steps.fit(position))
    for k in retreats[np.argsort(-steps.gains[retreats], kind="stable")][:_MOST_TRIES].tolist():
        if position.budget.spent:
            return
        trial = steps.tried(position, k)
        trial.hold(steps.columns[k])
        improve(trial)
        if trial.beats(position):
            position.jump(trial.plan)
            return
