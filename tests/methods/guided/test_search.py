"""The guided search against enumeration, and as a user steers it."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from tests.support.brute import random_case
from tests.support.needs import shared
from xlbip import Model, XlbipError
from xlbip._api.exploring import Explorer, explore
from xlbip.model.feasibility import is_feasible

PROJECTS = Model.from_arrays([5, 4, 8], [[4, 3, 5]], "<=", 8, labels=["Roof", "Van", "Shop"])
# Open a depot (x1, x2), then ship 10 units (x3, x4). The second depot is cheaper in all.
DEPOTS = Model.from_arrays(
    [5, 20, 4, 1],
    [[-10, 0, 1, 0], [0, -10, 0, 1], [0, 0, 1, 1]],
    ["<=", "<=", "="],
    [0, 0, 10],
    sense="min",
    kinds=["binary", "binary", "continuous", "continuous"],
)


@pytest.mark.parametrize("seed", range(60))
def test_auto_finds_and_proves_what_enumeration_does(seed):
    case = random_case(seed)
    model, choices = case.model(), itertools.product((0, 1), repeat=len(case.current))
    best = max(profit for profit in map(case.best_profit, choices) if profit is not None)
    result = explore(model, np.full(model.variables, seed % 2), solver="highs")
    reached = case.best_profit(result.plan[: len(case.current)])
    assert (result.status, reached) == ("optimal", best)
    assert model.sign * result.objective == pytest.approx(float(best), rel=1e-7, abs=1e-12)
    assert result.bound is None or model.sign * (result.bound - result.objective) >= 0


@pytest.mark.parametrize("seed", range(40))
def test_no_step_spoils_a_feasible_plan_or_moves_a_locked_cell(seed):
    case, rng = random_case(seed), random.Random(seed)
    model = case.model()
    search = Explorer(model, [rng.randint(0, 1) for _ in case.kinds], solver="highs")
    search.lock(0)
    first = search.plan[0]
    for name in rng.choices(["feasible", "improve", "leave", "backtrack", "polish", "take"], k=8):
        fitted, before, offered = not search.broken, search.objective, search.moves()
        if name == "take" and offered:
            move = rng.choice(offered)
            assert search.take(move).objective == move.objective
        elif name != "take":
            step = getattr(search, name)()
            assert not fitted or model.sign * (step.objective - before) >= -1e-9 * abs(before)
        assert search.plan[0] == first
        assert not fitted or case.best_profit(search.plan[: len(case.current)]) is not None


def test_improve_goes_by_objective_rank_as_far_as_each_cell_can():
    search = Explorer(Model.from_arrays([2, 7, 3], [[1, 4, 2]], "<=", 11, kinds="integer"))
    search.improve()
    assert search.plan == (1, 2, 1)


def test_an_assignment_moves_by_swaps():
    rows = [[1, 1, 0, 0], [0, 0, 1, 1], [1, 0, 1, 0], [0, 1, 0, 1]]
    free = Explorer(Model.from_arrays([1, 5, 5, 1], rows[:2], "=", 1), [1, 0, 0, 1])
    assert free.improve().text == "x1 to x2; x4 to x3"
    matched = Explorer(Model.from_arrays([1, 5, 5, 1], rows, "=", 1), [1, 0, 0, 1])
    assert (matched.improve().objective, matched.leave().objective) == (2, 10)


def test_continuous_cells_follow():
    search = Explorer(DEPOTS)
    search.feasible()
    assert not search.broken
    search.improve()
    assert (search.plan, search.objective) == ((0, 1, 0, 10), 30)
    search.set("x3", 2)
    assert search.locked == ("x3",)
    search.run()
    assert (search.plan, search.result().status) == ((1, 1, 2, 8), "feasible")


def test_helpers_are_neither_shown_nor_offered():
    # x2 is a helper that stands for |x1 - 3|.
    full = Model.from_arrays([0, 1], [[-1, 1], [1, 1]], ">=", [-3, 3], sense="min")
    kinds = {"integer": np.array([True, False]), "upper": np.full(2, 9.0)}
    search = Explorer(replace(full, names=full.names[:1], row_names=(), **kinds))
    assert (search.plan, search.objective, search.binding) == ((0,), 3, ())
    assert [move.text for move in search.moves()] == ["x1: 0 to 1"]
    assert (search.improve().text, search.objective) == ("x1: 0 to 3", 0)


def test_the_user_takes_locks_undoes_and_returns_to_the_best():
    search = Explorer(PROJECTS, [1, 0, 0])
    assert [(move.text, move.objective) for move in search.moves()][:2] == [
        ("Van: no to yes", 9),
        ("Roof: yes to no; Shop: no to yes", 8),
    ]
    search.take(search.moves()[0])
    assert not search.set("Shop", 1).feasible
    assert (search.result().status, search.result().plan) == ("unknown", None)
    search.best()
    assert search.plan == (1, 1, 0)
    search.lock("Roof")
    search.run()
    assert (search.objective, search.result().status) == (9, "feasible")
    search.undo()
    search.run()
    assert (search.plan, search.result().status) == ((0, 1, 1), "optimal")
    for _ in range(9):
        search.undo()
    assert search.plan == (1, 0, 0)


def test_locks_that_leave_no_plan_do_not_make_the_model_infeasible():
    search = Explorer(PROJECTS, [1, 1, 1])
    search.lock(0, 2)
    assert "with the locked cells as they are" in search.run().text
    assert search.result().status == "unknown"


@pytest.mark.parametrize(
    ("status", "arrays", "kinds"),
    [
        ("infeasible", ([1, 1], [[1, 1]], ">=", 3), "binary"),
        ("infeasible", ([1, 1], [[3, 5]], "=", 7), "integer"),
        ("unbounded", ([1, 1], [[1, -1], [-1, 1]], "<=", 1), "integer"),
        ("unbounded", ([1, 1], [[1, 0]], "<=", 1), "integer"),
        ("unbounded", ([1, 1], [[1, -1]], "<=", 1), ["binary", "continuous"]),
        ("optimal", ([1, 1], [[1, 2]], "<=", 1.5), "continuous"),
        ("optimal", ([0, 0], [[3, 5]], "=", 11), "integer"),
        ("optimal", ([1, -1],), "binary"),
    ],
)
def test_the_status_is_true(status, arrays, kinds):
    result = explore(Model.from_arrays(*arrays, kinds=kinds))
    assert (result.status, result.plan is None) == (status, status != "optimal")


def test_out_of_time_nothing_is_proved():
    result = explore(PROJECTS, [1, 0, 0], time_limit=1e-9)
    assert (result.status, result.objective) == ("feasible", 5)
    assert "time limit" in result.warnings[0]


def test_a_start_is_rounded_into_its_bounds_with_a_warning():
    search = Explorer(PROJECTS, [0.8, 0, -2])
    assert search.plan == (1, 0, 0)
    assert "x1 (Roof), x3 (Shop)" in search.result().warnings[0]


@pytest.mark.parametrize(
    "mistake",
    [
        lambda search: search.set("Roof", 2),
        lambda search: search.set("Roof", 0.5),
        lambda search: search.set("Roof", float("nan")),
        lambda search: search.set("Roof", "1"),
        lambda search: search.lock("Boat"),
        lambda search: search.lock(3),
        lambda search: search.take(1),
        lambda search: Explorer(PROJECTS, [1, 0]),
    ],
)
def test_mistakes_are_refused(mistake):
    with pytest.raises(XlbipError) as raised:
        mistake(Explorer(PROJECTS))
    assert raised.value.code == "bad_input"


def test_published_optima_are_reached_repeatably():
    shared("orlib")
    from benchmarks.orlib import assignments, knapsacks

    for _, model, optimum in (next(assignments("gap1")), list(knapsacks("mknap1"))[5]):
        result = explore(model, np.ones(model.variables))
        assert result.objective == optimum < result.bound
        assert is_feasible(model, np.array(result.plan, float))
        assert result == explore(model, np.ones(model.variables))
