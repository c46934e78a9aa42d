"""Models large enough for cores and reduced-cost fixing, against a plain loop on SciPy."""

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import xlbip


def random_model(rng, kind):
    """Profit, rows, lower and upper limits, and the number of leading binary columns."""
    if kind == "assignment":
        uses = rng.integers(5, 25, (7, 24))
        loads = np.kron(np.eye(7), np.ones(24)) * uses.ravel()
        rows = np.vstack([loads, np.tile(np.eye(24), 7)])
        lower, upper = [-np.inf] * 7 + [1] * 24, [*uses.sum(1) // 6] + [1] * 24
        return rng.integers(1000, 5000, 168) / 100, rows, lower, upper, 168
    if kind == "cover":
        rows = (rng.random((40, 200)) < 0.04) | np.eye(40, 200, dtype=bool)
        return -np.sqrt(rng.integers(1, 400, 200)), rows * 1.0, [1] * 40, [np.inf] * 40, 200
    uses = rng.integers(1, 30, (2, 154))
    return rng.integers(1, 40, 154) * 1.0, uses, [-np.inf] * 2, uses.sum(1) // 8, 150


@pytest.mark.parametrize("seed", range(6))
def test_improve_and_the_frontier(seed):
    rng = np.random.default_rng(seed)
    profit, rows, lower, upper, count = random_model(
        rng, ["assignment", "cover", "mixed"][seed % 3]
    )
    binary = np.arange(len(profit)) < count

    def best(objective, *extra):
        limits = [LinearConstraint(rows, lower, upper), *extra]
        found = milp(
            -objective,
            constraints=limits,
            integrality=binary,
            bounds=Bounds(0, 1),
            options={"mip_rel_gap": 0},
        ).x
        return np.where(binary, np.rint(found), found)

    current = best(profit * rng.uniform(0.4, 1.6, len(profit))) * binary
    current = best(profit, LinearConstraint(np.diag(binary * 1.0), current, current))
    flips = np.where(binary, 1 - 2 * current, 0)
    weights = rng.choice([0.5, 1, 2.5], len(profit)) if seed % 2 else np.ones(len(profit))
    least, ratio = int(rng.integers(1, 6)), 0.0
    while True:
        enough = LinearConstraint(flips, least + flips @ current)
        step = best(profit - ratio * weights * flips, enough) - current
        if (reached := profit @ step / ((weights * flips) @ step)) <= ratio + 1e-9:
            break
        ratio = reached

    relations = np.where(np.isinf(lower), "<=", np.where(np.isinf(upper), ">=", "="))
    model = xlbip.Model.from_arrays(
        profit,
        rows,
        relations,
        np.where(np.isinf(lower), upper, lower),
        kinds=np.where(binary, "binary", "continuous"),
        upper=1,
    )
    for solver in ("cbc", "highs"):
        result = xlbip.improve(model, current, least, weights, solver=solver)
        assert (result.status, result.ratio) == ("optimal", pytest.approx(ratio, rel=1e-6))
    curve = xlbip.tradeoff(model, current, weights, max_changes=6, only="frontier")
    within = best(profit, LinearConstraint(flips, ub=6 + flips @ current))
    assert curve.frontier[-1].objective == pytest.approx(profit @ within, rel=1e-7)
