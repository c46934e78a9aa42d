"""Worksheet functions, through xlwings' `call_udf`, on the three projects of `PROJECTS`."""
# ruff: noqa: F811

import pytest

from tests.support.books import copy_of
from tests.support.com import com_error
from tests.support.live import LEFT_OUT, live  # noqa: F401
from tests.support.live import call_function as call
from tests.support.needs import ROOT
from xlbip.excel import solving


def row(*values):
    return (values,)


def column(*values):
    return tuple((value,) for value in values)


def projects_as(shape):
    return shape(5.0, 4.0, 8.0), shape(4.0, 3.0, 5.0), "<=", 8.0, shape(1.0, 0.0, None)


@pytest.fixture(autouse=True)
def _empty_cache():
    solving._answers.clear()


@pytest.mark.parametrize("shape", [row, column])
def test_the_plan_spills_in_the_shape_of_the_current_one(shape):
    def expected(*plan):
        return [list(line) for line in shape(*plan)]

    assert call("XLBIP_IMPROVE", *projects_as(shape)) == expected(1, 1, 0)
    assert call("XLBIP_IMPROVE", *projects_as(shape), 2.0) == expected(0, 1, 1)
    assert call("XLBIP_IMPROVE", *projects_as(shape), None, row(0.25, 1.5, 0.25)) == expected(
        0, 0, 1
    )
    assert call("XLBIP_IMPROVE", *projects_as(shape), LEFT_OUT, None, "MIN") == expected(0, 0, 0)


def test_one_cell_arrives_as_a_scalar():
    assert call("XLBIP_IMPROVE", 5.0, 4.0, "<=", 8.0, None) == [[1]]
    assert call("XLBIP_IMPROVE", 5.0, 4.0, "<=", 8.0, 1.0) == [[1]]
    assert call("XLBIP_RATIO", 5.0, 1.0, None, 2.0) == [[2.5]]


def test_a_square_table_is_read_the_way_its_limits_run():
    uses = ((1.0, 9.0), (1.0, 0.0))
    assert call("XLBIP_IMPROVE", column(9.0, 1.0), uses, "<=", row(2.0, 2.0), column(0.0, 0.0)) == [
        [0],
        [1],
    ]
    assert call("XLBIP_IMPROVE", row(1.0, 9.0), uses, "<=", column(2.0, 2.0), row(0.0, 0.0)) == [
        [1, 0]
    ]


@pytest.mark.parametrize("shape", [row, column])
def test_changes_gain_and_ratio(shape):
    values, plan, current = shape(5.0, 4.0, 8.0), shape(0.0, 1.0, True), column(1.0, 0.0, None)
    weights = shape(0.5, 1.0, 2.0)
    assert call("XLBIP_CHANGES", plan, current) == [[3]]
    assert call("XLBIP_CHANGES", plan, current, weights) == [[3.5]]
    assert call("XLBIP_GAIN", values, plan, current) == [[7]]
    assert call("XLBIP_GAIN", values, plan, current, "min") == [[-7]]
    assert call("XLBIP_RATIO", values, plan, current, weights) == [[2]]


@pytest.mark.parametrize(
    ("place", "given", "words"),
    [
        (0, row(5.0, "four", 8.0), "column 2 of objective is 'four'"),
        (0, row(5.0, com_error("#N/A"), 8.0), "#N/A"),
        (0, row(5.0, 4.0), "same size"),
        (2, "<", "'<' is not one of the relations"),
        (3, None, "limits"),
        (4, row(1.0, 2.0, 0.0), "0 or 1"),
        (4, row(1.0, 1.0, 1.0), "over its limit"),
        (5, 1.5, "whole number"),
        (5, 4.0, "Lower min_changes"),
    ],
)
def test_bad_input_gives_a_short_message(place, given, words):
    arguments = [*projects_as(row), None]
    arguments[place] = given
    ((message,),) = call("XLBIP_IMPROVE", *arguments)
    assert message.startswith("#xlbip: ")
    assert words in message


def test_a_search_that_runs_out_of_time_says_so(monkeypatch):
    monkeypatch.setattr(solving, "SECONDS", 1e-9)
    assert "No answer was proved" in call("XLBIP_IMPROVE", *projects_as(row))[0][0]


def test_equal_inputs_come_from_the_cache_and_a_changed_model_does_not(live, projects, monkeypatch):
    made, make = [], solving.make_solver
    monkeypatch.setattr(solving, "make_solver", lambda *given: made.append(1) or make(*given))
    book = live(projects)
    for _ in range(2):
        assert book.call("XLBIP_PLAN", row(1.0, 0.0, None)) == [[1, 1, 0]]
    assert len(made) == 1
    book["Model!C7"] = 9
    assert book.call("XLBIP_PLAN", column(1.0, 0.0, None), 1.0, None, "model") == [[1], [0], [1]]
    assert "no sheet called 'Other'" in book.call("XLBIP_PLAN", 1.0, None, None, "Other")[0][0]


def test_the_manuals_two_formulas_agree(live, tmp_path):
    book = live(copy_of(ROOT / "workbook_template" / "portfolio.xlsx", tmp_path))
    values, uses, limits, current = (
        book[f"Model!{a}"] for a in ("C8:C19", "D8:E19", "C22:C23", "B8:B19")
    )
    plan = book.call("XLBIP_IMPROVE", values, uses, "<=", limits, current, 3.0)
    assert plan == book.call("XLBIP_PLAN", current, 3.0)
    assert call("XLBIP_CHANGES", plan, current)[0][0] >= 3
