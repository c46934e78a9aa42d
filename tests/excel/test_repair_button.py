from tests.support.books import write_projects
from tests.support.live import live  # noqa: F401


def test_repair_mends_an_open_workbook_and_reset_undoes_it(live, tmp_path):  # noqa: F811
    book = live(write_projects(tmp_path / "book.xlsx", {"B3": 1, "B4": 1}))
    assert book.press("repair").result.status == "optimal"
    assert (book["Model!B2"], book["Model!B7"]) == (0, 8)
    book.press("reset")
    assert book["Model!B2"] == 1
