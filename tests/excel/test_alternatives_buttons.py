from tests.support.books import beside, write_projects
from tests.support.live import live  # noqa: F401


def test_list_soften_apply_and_reset(live, tmp_path):  # noqa: F811
    book = live(write_projects(tmp_path / "projects.xlsx"))
    assert book.press("alternatives").result.alternatives[0].objective == 12
    assert "Within every limit" in book.shown("Alternatives")

    book.save(tmp_path / "listed.xlsx")
    for label, typed in {"Soft constraints": "B7", "Allowance": 1, "Plan to apply": 2}.items():
        cell = beside(tmp_path / "listed.xlsx", label, "Alternatives").coordinate
        book[f"Alternatives!{cell}"] = typed
    listed = book.press("alternatives").result.alternatives
    assert [plan.objective for plan in listed[:2]] == [13, 12]

    assert book.press("apply_alternative").result.status == "ok"
    assert book["Model!B6"] == 12
    book.press("reset")
    assert book["Model!B6"] == 5
