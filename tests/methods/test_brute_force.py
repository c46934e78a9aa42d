"""Seeded random models against enumeration."""

import numpy as np
import pytest

import xlbip
from tests.support.brute import random_case
from xlbip.methods.baseline import checked_plan, checked_weights
from xlbip.methods.reach import find_reach
from xlbip.solvers.solver import Solver

SOLVERS = ["cbc", "highs"]


def close(value):
    return pytest.approx(float(value), rel=1e-9, abs=0)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", range(120))
def test_improve_finds_the_best_ratio_and_breaks_ties_by_weight(seed, solver):
    case = random_case(seed)
    least, most = 1 + seed % 3, (4 if seed % 5 == 0 else None)
    weights = [float(w) for w in case.weights]
    result = xlbip.improve(
        case.model(), case.current, least, weights, max_changes=most, solver=solver
    )

    gaining = [plan for plan in case.plans() if plan[0] > 0]
    allowed = [plan for plan in gaining if least <= plan[2] <= (most or 99)]
    if not allowed:
        assert result.status == ("no_plan" if gaining else "already_optimal")
        return
    gain, weight, changes = min(allowed, key=lambda p: (-p[0] / p[1], p[1], p[2]))
    assert result.status == "optimal"
    assert (result.improvement, result.weighted_changes) == (close(gain), close(weight))
    assert result.changes == changes == len(result.changed)
    binaries = list(result.plan[: len(case.current)])
    assert case.best_profit(binaries) - case.best_profit(case.current) == gain


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", range(200, 260))
def test_reach_finds_the_optimum_the_sliders_end_and_the_factor(seed, solver):
    case = random_case(seed)
    model = case.model()
    weights = checked_weights(model, np.array(case.weights, float))
    reach = find_reach(model, checked_plan(model, case.current), weights, Solver(solver))

    plans = case.plans()
    top = max(gain for gain, _, _ in plans)
    profit = case.best_profit(case.current) + top
    assert reach.status == ("optimal" if top else "already_optimal")
    scale = float(max(map(abs, case.objective)))
    expected = float(profit if case.sense == "max" else -profit)
    assert reach.best_objective == pytest.approx(expected, rel=1e-12, abs=1e-12 * scale)
    assert reach.slider_max == min(changes for gain, _, changes in plans if gain == top)
    if top:
        assert reach.normalization == close(max(w for gain, w, _ in plans if gain > 0) / top)
