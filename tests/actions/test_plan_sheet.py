"""The sheet 'Current plan', on the three projects of `PROJECTS`."""

import pytest

from tests.support.books import contents, edit, xlbip
from tests.support.office import cell_of

SHEET = "Current plan"
PLAN, WEIGHTS = ("C8", "C9", "C10"), ("F8", "F9", "F10")


def column(book, addresses):
    return [contents(book, SHEET).get(address) for address in addresses]


@pytest.fixture
def book(projects):
    xlbip("initialize", projects)
    return projects


def test_initialize_lays_out_the_plan_and_weights_with_their_labels(book):
    assert column(book, ("B8", "B9", "B10")) == ["Roof", "Van", "Shop"]
    assert (column(book, PLAN), column(book, WEIGHTS)) == ([1, 0, 0], [1, 1, 1])


def test_an_edited_plan_is_used_until_it_is_edited_back(book):
    edit(book, SHEET, C8=0, C9=1)
    result = xlbip("solve", book)
    assert (result["current_objective"], result["sources"]["current"]) == (
        4,
        f"the sheet '{SHEET}'",
    )
    xlbip("reset", book)
    assert xlbip("solve", book)["current_objective"] == 4
    edit(book, SHEET, C8=1, C9=None)
    assert xlbip("solve", book)["current_objective"] == 5


def test_weights_may_be_formulas_and_outlast_accept(book):
    edit(book, SHEET, F8=0.25, F9="=Model!D3/2", F10=0.25)
    assert xlbip("solve", book)["ratio"] == 6
    xlbip("accept", book)
    assert (column(book, PLAN), column(book, WEIGHTS)) == ([0, 0, 1], [0.25, "=Model!D3/2", 0.25])
    assert xlbip("solve", book)["ratio"] == pytest.approx(4 / 1.5)


def test_a_file_comes_before_the_sheet_and_says_so(book):
    edit(book, SHEET, C8=0)
    book.with_name("user_initial.csv").write_text("0,0,1")
    result = xlbip("solve", book)
    assert result["current_objective"] == 8
    assert "replaces your edits" in result["warnings"][0]


@pytest.mark.parametrize(("address", "typed"), [("C9", 2), ("C9", "maybe"), ("F9", 0)])
def test_a_bad_entry_is_named_and_left_for_mending(book, address, typed):
    edit(book, SHEET, **{address: typed})
    assert xlbip("solve", book)["cells"] == [f"{SHEET}!{address}"]
    assert column(book, [address]) == [typed]


def test_entries_follow_their_cells_when_rows_are_inserted(book, office):
    moved = book.with_name("moved.xlsx")
    with office.open(book) as document:
        cell_of(document, f"{SHEET}!C8").Value = 0
        cell_of(document, f"{SHEET}!C10").Value = 1
        document.Sheets.getByName("Model").Rows.insertByIndex(2, 1)
        document.Sheets.getByName(SHEET).Rows.insertByIndex(0, 3)
        office.save(document, moved)
    assert xlbip("solve", moved)["current_objective"] == 8
    assert column(moved, (*PLAN, "C11")) == [0, 0, 0, 1]
