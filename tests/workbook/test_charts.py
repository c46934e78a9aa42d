from tests.support.audit import faults
from tests.support.books import parts
from xlbip._saved import run_on_file
from xlbip.actions.drawing import BLUE, Canvas
from xlbip.actions.job import Options
from xlbip.actions.report import Report
from xlbip.formulas.addresses import Area
from xlbip.model.results import Result
from xlbip.solvers.budget import Budget
from xlbip.workbook.edits import Chart, Series
from xlbip.workbook.own_sheets import new_page


def draw(job):
    page = new_page(job.snapshot, job.edits, job.sheet, "curve", "A curve")
    Canvas(page, [10] * 8).table(1, [("x", (2, 2)), ("y", (3, 3))], [(1.0, 5.0), (2.0, 7.0)])
    series = Series("R&D", Area(page.name, 2, 2, 3, 2), Area(page.name, 2, 3, 3, 3), BLUE)
    page.charts.append(Chart(Area(page.name, 5, 2, 20, 9), "y < x", "x", "y", (series,)))
    return Report(Result(status="ok"), "Drawn.")


def test_a_chart_is_valid_and_is_replaced_when_its_sheet_is_redrawn(projects, office):
    known = faults(projects)
    for _ in range(2):
        run_on_file(draw, projects, projects, Options(), Budget())
    assert not faults(projects) - known
    assert sum(name.startswith("xl/charts/") for name in parts(projects)) == 1
    with office.open(projects) as document:
        chart = document.Sheets.getByName("A curve").Charts.getByIndex(0).EmbeddedObject
        assert chart.Title.String == "y < x"
        assert chart.Data.Data == ((5, 1), (7, 2))  # y first
