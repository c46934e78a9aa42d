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


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", range(300, 360))
def test_tradeoff_finds_every_position_and_frontier_point(seed, solver):
    case = random_case(seed)
    only, most = [None, None, "slider", "frontier"][seed % 4], (3 if seed % 5 == 0 else None)
    weights = [float(w) for w in case.weights]
    result = xlbip.tradeoff(
        case.model(), case.current, weights, only=only, max_changes=most, solver=solver
    )

    plans = [plan for plan in case.plans() if plan[2] <= (most or 99)]
    frontier = [0]
    for count in range(1, len(weights) + 1):
        if max(g for g, _, d in plans if d <= count) > max(g for g, _, d in plans if d < count):
            frontier.append(count)
    assert result.slider_max == frontier[-1]
    assert (result.status == "optimal") == (len(frontier) > 1)
    assert [point.changes for point in result.frontier] == ([] if only == "slider" else frontier)
    for point in result.frontier:
        profit = case.best_profit(point.plan[: len(weights)]) - case.best_profit(case.current)
        assert profit == max(gain for gain, _, changes in plans if changes == point.changes)
    assert len(result.slider) == (0 if only == "frontier" else frontier[-1])
    for position in result.slider:
        allowed = [plan for plan in plans if plan[2] >= position.min_changes]
        gain, weight, changes = min(allowed, key=lambda p: (-p[0] / p[1], p[1], p[2]))
        assert (position.changes, position.ratio) == (changes, close(gain / weight))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", range(400, 430))
def test_most_gain_and_fewest_changes_to_a_target(seed, solver):
    case = random_case(seed)
    plans, model = case.plans(), case.model()
    gain, _, changes = min((p for p in plans if p[2] <= 2), key=lambda p: (-p[0], p[2]))
    result = xlbip.improve(model, case.current, max_changes=2, most_gain=True, solver=solver)
    assert (result.improvement or 0, result.changes or 0) == (close(gain), changes)

    wanted = sorted(p[0] for p in plans)[len(plans) * 3 // 4]
    gain, _, changes = min((p for p in plans if p[0] >= wanted), key=lambda p: (p[2], -p[0]))
    target = (case.best_profit(case.current) + wanted) * (1 if case.sense == "max" else -1)
    result = xlbip.improve(model, case.current, target=float(target), solver=solver)
    assert (result.status, result.improvement, result.changes) == ("optimal", close(gain), changes)
