"""Slips planted in a small transport model, and those that the public workbooks came with."""

import pytest

from tests.support.books import write_model
from tests.support.needs import answers, shared
from xlbip.workbook.files.reader import read_snapshot
from xlbip.workbook.model_reader import read_model
from xlbip.workbook.slips import find_slips

ROWS = range(2, 7)
SOUND = {
    **{f"{column}{row}": row for column in "HIJ" for row in ROWS},
    **{f"E{row}": f"=SUM(B{row}:D{row})" for row in ROWS},
    "B8": "=SUMPRODUCT(B2:D6,H2:J6)",
}


def slips_in(path, sheet="Model"):
    snapshot = read_snapshot(path)
    return find_slips(snapshot, read_model(snapshot, sheet))


def planted(tmp_path, cells, adj="B2:D6", rules=(("E2:E6", "<=", 9),)):
    return slips_in(write_model(tmp_path / "book.xlsx", SOUND | cells, adj, "B8", rules))


def column(formula, letter="E"):
    return {f"{letter}{row}": formula.format(r=row, above=row - 1) for row in ROWS}


@pytest.mark.parametrize(
    ("cells", "told"),
    [
        ({"E2": "=SUM(B2:C2)"}, "E2 is =SUM(B2:C2), but the pattern of E3"),
        ({"E4": "=SUM(C4:D4)"}, "gives =SUM(B4:D4)"),
        ({"E4": "=SUM(B3:D3)"}, "gives =SUM(B4:D4)"),
        ({"E6": "=SUM(B5:D6)"}, "gives =SUM(B6:D6)"),
        (column("=B{r}+C{r}+D{r}") | {"E6": "=B6+C6"}, "gives =B6+C6+D6"),
        (column("=B{r}*$H$2+C{r}") | {"E4": "=B4*H4+C4"}, "gives =B4*H2+C4"),
        (column("=B{r}+C{r}+D{r}") | {"E4": "=B4+C4-D4"}, "gives =B4+C4+D4"),
        (column("=B{r}*2", "F") | {"F4": 6, "B8": "=SUM(F2:F6)"}, "F4 holds a typed number"),
        ({"E4": 3}, "The constraint Model!E4 depends on no decision cell"),
        ({"E4": "=H4+1"}, "The constraint Model!E4 depends on no decision cell"),
        ({"B8": 120}, "The objective Model!B8 depends on no decision cell"),
    ],
)
def test_a_slip_gets_one_warning(tmp_path, cells, told):
    (warning,) = planted(tmp_path, cells)
    assert told in warning


def test_a_table_that_is_read_one_column_off_is_found_by_its_headings(tmp_path):
    cells = {f"{c}1": city for c, city in zip("BCDHIJ", ["Ely", "Rye", "Wem"] * 2, strict=True)}
    cells |= {f"{c}{row}": f"Plant {row}" for c in "AG" for row in ROWS}
    assert planted(tmp_path, cells) == []
    (warning,) = planted(tmp_path, cells | {"B8": "=SUMPRODUCT(I2:K6,B2:D6)"})
    assert "by I2:K6, but the table with the same headings is H2:J6" in warning


def test_a_look_that_stops_early_calls_no_cell_unused(tmp_path, monkeypatch):
    monkeypatch.setattr("xlbip.workbook.slips._MOST_FORMULAS", 5)
    assert planted(tmp_path, {"B8": "=B2+0*L2"}, "B2:D6,L2") == []


@pytest.mark.parametrize("bound", [(), (("L2:L3", "<=", 5),)])
def test_decision_cells_in_no_formula_are_named(tmp_path, bound):
    (warning,) = planted(tmp_path, {}, "B2:D6,L2:L3", [("E2:E6", "<=", 9), *bound])
    assert all(part in warning for part in ("Model!L2", "Model!L3", "are used in no formula"))


@pytest.mark.parametrize(
    "cells",
    [
        {},
        {"E4": "=SUM($B$4:$D$4)"},
        {"E4": "=SUM(A4:D4)"},
        {"E4": "=B4+C4+D4"},
        {"E6": "=SUM(E2:E5)"},
        {"E4": "=0*B4"},
        {"E4": None},
        column("=E{above}+B{r}-H{r}") | {"E2": "=B2-H2"},
        column("=E{above}+B{r}-H{r}") | {"E2": "=J6+B2-H2"},
        column("=SUM(B$2:B{r})"),
        column("=SUM(B{r}:D{r})", "M") | {"M4": "=SUM(B4:C4)"},
        column("=B{r}+C{r}") | {f"J{row}": 0 for row in ROWS},
    ],
)
def test_a_sound_model_stays_quiet(tmp_path, cells):
    assert planted(tmp_path, cells) == []


# Each was read in its workbook and judged a real slip (model-labelled).
REAL_SLIPS = {
    ("02", "Princess Brides"): ["constraint Princess Brides!F12"],
    ("13", "Decision Vars_ Perf. Measures"): ["used in no formula"],
    ("30", "Sheet1"): ["constraints Sheet1!I3"],
    ("59", "Model"): ["Model!G22 is =SUM(B22:E22)", "same headings is B8:F11"],
    ("62", "Solution (No Dummy)"): ["The objective"],
    ("63", "Solution (No Dummy)"): ["The objective"],
}


@pytest.mark.parametrize("answer", answers("workbooks", lambda a: a["status"] != "nonlinear"))
def test_public_workbooks_are_quiet_but_for_their_slips(answer):
    found = slips_in(shared(f"workbooks/{answer['file']}"), answer["sheet"])
    expected = REAL_SLIPS.get((answer["file"][:2], answer["sheet"]), [])
    assert len(found) == len(expected), found
    assert all(part in text for part, text in zip(expected, found, strict=True))
