from fractions import Fraction

import numpy as np
import pytest

from benchmarks.choice_problems import random_family
from tests.methods.choice.cases import excesses, ranked, small_case
from tests.support.brute import dot
from xlbip import Model, XlbipError
from xlbip._api.alternatives import alternatives
from xlbip.methods.choice.lagrange import acceptable_plans
from xlbip.methods.choice.soft import soft_limits
from xlbip.methods.choice.solver import ChoiceSolver

KNAPSACK = Model.from_arrays([5, 4, 8], [[4, 3, 5]], "<=", 8)


def test_without_soft_limits_they_are_the_best_plans_in_order():
    for seed in range(60):
        case, plans = small_case(seed)
        found, best = alternatives(case.model(), case.current, 4), ranked(case, plans)[:4]
        assert found.status == ("optimal" if best else "infeasible")
        objectives = [item.objective for item in found.alternatives]
        assert objectives == pytest.approx(best, rel=1e-13, abs=1e-12), seed
        assert len({item.plan for item in found.alternatives}) == len(best)


def test_every_stated_excess_is_the_true_one():
    passed = 0
    for seed in range(60):
        case, plans = small_case(seed)
        model, soft = case.model(), [len(case.rows) - 1, len(case.rows) - 2]
        room = [abs(limit) * Fraction(2, 5) * (i in soft) for i, limit in enumerate(case.limits)]
        found = alternatives(model, case.current, soft=soft, tolerance=40).alternatives
        acceptable = ranked(case, plans, room)
        assert len({item.plan for item in found}) == len(found) == min(5, len(acceptable)), seed
        for item in found:
            true = excesses(case, item.plan)
            assert all(excess <= most for excess, most in zip(true, room, strict=True))
            expected = {model.row_names[i].cell: float(e) for i, e in enumerate(true) if e}
            assert {e.cell: e.excess for e in item.exceeded} == pytest.approx(expected)
            assert item.objective == pytest.approx(dot(case.objective, item.plan))
            assert item.changes == sum(np.not_equal(item.plan, case.current))
            passed += bool(expected)
        assert [item.objective for item in found[:1]] == pytest.approx(acceptable[:1])
        strict = [item.objective for item in found if not item.exceeded]
        assert strict[:1] == pytest.approx(ranked(case, plans)[:1]), seed
    assert passed > 10


def test_prices_lead_to_several_acceptable_plans():
    counts = []
    for seed in range(5):
        model = random_family(seed, general=5)
        rows = np.isin(np.arange(model.constraints), [1, 2, 3, 4])
        plans = list(acceptable_plans(model, soft_limits(model, rows, 5, 0), ChoiceSolver()))
        for plan in plans:
            assert (model.rows.dense() @ plan >= model.row_lower * np.where(rows, 0.95, 1)).all()
        counts.append(len({tuple(plan) for plan in plans}))
    assert np.mean(counts) > 1


def test_a_model_without_groups_goes_to_the_solver():
    found = alternatives(KNAPSACK, [1, 0, 0], 3, soft=[0], allowance=1)
    assert found.current_objective == 5
    assert [item.objective for item in found.alternatives] == [13, 12, 9]
    (excess,) = found.alternatives[0].exceeded
    assert (excess.limit, excess.excess, excess.direction) == (8, 1, "over")


def test_continuous_cells_use_the_room_only_where_it_pays():
    model = Model.from_arrays([10, 1], [[4, 1]], "<=", 10, kinds=["binary", "continuous"])
    found = alternatives(model, [0], soft=[0], tolerance=10)
    assert found.current_objective == 10
    assert [item.plan for item in found.alternatives] == [(1, 7), (1, 6), (0, 11)]


def test_says_when_there_are_fewer_plans_or_no_room():
    assert "only 6 distinct plans" in alternatives(KNAPSACK, count=9).warnings[0]
    assert "allowance" in alternatives(KNAPSACK, soft=[0], tolerance=0).warnings[0]


@pytest.mark.parametrize(
    "options", [{"count": 0}, {"count": 2.5}, {"soft": [1]}, {"soft": "B7"}, {"tolerance": -1}]
)
def test_refuses_bad_options(options):
    with pytest.raises(XlbipError) as caught:
        alternatives(KNAPSACK, **options)
    assert caught.value.code == "bad_input"
