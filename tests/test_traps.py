"""Small inputs that break similar tools, run from a workbook to its answer."""

import itertools

import pytest
import xlsxwriter

from tests.support.books import (
    PROJECT_MODEL,
    PROJECTS,
    contents,
    patch,
    solver_names,
    write_model,
    write_projects,
    xlbip,
)

SHEET = "xl/worksheets/sheet1.xml"
BINARY = ("B2:B4", "bin", "binary")


def test_a_maximum_of_negative_costs_is_not_the_plan_in_the_cells(tmp_path):
    cells = {"B2": 1, "B3": 0, "B4": 1, "B6": "=-6*B2-2*B3-5*B4", "B7": "=7*B2+9*B3+2*B4"}
    book = write_model(tmp_path / "m.xlsx", cells, "B2:B4", "B6", [("B7", ">=", 9), BINARY])
    assert xlbip("optimize", book, "--dry-run")["objective"] == -2
    assert xlbip("solve", book, "--min-changes", 3)["objective"] == -2


def test_solvers_saved_tolerance_loses_no_point_of_the_trade_off(tmp_path):
    profits = {"C2": 10**6, "C3": 10**6 + 1, "C4": 10**6 + 3, "D2": 3, "D4": 3, "C7": 6}
    book = write_projects(tmp_path / "m.xlsx", profits | {"B3": 1}, tol=0.01)
    best = max(map(sum, itertools.combinations(list(profits.values())[:3], 2)))
    frontier = xlbip("tradeoff", book)["frontier"]
    assert [(at["changes"], at["objective"]) for at in frontier] == [(0, 2_000_001), (2, best)]


def test_labels_that_differ_in_a_sign_stay_apart(tmp_path):
    book = write_projects(tmp_path / "m.xlsx", {"A2": "A-1", "A3": "A 1"})
    assert [change["label"] for change in xlbip("solve", book)["changed"]] == ["A 1"]


def test_decision_cells_with_solvers_noise_are_1_and_0(tmp_path):
    result = xlbip("solve", write_projects(tmp_path / "m.xlsx", {"B2": 0.9999999999, "B3": 1e-16}))
    assert (result["current_objective"], result["changes"], result["plan"]) == (5, 1, [1, 1, 0])


def test_a_continuous_cell_that_nothing_uses_keeps_its_value(tmp_path):
    book = write_projects(tmp_path / "m.xlsx", {"F1": 2.5}, adj1="F1")
    assert xlbip("optimize", book)["plan"] == [0, 1, 1, 2.5]
    assert contents(book, "Model")["F1"] == 2.5


@pytest.mark.parametrize("engine", [1, 2, 3])
def test_the_formulas_decide_what_is_linear_not_the_engine(tmp_path, engine):
    assert xlbip("check", write_projects(tmp_path / "m.xlsx", eng=engine))["status"] == "ok"
    names = {"eng": engine, "lin": 1}
    curved = write_model(tmp_path / "n.xlsx", {"C1": "=A1*A2"}, "A1:A2", "C1", **names)
    assert xlbip("check", curved)["code"] == "nonlinear"


def test_shared_formulas_move_their_references(tmp_path):
    cells = {"E2": "=B2*C2", "E3": "=B3*C3", "E4": "=B4*C4", "B6": "=SUM(E2:E4)"}
    book = write_projects(tmp_path / "m.xlsx", cells)
    patch(book, SHEET, "<f>B2*C2", '<f t="shared" si="0" ref="E2:E4">B2*C2')
    for row in (3, 4):
        patch(book, SHEET, f"<f>B{row}*C{row}</f>", '<f t="shared" si="0"/>')
    assert xlbip("optimize", book)["objective"] == 12


@pytest.mark.parametrize(
    ("writer", "total"),
    [
        ("write_array_formula", "=SUM(E2:E4)"),
        ("write_dynamic_array_formula", "=SUM(_xlfn.ANCHORARRAY(E2))"),
    ],
)
def test_array_formulas_spills_and_names(tmp_path, writer, total):
    with xlsxwriter.Workbook(path := tmp_path / "m.xlsx") as book:
        page = book.add_worksheet("Model")
        for address, value in (PROJECTS | {"B6": total}).items():
            page.write(address, value)
        getattr(page, writer)("E2:E4", "=B2:B4*Worth")
        book.define_name("Worth", "=Model!$C$2:$C$4")
        for name, text in solver_names("Model", *PROJECT_MODEL).items():
            book.define_name(f"Model!{name}", f"={text}")
    assert xlbip("optimize", path)["objective"] == 12
    assert [contents(path, "Model", results=True)[f"E{row}"] for row in (2, 3, 4)] == [0, 4, 8]
