"""The guided search's buttons on a workbook that is open."""

from tests.support.books import beside, shown, xlbip
from tests.support.live import live  # noqa: F401


def plan(book):
    return [row[0] or 0 for row in book.cells("Model!B2:B4")]


def test_a_search_is_steered_saved_reopened_and_reset(live, projects, tmp_path):  # noqa: F811
    book = live(projects)
    book.press("explore")
    assert book.active == "Explore"
    assert "Van: no to yes" in book.shown("Explore")
    number = beside(book.save(tmp_path / "shown.xlsx"), "Take", "Explore").coordinate
    book[f"Explore!{number}"] = 7
    assert book.press("explore_take").result.cells == (f"Explore!{number}",)
    book[f"Explore!{number}"] = 2
    book.press("explore_take")
    assert plan(book) == [0, 0, 1]

    book["Model!B2"] = 1
    book.select("Model!B2")
    assert "breaks 1 constraint" in book.press("explore_lock").headline
    book.press("explore_feasible")
    assert plan(book) == [1, 0, 0]

    saved = book.save(tmp_path / "saved.xlsx")
    assert "Locked: Roof" in shown(saved, "Explore")
    assert xlbip("explore", saved, "--auto", "--dry-run")["objective"] == 9
    book = live(saved)
    log = book.press("explore_undo").result.log
    assert [step.action for step in log] == ["Start", "Move", "Edit", "Lock", "Feasible", "Undo"]
    assert plan(book) == [1, 0, 1]
    book.press("reset")
    assert plan(book) == [1, 0, 0]
    assert "Roof" not in book.shown("Explore")


def test_each_other_button_takes_its_step(live, projects):  # noqa: F811
    book = live(projects)
    book.press("explore")
    book["Model!B3"] = 1
    assert "no longer on offer" in book.press("explore_take").result.log[-1].text
    book.select("Model!A1")
    assert book.press("explore_lock").result.code == "bad_input"
    for name in ("unlock", "improve", "leave", "backtrack", "polish", "run", "best"):
        assert book.press(f"explore_{name}").result.log[-1].action == name.capitalize()
    assert plan(book) == [0, 1, 1]
