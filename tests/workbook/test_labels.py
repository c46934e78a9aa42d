"""Layouts whose headings are not simply the words beside and above the cells."""

import pytest

import xlbip
from tests.support.books import write_model
from tests.support.needs import answers, shared


def grid(*rows):
    """Cells from A1, row by row."""
    return {
        f"{'ABCDEFGH'[j]}{i}": value
        for i, row in enumerate(rows, 1)
        for j, value in enumerate(row)
        if value is not None
    }


def read(tmp_path, cells, area, rules=()):
    return xlbip.read(write_model(tmp_path / "m.xlsx", cells, area, "ZZ1", rules))


ARCS = grid(["From", "To", "Cost", "Use"], [1, 2, 7], [1, 3, 4], [2, 3, 5])
GROUPS = grid([None, "Early", None, "Late"], [None, "Mon", "Tue", "Mon", "Tue"], ["Ann"], ["Bo"])
NOUNS = grid([None, None, "Site"], [None, None, 1, 2], ["Crew", 1], [None, 2], [None, "Spare"])
TWO_BLOCKS = grid(
    ["Make", "Mon", "Tue"], ["Ann"], ["Bo"], [], [], ["Buy", "Mon", "Tue"], ["Ann"], ["Bo"]
)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("cells", "area", "first", "last"),
    [
        (ARCS, "D2:D4", "From 1 To 2", "From 2 To 3"),
        (grid(["Order", "Cost"], [907, 5], [311, 5]), "C2:C3", "Order 907", "Order 311"),
        (GROUPS, "B3:E4", "Ann, Early Mon", "Bo, Late Tue"),
        (NOUNS, "C3:D5", "Crew 1, Site 1", "Spare, Site 2"),
        (TWO_BLOCKS, "B2:C3,B7:C8", "Ann, Mon", "Bo, Tue (Buy)"),
        (grid([None, 46023, 46030], ["Ann"], ["Bo"]), "B2:C3", "Ann, 2026-01-01", "Bo, 2026-01-08"),
        (grid(["Order"], [46023], [46024]), "B2:B3", "Order 46023", "Order 46024"),
        (grid(["Ann"], ["Bo"], ["Ann"]), "B1:B3", "Ann row 1", "Ann row 3"),
        (grid([None, "Some other table"]), "B9:B10", "Model!B9", "Model!B10"),
    ],
)
def test_decision_cells(tmp_path, cells, area, first, last):
    labels = read(tmp_path, cells, area).labels
    assert (labels[0], labels[-1]) == (first, last)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_constraints_take_after_the_decision_cells(tmp_path):
    cells = grid([None, "Mon", "Tue"], ["Ann"], ["Bo"], ["Total:", None, "=SUM(C2:C3)"])
    rules = [("B2:C2", "<=", 1), ("C4", "<=", 1), ("F9", "<=", 1)]
    model = read(tmp_path, cells | {"F9": "=$B$3"}, "B2:C3", rules)
    labels = [name.label for name in model.row_names]
    assert labels == ["Ann, Mon", "Ann, Tue", "Total, Tue", "Bo, Mon"]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_totals_find_their_headings_across_a_wide_block(tmp_path):
    cells = {"A2": "Ann", "A3": "Bo", "CA2": "=SUM(B2:BZ2)", "CA3": "=SUM(B3:BZ3)"}
    model = read(tmp_path, cells, "B2:BZ3", [("CA2:CA3", "<=", 1)])
    assert [name.label for name in model.row_names] == ["Ann", "Bo"]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("answer", answers("workbooks", lambda a: a["status"] != "nonlinear"))
def test_every_decision_cell_of_the_public_workbooks_has_a_label_of_its_own(answer):
    model = xlbip.read(shared(f"workbooks/{answer['file']}"), answer["sheet"])
    assert len(set(model.labels) - set(model.cells)) == model.variables
