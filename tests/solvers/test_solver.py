"""The same tiny models on every solver, and solvers that misbehave."""

import tempfile

import numpy as np
import pytest

import xlbip
from tests.support.hard import hard_arrays, hard_model
from xlbip import Model
from xlbip.solvers import cbc, highs
from xlbip.solvers.problem import Answer

# COIN_CMD goes through PuLP as Gurobi, CPLEX and SCIP do.
every_solver = pytest.mark.parametrize("solver", ["cbc", "highs", "COIN_CMD"])
KNAPSACK = Model.from_arrays([5, 4, 8], [[4, 3, 5]], "<=", 8)


@every_solver
@pytest.mark.parametrize(
    ("model", "status", "objective"),
    [
        (Model.from_arrays([-6, -2, -5], [[7, 9, 2]], ">=", 9), "optimal", -2),
        (Model.from_arrays([0.4, 0.4], [[1, 1]], ">=", 1, sense="min"), "optimal", 0.4),
        (Model.from_arrays([1e6 + 1, 1e6 + 2, 1e6], [[2, 2, 2]], "<=", 3), "optimal", 1e6 + 2),
        (Model.from_arrays([1, 1], [[1, 1], [1, -1]], "=", [1, 0]), "infeasible", None),
        (Model.from_arrays([1, 1], [[1, -1]], "<=", 1, kinds="integer"), "unbounded", None),
        (Model.from_arrays([1, 1], [[1, -1]], "<=", 1, kinds="continuous"), "unbounded", None),
        (Model.from_arrays([1], [[0]], ">=", 1, kinds="continuous"), "infeasible", None),
        (
            Model.from_arrays([1, 0], [[1, 1]], "=", -3, kinds="integer", lower=[-np.inf, 1]),
            "optimal",
            -4,
        ),
    ],
)
def test_tiny_models(model, status, objective, solver):
    result = xlbip.optimize(model, solver=solver)
    assert (result.status, result.objective) == (status, objective)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_large_values_keep_every_digit(solver):
    model = Model.from_arrays([1, 0], [[1, 1]], "<=", 123456789, kinds="integer")
    assert xlbip.optimize(model, solver=solver).plan == (123456789, 0)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_a_huge_switch_does_not_leak(solver):
    kinds = ["continuous", "binary"]
    model = Model.from_arrays([1, -3], [[1, -1e9], [1, 0]], "<=", [0, 5], kinds=kinds)
    assert xlbip.optimize(model, solver=solver).plan == (5, 1)


def test_similar_labels_and_a_folder_with_a_space(tmp_path, monkeypatch):
    (folder := tmp_path / "my temp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    result = xlbip.optimize(Model.from_arrays([1, 2], [[1, 1]], "<=", 1, labels=["A-1", "A 1"]))
    assert (result.plan, result.warnings) == ((0, 1), ())
    assert not list(folder.iterdir())


def test_a_cell_that_nothing_uses_keeps_its_value():
    model = Model.from_arrays([1, 2, 0], [[1, 1, 0]], "<=", 1)
    assert xlbip.improve(model, [0, 0, 1]).plan == (0, 1, 1)


def test_highs_takes_over_when_cbc_cannot_start(monkeypatch, tmp_path):
    monkeypatch.setattr(cbc, "program", lambda: str(tmp_path / "missing"))
    result = xlbip.optimize(KNAPSACK)
    assert result.objective == 12
    assert "CBC could not start" in result.warnings[0]


def test_a_plan_that_breaks_the_model_is_never_used(monkeypatch):
    monkeypatch.setattr(cbc, "run", lambda *_: Answer("optimal", np.ones(3)))
    assert xlbip.optimize(KNAPSACK).plan == (0, 1, 1)
    monkeypatch.setattr(highs, "run", lambda *_: Answer("optimal", np.full(3, 0.5)))
    with pytest.raises(xlbip.XlbipError, match="breaks the model"):
        xlbip.optimize(KNAPSACK)


@pytest.mark.parametrize("calls", range(5))
def test_a_solver_that_stops_after_some_calls_never_yields_a_false_proof(monkeypatch, calls):
    left, real = iter(range(calls)), highs.run

    def tiring(*arguments):
        return Answer("unknown") if next(left, None) is None else real(*arguments)

    monkeypatch.setattr(highs, "run", tiring)
    result = xlbip.improve(KNAPSACK, [1, 0, 0], solver="highs")
    assert result.status != "optimal" or result.ratio == 4
    assert result.status in ("optimal", "feasible" if result.plan else "unknown")
    assert result.bound is None or result.bound >= 4


@every_solver
def test_the_time_limit_gives_a_checked_plan_that_is_not_called_optimal(solver):
    profits, uses, capacities = hard_arrays()
    result = xlbip.optimize(hard_model(), solver=solver, time_limit=3)
    assert result.status == "feasible"
    assert (uses @ result.plan <= capacities).all()
    assert result.objective == profits @ result.plan
    assert solver == "COIN_CMD" or result.objective <= result.bound <= 1.1 * result.objective


def test_an_unknown_solver_lists_the_choices():
    with pytest.raises(xlbip.XlbipError, match=r"cbc, highs .*GUROBI"):
        xlbip.optimize(KNAPSACK, solver="best")
