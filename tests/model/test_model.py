import numpy as np
import pulp
import pytest
import scipy.sparse

import xlbip
from xlbip import Model
from xlbip.model.changes import moves
from xlbip.model.exact import unit_of
from xlbip.model.rows import Rows


def test_rows_agree_with_numpy():
    rng = np.random.default_rng(0)
    dense = rng.integers(-2, 3, (6, 5)) * (rng.random((6, 5)) < 0.4) * 1.0
    dense[2] = 0
    rows, x, some = Rows.from_dense(dense), rng.random(5), np.array([1, 0, 1, 1, 0], bool)
    assert np.allclose(rows @ x, dense @ x)
    assert (rows.transposed().dense() == dense.T).all()
    assert (
        rows.select(columns=some).stacked(rows.select(columns=some)).dense()[6:] == dense[:, some]
    ).all()


@pytest.mark.parametrize(
    ("numbers", "unit"),
    [([0.4, 1.2], 0.4), ([3e-7, 0.1 * 3], 3e-7), ([1e9 + 1, 1e9], 1), ([1 / 3, 1], 0), ([0], 0)],
)
def test_units(numbers, unit):
    assert unit_of(np.array(numbers, float)) == pytest.approx(unit, rel=1e-12, abs=0)


def test_from_pulp():
    problem = pulp.LpProblem("p", pulp.LpMaximize)
    a = problem.add_variable("a", cat="Binary")
    b = problem.add_variable("b", 0, 10, "Integer")
    problem += 5 * a + 2 * b + 1
    problem += 3 * a + 2 * b <= 7
    model = Model.from_pulp(problem)
    assert (model.sense, model.cells, model.binaries) == ("max", ("a", "b"), 1)
    assert xlbip.optimize(model).objective == 10


def test_a_model_takes_sparse_input_and_cannot_be_changed():
    model = Model.from_arrays([1, 2], scipy.sparse.csr_array([[1, 1]]), "<=", 1)
    assert xlbip.improve(model, [1, 0], keep=[0]).status == "no_plan"
    with pytest.raises(ValueError, match="read-only"):
        model.objective[0] = 5


@pytest.mark.parametrize(
    "arguments",
    [
        ([], None),
        ([1, "a"], None),
        ([1, np.nan], None),
        ([1, 2], [[1]], "<=", 1),
        ([1], [[1]], "<", 1),
    ],
)
def test_bad_arrays(arguments):
    with pytest.raises(xlbip.XlbipError):
        Model.from_arrays(*arguments)


def test_leaving_one_choice_for_another_is_one_move():
    model = Model.from_arrays([1, 3, 2], [[1, 1, 0]], "=", 1, labels=["Bus", "Rail", "Lunch"])
    found = moves(model, np.array([1.0, 0, 1]), np.array([0.0, 1, 0]))
    assert [(m.text, m.effect) for m in found] == [("Bus to Rail", 2), ("Lunch: yes to no", -2)]


@pytest.mark.parametrize("method", [xlbip.improve, xlbip.tradeoff])
def test_an_unbounded_model_names_the_cell_that_runs_away(method):
    model = Model.from_arrays([1, 1], kinds=["binary", "continuous"], labels=["Open", "Sales"])
    result = method(model, [0])
    assert result.status == "unbounded"
    assert "Sales" in result.warnings[0]
