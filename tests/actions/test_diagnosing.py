"""Repair, Check and the explanation of a conflict, on the three projects of `PROJECTS`."""

import itertools
import random

import pytest

from tests.support.books import (
    PROJECTS,
    beside,
    contents,
    edit,
    shown,
    write_model,
    write_projects,
    xlbip,
)

ALL_THREE = {"B3": 1, "B4": 1}
BINARY = "B2:B4", "bin", '"binary"'


def test_repair_writes_the_nearest_plan_which_reset_undoes_and_accept_keeps(tmp_path):
    book = write_projects(tmp_path / "book.xlsx", ALL_THREE)
    assert xlbip("solve", book)["code"] == "infeasible_current"
    result = xlbip("repair", book)
    assert (result["status"], result["exit"]) == ("optimal", 0)
    assert [result[key] for key in ("current_objective", "objective", "improvement")] == [
        17,
        12,
        -5,
    ]
    assert result["changed"] == [{"cell": "Model!B2", "label": "Roof", "from": 1, "to": 0}]
    assert contents(book, "Model")["B2"] == 0
    assert "Roof: yes to no" in shown(book)
    xlbip("reset", book)
    assert contents(book, "Model")["B2"] == 1
    assert xlbip("repair", book, "--keep", "B2")["plan"] == [1, 1, 0]
    xlbip("accept", book)
    assert xlbip("solve", book)["current_objective"] == 9


def test_repair_follows_the_weights_and_has_the_keys_of_solve(tmp_path, projects):
    book = write_projects(tmp_path / "book.xlsx", ALL_THREE | {"E2": 5, "E3": 1, "E4": 2})
    result = xlbip("repair", book, "--weights", "E2:E4")
    assert (result["plan"], result["weighted_changes"]) == ([1, 1, 0], 2)
    assert result.keys() >= xlbip("solve", projects).keys()
    assert xlbip("repair", book, "--keep", "B2:B4")["exit"] == 1


def test_repair_keeps_the_cells_named_on_main_and_ignores_the_maximum(tmp_path):
    book = write_projects(tmp_path / "book.xlsx", ALL_THREE)
    xlbip("solve", book)
    settings = {"Cells to keep": "B2", "Maximum changes": 0}
    edit(book, "Main", **{beside(book, key).coordinate: value for key, value in settings.items()})
    result = xlbip("repair", book)
    assert (result["plan"], result["sources"]["limits"]) == ([1, 1, 0], "B2 kept")


def test_a_conflict_is_told_by_cell_and_label_with_the_least_shift(tmp_path):
    rules = [("B7", "<=", "C7"), ("B2", "<=", 1), ("B6", ">=", 13), BINARY]
    book = write_model(tmp_path / "book.xlsx", PROJECTS, "B2:B4", "B6", rules)
    for command in ("optimize", "repair"):
        result = xlbip(command, book)
        assert (result["status"], result["cells"]) == ("infeasible", ["Model!B7", "Model!B6"])
        shifts = {item["label"]: item["by"] for item in result["relaxations"]}
        assert shifts == {"Spent": 1, "Total value": -1}
        assert "raise the limit on Model!B7 (Spent) by 1" in shown(book)
        assert "B7 (Spent) <= 8 (from C7)" in shown(book)


def test_a_limit_on_the_left_side_is_moved_the_right_way(tmp_path):
    rules = [("C7", ">=", "B7"), ("B6", ">=", 13), BINARY]
    book = write_model(tmp_path / "book.xlsx", PROJECTS, "B2:B4", "B6", rules)
    assert "raise Model!C7 (Spent) by 1" in " ".join(xlbip("optimize", book)["warnings"])


def test_an_unbounded_model_names_its_cell(tmp_path):
    book = write_model(tmp_path / "book.xlsx", PROJECTS, "B2:B4", "B6", [("B2:B3", "<=", 1)])
    result = xlbip("optimize", book)
    assert (result["status"], result["cells"]) == ("unbounded", ["Model!B4"])
    assert "Model!B4 (Shop) can rise without end" in shown(book)


def test_check_lists_each_constraint_with_its_slack(tmp_path):
    rules = [("B7", "<=", "C7"), ("B6", ">=", 6), ("B2", "=", 1), ("B2", ">=", "B3:B4"), BINARY]
    book = write_model(tmp_path / "book.xlsx", PROJECTS, "B2:B4", "B6", rules)
    result = xlbip("check", book)
    assert [tuple(item.values()) for item in result["constraint_list"]] == [
        ("Model!B7", "Spent", "<=", "Model!C7", 4, 8, 4),
        ("Model!B6", "Total value", ">=", None, 5, 6, -1),
        ("Model!B2", "Roof", "=", None, 1, 1, 0),
        ("Model!B3", "Van", "<=", "Model!B2", 0, 1, 1),
        ("Model!B4", "Shop", "<=", "Model!B2", 0, 1, 1),
    ]
    assert (result["constraints"], result["warnings"]) == (5, [])
    assert "breaks 1 of them" in result["message"]


def test_check_judges_a_current_plan_that_is_given(projects):
    (projects.parent / "user_initial.csv").write_text("1,1,1")
    assert xlbip("check", projects)["constraint_list"][0]["slack"] == -4


def test_check_tells_the_structure(tmp_path):
    cells = PROJECTS | {"B8": "=SUM(B2:B4)"}
    book = write_model(tmp_path / "book.xlsx", cells, "B2:B4", "B6", [("B8", "=", 1), BINARY])
    assert "exactly one" in xlbip("check", book)["structure"][0]


LOGIC = {
    "=MAX(4*B2,3*B3,5*B4)": lambda a, b, c: max(4 * a, 3 * b, 5 * c),
    "=IF(B2+B3>1,6,B4)": lambda a, b, c: 6 if a + b > 1 else c,
    "=ABS(2*B2-3*B4)": lambda a, b, c: abs(2 * a - 3 * c),
    "=B3*B4+B2": lambda a, b, c: b * c + a,
    "=4*B2+3*B3+5*B4": lambda a, b, c: 4 * a + 3 * b + 5 * c,
    "=B2+B4": lambda a, b, c: a + c,
    "=B3": lambda a, b, c: b,
}


@pytest.mark.parametrize("seed", range(25))
def test_a_conflict_among_logic_formulas_agrees_with_enumeration(tmp_path, seed):
    rng, plans = random.Random(seed), list(itertools.product((0, 1), repeat=3))

    def fits(cells):
        return any(all(holds[cell][plan] for cell in cells) for plan in plans)

    while True:
        formulas = {f"F{row}": text for row, text in enumerate(rng.sample(list(LOGIC), 5), 1)}
        rules, holds = [], {}
        for cell, text in formulas.items():
            sign, limit = rng.choice([1, -1]), LOGIC[text](*rng.choice(plans))
            rules.append((cell, "<=" if sign > 0 else ">=", limit))
            holds[f"Model!{cell}"] = {p: sign * (LOGIC[text](*p) - limit) <= 0 for p in plans}
        if not fits(holds):
            break
    book = write_model(tmp_path / "m.xlsx", PROJECTS | formulas, "B2:B4", "B6", [*rules, BINARY])
    conflict = xlbip("optimize", book, "--dry-run", "--solver", "highs")["cells"]
    assert not fits(conflict)
    assert all(map(fits, itertools.combinations(holds, len(conflict) - 1)))
