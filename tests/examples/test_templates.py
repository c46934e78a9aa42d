"""The workbooks in workbook_template/, and the command that writes them."""

from itertools import product

import pytest

from tests.support.audit import faults
from tests.support.books import contents, copy_of, parts, xlbip
from tests.support.needs import ROOT
from xlbip.examples import portfolio
from xlbip.examples.catalogue import names, workbook

FOLDER = ROOT / "workbook_template"


@pytest.mark.parametrize("name", names())
def test_the_template_is_current_and_valid(name, tmp_path):
    (fresh := tmp_path / "fresh.xlsx").write_bytes(workbook(name))
    kept, built = parts(FOLDER / f"{name}.xlsx"), parts(fresh)
    stale = [part for part in built if part.startswith("xl/") and kept.get(part) != built[part]]
    assert not stale, "Run: python -m xlbip.examples"
    assert not faults(fresh)
    assert contents(fresh, "Model", results=True).keys() == contents(fresh, "Model").keys()
    assert contents(fresh, "Main")


def test_the_portfolio_opens_ready_to_solve(tmp_path):
    def total(plan, column):
        return sum(x * row[column] for x, row in zip(plan, portfolio.PROJECTS, strict=True))

    plans = product((0, 1), repeat=12)
    best = max(total(p, 2) for p in plans if total(p, 3) <= 1000 and total(p, 4) <= 20)
    result = xlbip("initialize", copy_of(FOLDER / "portfolio.xlsx", tmp_path))
    assert (result["current_objective"], result["best_objective"]) == (1200, best)


def test_the_sites_minimise_with_continuous_cells(tmp_path):
    result = xlbip("initialize", copy_of(FOLDER / "sites.xlsx", tmp_path))
    # By hand: the four open depots each serve their nearest region; so do the two new ones.
    assert (result["current_objective"], result["best_objective"]) == (3650 + 1260, 1450 + 1170)


def test_templates_are_written_without_replacing_any(tmp_path):
    (tmp_path / "blank.xlsx").write_text("mine")
    assert xlbip("templates", tmp_path)["exit"] == 0
    assert (tmp_path / "blank.xlsx").read_text() == "mine"
    assert xlbip("solve", tmp_path / "blank-2.xlsx")["status"] == "already_optimal"
