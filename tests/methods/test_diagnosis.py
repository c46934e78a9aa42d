"""Conflicts, the least shifts of limits and runaway cells, against enumeration and SciPy."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

import xlbip
from xlbip import Model
from xlbip.methods.diagnosis import diagnose_current
from xlbip.solvers.solver import Solution, Solver


def infeasible_case(seed):
    """A model, and for every plan how far each row is past its limit."""
    rng = random.Random(seed)
    while True:
        width, height = rng.randint(3, 6), rng.randint(3, 9)
        kinds = [rng.choice(["binary", "binary", "integer"]) for _ in range(width)]
        plans = np.array(list(itertools.product(*(range(2 + (k != "binary")) for k in kinds))))
        rows = np.array(
            [[rng.choice([0, 0, 1, 1, 2, 5, -1]) for _ in kinds] for _ in range(height)]
        )
        relations = np.array([rng.choice(["<=", "<=", ">=", ">=", "="]) for _ in rows])
        limits = np.array([row @ rng.choice(plans) for row in rows])
        limits[0] += rng.choice([0] * 5 + [7])
        excess = plans @ rows.T - limits
        excess = np.where(relations == "<=", np.maximum(excess, 0), excess)
        excess = np.where(relations == ">=", np.minimum(excess, 0), excess)
        if excess.any(axis=1).all():
            model = Model.from_arrays(
                np.ones(width), rows / 10, relations, limits / 10, kinds=kinds, upper=2
            )
            return model, excess / 10


def numbered(cells):
    return [int(cell.split()[1]) - 1 for cell in cells]


@pytest.mark.parametrize("seed", range(60))
def test_the_conflict_is_the_smallest_and_each_shift_the_least(seed):
    model, excess = infeasible_case(seed)
    everything = range(excess.shape[1])

    def fits(rows):
        return not excess[:, list(rows)].any(axis=1).all()

    result = xlbip.optimize(model, solver="highs")
    conflict = numbered(result.cells)
    assert result.status == "infeasible"
    assert not fits(conflict)
    assert all(fits(set(conflict) - {row}) for row in conflict)
    assert all(map(fits, itertools.combinations(everything, len(conflict) - 1)))

    only = excess[(excess != 0).sum(axis=1) == 1]
    least = {i: np.abs(only[:, i][only[:, i] != 0]).min() for i in everything if only[:, i].any()}
    shifts = {numbered([item.cell])[0]: item for item in result.relaxations}
    assert {i: abs(item.by) for i, item in shifts.items() if item.alone} == pytest.approx(least)
    for chosen in [[i] for i in least] or [list(shifts)]:
        moved = np.array([shifts[i].by if i in chosen else 0 for i in everything])
        assert np.isclose(excess, moved).all(axis=1).any()


@pytest.mark.parametrize("seed", range(15))
def test_a_conflict_among_continuous_cells_agrees_with_scipy(seed):
    rng = np.random.default_rng(seed)

    def fits(chosen, shift=0.0):
        return linprog(np.zeros(4), rows[chosen], (limits + shift)[chosen]).status == 0

    everything = list(range(12))
    while True:
        rows, limits = rng.normal(size=(12, 4)), rng.normal(0.7, size=12)
        if not fits(everything):
            break
    model = Model.from_arrays(np.zeros(4), rows, "<=", limits, kinds="continuous")
    result = xlbip.optimize(model, solver="highs")
    conflict = numbered(result.cells)
    assert not fits(conflict)
    assert all(fits([i for i in conflict if i != row]) for row in conflict if conflict[1:])
    shifts = [item.by * np.eye(12)[numbered([item.cell])[0]] for item in result.relaxations]
    for shift in shifts if result.relaxations[0].alone else [sum(shifts)]:
        assert fits(everything, shift * 1.0001)
        assert not fits(everything, shift * 0.99)


def test_whole_numbers_are_named_where_fractions_would_fit():
    result = xlbip.optimize(Model.from_arrays([1, 1], [[2, 2]], "=", 3))
    assert "must be whole numbers" in result.warnings[1]


def test_crossed_bounds_name_their_cell():
    model = Model.from_arrays([1, 1], [[1, 1]], "<=", 9, kinds="integer", lower=[0, 3], upper=2)
    assert xlbip.optimize(model).cells == ("x2",)


def test_helper_rows_always_hold_and_are_never_named():
    model = Model.from_arrays([1, 0], [[1, 0], [0, 1], [1, -1]], [">=", "<=", "="], [1, 0, 0])
    model = replace(model, names=model.names[:1], row_names=model.row_names[:2])
    assert xlbip.optimize(model).cells == ("constraint 1", "constraint 2")


def test_a_search_that_is_cut_short_still_names_a_true_conflict(monkeypatch):
    model, excess = infeasible_case(3)
    solve, sizes = Solver.solve, set()
    for calls in range(1, 14):

        def tiring(self, model, calls=calls):
            return solve(self, model) if self.solves < calls else Solution("unknown")

        monkeypatch.setattr(Solver, "solve", tiring)
        result = xlbip.optimize(model, solver="highs")
        assert result.status == "infeasible"
        sizes.add(len(result.cells))
        if result.cells:
            assert excess[:, numbered(result.cells)].any(axis=1).all()
        else:
            assert "time ran out" in result.warnings[0]
    assert 0 in sizes and len(sizes) > 1


def test_the_current_plan_or_the_model_is_blamed():
    rows, relations = [[-9, 1], [0, 1], [1, 0]], ["<=", ">=", "<="]
    for most, expected in (1, (True, [0, 1])), (0, (False, [0, 1, 2])):
        model = Model.from_arrays(
            [1, 1], rows, relations, [0, 2, most], kinds=["binary", "continuous"]
        )
        repairable, why = diagnose_current(model, np.zeros(2), Solver())
        assert (repairable, numbered(why.cells)) == expected


def test_every_cell_that_runs_away_is_named_and_no_other():
    # x1 needs x2 to rise with it, x3 is held, x4 is idle, and x5 gains by falling.
    model = Model.from_arrays(
        [3, -1, 2, 0, -1],
        [[1, -1, 0, 0, 0], [0, 0, 1, 0, 0], [0, 0, 1, -1, 0]],
        "<=",
        [4, 6, 9],
        kinds="integer",
        lower=[0, 0, 0, 0, -np.inf],
    )
    result = xlbip.optimize(model)
    assert (result.status, result.cells) == ("unbounded", ("x1", "x2", "x5"))
    assert result.warnings[0].startswith("x1; x2 can rise, and x5 can fall without end")
