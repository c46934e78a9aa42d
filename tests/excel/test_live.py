"""The buttons, pressed through xlwings' Windows engine on workbooks open in LibreOffice."""
# ruff: noqa: F811

from tests.support.live import live  # noqa: F401


def test_initialize_slide_solve_reset(live, projects):
    book = live(projects)
    assert book.press("initialize").result.slider_max == 3
    assert book.active == "Main"
    book.slide(2)
    assert book.press("solve").result.objective == 12
    assert (book["Model!B2:B4"], book["Model!B6"]) == (((0,), (1,), (1,)), 12)
    assert "Van: no to yes" in book.shown()
    book.press("reset")
    assert book["Model!B2:B4"] == ((1,), (0,), (None,))
    assert book.dialogs == []
    assert book.call("XLBIP_PLAN", book["Model!B2:B4"]) == [[1], [1], [0]]
