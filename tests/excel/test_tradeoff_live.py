from tests.support.live import live  # noqa: F401


def test_the_button_makes_the_slider_live(live, projects):  # noqa: F811
    book = live(projects)
    assert book.press("tradeoff").result.status == "optimal"
    assert book.active == "Trade-off"
    assert len(book.shapes("Trade-off")) == 3
    book.slide(3)
    assert "Shop: no to yes" in book.shown()
    result = book.press("solve").result
    assert (result.objective, result.iterations) == (12, 0)
    book["Model!C7"] = 9
    assert "has changed" in book.shown("Trade-off")


def test_the_worksheet_function(live, projects):  # noqa: F811
    book = live(projects)
    table = book.call("XLBIP_TRADEOFF", book.cells("Model!B2:B4"), at="Model!F1")
    assert [row[:3] for row in table[1:]] == [[1, 1, 9], [2, 3, 12], [3, 3, 12]]
