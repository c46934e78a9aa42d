"""The baseline: the thesis's loop in plain PuLP, each position afresh from a ratio of 0."""

import time
from typing import Any

import cbcbox
import numpy as np
import pulp

from xlbip import Model

_EPSILON = 1e-6


def solve_position(
    model: Model, current: list[int], least_changes: int, solver_name: str, seconds: float
) -> float | None:
    """The best gain per change of an all-binary model; None if none is proved in `seconds`."""
    deadline = time.monotonic() + seconds
    problem = pulp.LpProblem("thesis", pulp.LpMinimize)
    cells = [problem.add_variable(f"x{j}", cat="Binary") for j in range(model.width)]
    for i, (low, high) in enumerate(zip(model.row_lower, model.row_upper, strict=True)):
        columns, values = model.rows.row(i)
        total = pulp.lpSum(float(v) * cells[j] for j, v in zip(columns, values, strict=True))
        problem += total == low if low == high else total <= high if np.isinf(low) else total >= low
    pairs = list(zip(cells, current, strict=True))
    gain = pulp.lpSum(float(c) * (x - y) for c, (x, y) in zip(model.profit, pairs, strict=True))
    changes = pulp.lpSum(1 - x if y else x for x, y in pairs)
    problem += gain >= _EPSILON
    problem += changes >= least_changes

    ratio = 0.0
    while True:
        problem.setObjective(ratio * changes - gain)
        outcome = problem.solve(_solver(solver_name, deadline - time.monotonic()))
        if int(getattr(outcome, "status", outcome)) != 1 or time.monotonic() > deadline:
            return None
        gained, changed = round(gain.value(), 4), round(changes.value())
        if gained - ratio * changed <= _EPSILON:
            return ratio
        ratio = gained / changed


def _solver(name: str, seconds: float) -> Any:
    if name == "highs":
        return pulp.HiGHS(msg=False, gapRel=0, timeLimit=seconds)
    return pulp.COIN_CMD(path=cbcbox.cbc_bin_path(), msg=False, gapRel=0, timeLimit=seconds)
