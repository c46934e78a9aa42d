"""Repairs against enumeration in exact fractions."""

import itertools
import random

import pytest

from tests.support.brute import dot, random_case
from xlbip import Model
from xlbip._api.repairing import repair
from xlbip.solvers.solver import Solution, Solver


def broken_case(seed):
    """Another plan in use, so that it seldom fits."""
    case, rng = random_case(seed), random.Random(seed)
    plans = list(itertools.product((0, 1), repeat=len(case.current)))
    profits = {plan: case.best_profit(plan) for plan in plans}
    case.current = rng.choice([plan for plan in plans if profits[plan] is None] or plans)
    return case, {plan: profit for plan, profit in profits.items() if profit is not None}


@pytest.mark.parametrize(
    ("seed", "solver"), [*((s, "highs") for s in range(120)), *((s, "cbc") for s in range(30))]
)
def test_the_repair_has_the_least_weight_and_then_the_best_objective(seed, solver):
    case, profits = broken_case(seed)

    def rank(plan):
        moved = [x != y for x, y in zip(plan, case.current, strict=True)]
        return dot(case.weights, moved), -profits[plan]

    weight, loss = min(map(rank, profits))
    result = repair(case.model(), case.current, [float(w) for w in case.weights], solver=solver)
    assert result.status == "optimal"
    found_weight, found_loss = rank(result.plan[: len(case.current)])
    assert found_weight == weight
    assert result.weighted_changes == pytest.approx(float(weight))
    scale = float(sum(map(abs, case.objective)))
    assert float(found_loss) == pytest.approx(float(loss), abs=1e-12 * scale, rel=0)
    sign = -1 if case.sense == "max" else 1
    assert result.objective == pytest.approx(sign * float(loss), abs=1e-7 * scale, rel=0)


def test_a_task_that_nobody_holds_takes_one_change_and_not_a_pair():
    result = repair(Model.from_arrays([1, 5, 2], [[1, 1, 1]], "=", 1), [0, 0, 0])
    assert (result.plan, result.changes, result.improvement) == ((0, 1, 0), 1, 5)


KNAPSACK = Model.from_arrays([5, 4, 8], [[4, 3, 5]], "<=", 8)


def test_kept_cells_stay_or_leave_no_plan():
    assert repair(KNAPSACK, [1, 1, 1]).plan == (0, 1, 1)
    assert repair(KNAPSACK, [1, 1, 1], keep=[0]).plan == (1, 1, 0)
    assert repair(KNAPSACK, [1, 1, 1], keep=[0, 2]).status == "no_plan"


def test_a_plan_that_fits_is_left_alone():
    result = repair(KNAPSACK, [1, 0, 0])
    assert (result.status, result.plan, result.changes) == ("optimal", (1, 0, 0), 0)


def test_a_cell_whose_bound_forbids_its_current_value_is_changed():
    assert repair(Model.from_arrays([1, 1], upper=[0, 1]), [1, 0]).plan == (0, 0)


def test_a_plan_that_leaves_the_other_cells_no_values_has_no_current_objective():
    kinds = ["binary", "continuous"]
    model = Model.from_arrays([-3, -1], [[-9, 1], [0, 1]], ["<=", ">="], [0, 2], kinds=kinds)
    result = repair(model, [0])
    assert (result.plan, result.objective, result.current_objective) == ((1, 2), -5, None)


def test_a_model_without_an_answer_is_explained():
    result = repair(Model.from_arrays([1, 1], [[1, 1]], ">=", 3), [0, 0], keep=[0])
    assert (result.status, result.cells) == ("infeasible", ("constraint 1",))
    result = repair(Model.from_arrays([1, 1], kinds=["binary", "continuous"]), [0])
    assert (result.status, result.cells) == ("unbounded", ("x2",))


@pytest.mark.parametrize(
    ("calls", "expected"), [(0, ("unknown", None, None)), (1, ("feasible", 1, 1))]
)
def test_a_search_that_is_cut_short_claims_no_proof(monkeypatch, calls, expected):
    solve = Solver.solve

    def tiring(self, model):
        return solve(self, model) if self.solves < calls else Solution("unknown")

    monkeypatch.setattr(Solver, "solve", tiring)
    result = repair(KNAPSACK, [1, 1, 1], solver="highs")
    assert (result.status, result.changes, result.bound) == expected
