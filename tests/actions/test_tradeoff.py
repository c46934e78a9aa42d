"""The trade-off in the workbook. Figures for the example are the thesis's."""

import openpyxl
import pytest

import xlbip as api
from tests.support.audit import faults
from tests.support.books import beside, contents, edit, parts, shown, write_projects, xlbip
from tests.support.hard import hard_arrays, hard_model
from tests.support.needs import answers, expected_position, shared
from tests.support.office import cell_of
from xlbip.examples import assignment

QUICK = ("gap1.xlsx", "gap4-1.xlsx", "gap12-1.xlsx", "mknap1-7.xlsx", "scp41-1.xlsx")


@pytest.fixture
def example(tmp_path):
    (book := tmp_path / "assignment.xlsx").write_bytes(assignment.build())
    return book


@pytest.mark.parametrize("answer", answers("bench", lambda a: a["file"] in QUICK))
def test_positions_and_frontier_equal_the_reference(answer):
    result = xlbip("tradeoff", shared(f"bench/{answer['file']}"), "--dry-run")
    positions = range(1, result["slider_max"] + 1)
    found = [(at["changes"], at["objective"]) for at in result["slider"]]
    assert found == [expected_position(answer, least) for least in positions]
    sign, steps = 1 if answer["sense"] == "max" else -1, []
    for changes, objective in answer["best_by_changes"].items():
        if not steps or sign * objective > sign * steps[-1][1]:
            steps.append((int(changes), objective))
    assert [(point["changes"], point["objective"]) for point in result["frontier"]] == steps


def test_the_sheet_has_a_headline_and_charts_and_the_model_is_untouched(example):
    before, known = contents(example, "Model"), faults(example)
    result = xlbip("tradeoff", example, "--plot", picture := example.with_name("curve.png"))
    assert result["message"].startswith("8 of the 20 changes give 57% of the gain")
    assert result["message"] in shown(example, "Trade-off")
    assert sum(name.startswith("xl/charts/") for name in parts(example)) == 3
    assert picture.read_bytes().startswith(b"\x89PNG")
    assert contents(example, "Model") == before
    assert not faults(example) - known


def test_the_slider_works_without_xlbip_and_notices_a_changed_input(example, office):
    xlbip("tradeoff", example)
    slider, objective = (
        beside(example, x).coordinate for x in ("Minimum changes", "New objective")
    )
    with office.open(example) as document:

        def text(sheet):
            document.calculateAll()
            return str(cell_of(document, f"{sheet}!A1:M60").getDataArray())

        for position, expected, moves in ((5, 316, 4), (15, 335, 8), (18, 334, 9), (0, 0, 0)):
            cell_of(document, f"Main!{slider}").Value = position
            assert text("Main").count(" to Machine") == moves
            assert cell_of(document, f"Main!{objective}").Value == expected
        cell_of(document, "Model!B8").Value = 0
        assert "has changed" not in text("Main") + text("Trade-off")
        cell_of(document, "Model!R8").Value = 50
        assert "has changed" in text("Main")
        assert "has changed" in text("Trade-off")


def test_solve_applies_the_stored_plan_until_the_model_changes(example):
    before = contents(example, "Model")
    xlbip("tradeoff", example)
    result = xlbip("solve", example, "--min-changes", 15)
    assert (result["objective"], result["iterations"]) == (335, 0)
    assert result["score"] == pytest.approx(46 / 16 * 28 / 47)
    assert beside(example, "New objective").value == 335
    assert contents(example, "Model", results=True)["B5"] == 335
    assert xlbip("solve", example, "--max-changes", 4, "--min-changes", 3)["objective"] == 303

    xlbip("reset", example)
    assert contents(example, "Model") == before
    assert not beside(example, "New objective").value
    edit(example, "Model", B5="=2*SUMPRODUCT(B16:P20,B8:P12)")
    assert xlbip("solve", example, "--min-changes", 15)["objective"] == 670
    assert "has changed" in shown(example, "Trade-off")


@pytest.mark.parametrize(
    ("options", "cells", "changes", "objective"),
    [
        (["--max-changes", 7], {"Maximum changes": 7}, 2, 297),
        (
            ["--max-changes", 19, "--most-gain"],
            {"Maximum changes": 19, "Most gain": "Yes"},
            16,
            335,
        ),
        (["--target", 322], {"Target objective": 322}, 12, 325),
        (["--target", 200], {"Target objective": 200}, 0, 289),
        (["--target", 337], {"Target objective": 337}, None, None),
        (["--keep", "B8:P12"], {"Cells to keep": "B8:H12; I8:P12"}, None, None),
    ],
)
def test_limits_as_options_and_on_main(example, options, cells, changes, objective):
    by_option = xlbip("solve", example, *options)
    edit(example, "Main", **{beside(example, k).coordinate: v for k, v in cells.items()})
    for result in (by_option, xlbip("solve", example)):
        assert (result["changes"], result["objective"]) == (changes, objective)
        assert result["status"] == ("optimal" if objective else "no_plan")


def test_a_bad_setting_names_its_cell(projects):
    xlbip("initialize", projects)
    for label in ("Cells to keep", "Most gain"):
        edit(projects, "Main", **{(cell := beside(projects, label).coordinate): "Z99"})
        assert xlbip("solve", projects)["cells"] == [f"Main!{cell}"]
        edit(projects, "Main", **{cell: None})


def test_a_trade_off_cut_short_says_so_and_gives_bounds():
    profits, uses, capacities = hard_arrays()
    result = api.tradeoff(hard_model(), [0] * len(profits), time_limit=4)
    assert result.status == "feasible"
    assert result.bound >= result.best_objective
    assert not result.slider[-1].proved
    assert (result.slider[0].bound or result.slider[0].ratio) >= profits.max()
    assert all((uses @ point.plan <= capacities).all() for point in result.frontier)


def test_large_figures_get_room_and_main_comes_first(tmp_path):
    book = write_projects(tmp_path / "m.xlsx", {"C3": 98765432101.25})
    xlbip("tradeoff", book)
    written = openpyxl.load_workbook(book)
    assert [s.title for s in written if s.sheet_state == "visible"][:2] == ["Model", "Main"]
    page = written["Trade-off"]
    figures = [c for row in page.iter_rows() for c in row if c.data_type == "n" and c.value]
    columns = {cell.column_letter for cell in figures if cell.value > 1e10}
    assert min(page.column_dimensions[c].width for c in columns) > len("98,765,432,101.25")
