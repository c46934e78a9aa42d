import csv
import itertools

import openpyxl
import pytest

from tests.support.audit import faults
from tests.support.books import beside, contents, edit, parts, shown, write_projects, xlbip
from tests.support.live import live  # noqa: F401
from xlbip.examples import suppliers

VALUE_AND_COST = [[12, 8], [9, 7], [8, 5], [5, 4], [4, 3], [0, 0]]


def values(answer):
    return [point["objectives"] for point in answer["points"]]


def plan_in(book):
    return [contents(book, "Model").get(f"B{row}") for row in (2, 3, 4)]


def test_objectives_come_in_the_order_given(projects):
    answer = xlbip("frontier", projects, "--min", "B7", "--max=B6", "--min", "changes", "--dry-run")
    assert values(answer) == [[0, 0, 1], [3, 4, 2], [4, 5, 0], [5, 8, 2], [7, 9, 1], [8, 12, 3]]
    assert (answer["status"], answer["complete"], answer["exit"]) == ("optimal", True, 0)


def test_the_sheet_has_the_points_and_a_chart_and_the_model_is_untouched(projects):
    before, old_faults = contents(projects, "Model"), faults(projects)
    assert values(xlbip("frontier", projects, "--max", "B6", "--min", "B7")) == VALUE_AND_COST
    assert "6 points: Total value from 0 to 12, Spent from 0 to 8" in shown(projects, "Frontier")
    assert "Van: no to yes" in shown(projects, "Frontier")
    assert any(b"scatterChart" in data for data in parts(projects).values())
    assert contents(projects, "Model") == before
    assert not faults(projects) - old_faults
    assert values(xlbip("frontier", projects)) == VALUE_AND_COST  # the sheet keeps the objectives


@pytest.mark.parametrize(("second", "plan"), [("B7", [0, 0, 1]), ("changes", [1, 0, 0])])
def test_any_point_can_be_used_and_reset_undoes_it(projects, second, plan):
    before = contents(projects, "Model")
    xlbip("frontier", projects, "--max", "B6", "--min", second, "--point", 1)
    assert plan_in(projects) == [0, 1, 1]
    assert xlbip("frontier", projects, "--point", 2)["moves"] == ["Van: no to yes"]
    assert xlbip("frontier", projects, "--point", 3)["status"] == "ok"
    assert plan_in(projects) == plan
    assert beside(projects, "Point to use", "Frontier").value == 3
    assert "from 1 to" in xlbip("frontier", projects, "--point", 7)["message"]
    xlbip("reset", projects)
    assert contents(projects, "Model") == before


def test_a_point_of_an_earlier_model_is_refused(projects):
    assert "no frontier yet" in xlbip("frontier", projects, "--point", 1)["message"]
    xlbip("frontier", projects, "--max", "B6", "--min", "B7")
    edit(projects, "xlbip frontier", A3="{")
    assert "was edited" in xlbip("frontier", projects, "--point", 1)["message"]
    edit(projects, "Model", C7=7)
    assert "have changed" in xlbip("frontier", projects, "--point", 1)["message"]
    assert plan_in(projects) == [1, 0, None]


def test_an_objective_with_logic_in_it(tmp_path):
    book = write_projects(tmp_path / "b.xlsx", {"A8": "Largest", "B8": "=MAX(B2*D2,B3*D3,B4*D4)"})
    answer = xlbip("frontier", book, "--max", "B6", "--min", "B8")
    assert (values(answer), answer["complete"]) == ([[12, 5], [9, 4], [4, 3], [0, 0]], True)


def test_csv_holds_the_plans_and_keeps_labels_as_text(tmp_path):
    book = write_projects(tmp_path / "b.xlsx", {"A6": "@Value"})
    xlbip("frontier", book, "--max", "B6", "--min", "B7", "--csv", tmp_path / "f.csv")
    rows = list(csv.reader((tmp_path / "f.csv").read_text("utf-8-sig").splitlines()))
    assert rows[0][:4] == ["Point", "'@Value", "Spent", "Model!B2 (Roof)"]
    assert (rows[1], len(rows)) == (["1", "12", "8", "0", "1", "1"], 7)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Name the objectives"),
        (["--max", "B6"], "two objectives or more"),
        (["--max", "B6", "--min", "B2:B4"], "is not one cell"),
        (["--max", "B6", "--min", "no such ("], "no such"),
        (["--max", "B6", "--min", "A2"], "A2"),
        (["--max", "B6", "--min", "B7", "--csv", "b.xlsx"], "End it in .csv"),
    ],
)
def test_bad_input_is_explained(projects, arguments, message):
    answer = xlbip("frontier", projects, *arguments)
    assert answer["exit"] == 2
    assert message in answer["message"]
    assert "Frontier" not in openpyxl.load_workbook(projects).sheetnames


def test_the_example_agrees_with_enumeration(tmp_path):
    (book := tmp_path / "suppliers.xlsx").write_bytes(suppliers.build())
    totals = [
        [sum(row[k] for row in itertools.compress(suppliers.SUPPLIERS, plan)) for k in (2, 3, 4)]
        for plan in itertools.product((0, 1), repeat=10)
    ]
    expected = []
    for cost, late, capacity in sorted(totals):
        if capacity >= suppliers.DEMAND and (not expected or late < expected[-1][1]):
            expected.append([cost, late])
    assert values(xlbip("frontier", book, "--min", "B5", "--min", "B6")) == expected


def test_the_buttons_and_the_function(live, projects):  # noqa: F811
    book = live(projects)
    assert "Choose two objectives" in book.press("frontier").headline
    found = book.press("frontier").result
    assert [point.objectives for point in found.points] == [(12, 3), (9, 1), (5, 0)]
    (drawn,) = book.shapes("Frontier")
    assert drawn.Chart.ChartTitle.Text == "Total value against Changes"
    assert "Frontier!C14" in book.press("use_point").headline
    book["Frontier!C14"] = 1
    book.press("use_point")
    assert book["Model!B6"] == 12
    book.press("reset")
    assert book["Model!B6"] == 5
    tables = book.cells("Model!C2:D4"), book.cells("Model!D2:D4")
    spilled = book.call("XLBIP_FRONTIER", *tables, "<=", 8, [["max", "min"]])
    assert [row[:2] for row in spilled] == VALUE_AND_COST
    assert spilled[0][2:] == [0, 1, 1]
