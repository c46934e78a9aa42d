"""LP and MPS files as models, and as what `export` writes."""

import itertools
import re
import subprocess

import numpy as np
import pulp
import pytest

from tests.support.books import write_model, write_projects, xlbip
from xlbip import Model
from xlbip._api.reading import read
from xlbip.solvers import cbc
from xlbip.workbook.model_files.writing import as_lp, as_mps

both = pytest.mark.parametrize("ending", ["lp", "mps"])
LP = """Maximize
 value: 5 roof + 4 van + 8 shop
Subject To
 spent: 4 roof + 3 van + 5 shop <= 8
Binary
 roof van shop
End
"""


@pytest.fixture
def lp(tmp_path):
    (tmp_path / "now.csv").write_text("shop,0\nroof,1\nvan,0\n")
    (tmp_path / "m.lp").write_text(LP)
    return tmp_path / "m.lp"


def test_the_commands_work_and_never_write_the_model(lp):
    now = ("--current", lp.with_name("now.csv"), "--solver", "highs")
    assert xlbip("solve", lp, *now)["changed"] == [
        {"cell": "van", "label": "van", "from": 0, "to": 1}
    ]
    assert xlbip("solve", lp, *now, "--keep", "v*")["plan"] == [0, 0, 1]
    assert xlbip("optimize", lp, *now)["objective"] == 12
    frontier = xlbip("tradeoff", lp, *now)["frontier"]
    assert [(at["changes"], at["objective"]) for at in frontier] == [(0, 5), (1, 9), (3, 12)]
    checked = xlbip("check", lp)
    assert [checked[key] for key in ("sense", "binaries", "constraints")] == ["max", 3, 1]
    assert lp.read_text() == LP
    assert sorted(path.name for path in lp.parent.iterdir()) == ["m.lp", "now.csv"]


def test_a_written_plan_can_be_the_next_current_plan(lp):
    xlbip("optimize", lp, "-o", lp.with_name("best.csv"))
    assert xlbip("solve", lp, "--current", lp.with_name("best.csv"))["status"] == "already_optimal"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve"], "Give one with --current"),
        (["accept"], "has no cells"),
        (["reset"], "has no cells"),
        (["frontier", "--max", "A1", "--min", "A2"], "has no cells"),
        (["optimize", "-o", "copy.lp"], "in .csv"),
    ],
)
def test_what_a_model_file_cannot_do_is_told(lp, arguments, words):
    result = xlbip(*arguments, lp)
    assert result["exit"] == 2
    assert words in result["message"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows(tmp_path, encoding):
    (path := tmp_path / "Café 1.LP").write_text(f"\\ é\n{LP}", encoding, newline="\r\n")
    assert read(path).cells == ("roof", "van", "shop")


@both
def test_pulps_files_keep_their_sense(tmp_path, ending):
    problem = pulp.LpProblem("p", pulp.LpMaximize)
    a, b = (problem.add_variable(name, cat="Binary") for name in "ab")
    problem += 2 * a + 3 * b
    problem += a + b <= 1
    (problem.writeLP if ending == "lp" else problem.writeMPS)(str(tmp_path / f"m.{ending}"))
    assert xlbip("optimize", tmp_path / f"m.{ending}")["objective"] == 3


@pytest.mark.parametrize(
    ("name", "text", "code"),
    [
        ("m.lp", "", "bad_file"),
        ("m.lp", "hello", "bad_file"),
        ("m.mps", LP, "bad_file"),
        ("m.lp", LP.replace("<= 8", "+ 2 <= 8"), "bad_file"),
        ("m.lp", LP.replace("8 shop", "[ 2 shop^2 ]/2"), "nonlinear"),
        ("m.lp", LP.replace("Binary", "Bounds\n van <= 5\nSemi-continuous"), "bad_input"),
    ],
)
def test_a_file_is_read_whole_or_not_at_all(tmp_path, name, text, code):
    (tmp_path / name).write_text(text)
    result = xlbip("optimize", tmp_path / name)
    assert result["code"] == code
    assert name in result["message"]


@both
def test_export_keeps_every_digit_and_bound(tmp_path, ending):
    rng = np.random.default_rng(1)
    model = Model.from_arrays(
        [0, *rng.normal(size=5) * 10.0 ** rng.integers(-9, 9, 5)],
        np.vstack([rng.normal(size=(3, 6)) * [1, 0, 1e-9, 1e16, 1, 1], np.zeros(6)]),
        ["<=", "=", ">=", "<="],
        [1 / 3, 0, -1e-7 / 7, 1],
        kinds=["integer", "continuous", "integer", "continuous", "binary", "integer"],
        lower=[-np.inf, -np.inf, 0, 0.1 + 0.2, 0, -7],
        upper=[np.inf, -2 / 3, np.inf, np.inf, 1, -2],
        constant=np.pi,
    )
    (path := tmp_path / f"m.{ending}").write_text({"lp": as_lp, "mps": as_mps}[ending](model))
    back = read(path)
    for part in ("sense", "constant", "objective", "row_lower", "row_upper", "lower", "upper"):
        assert np.array_equal(getattr(back, part), getattr(model, part)), part
    assert np.array_equal(back.integer, model.integer)
    assert np.array_equal(back.rows.dense(), model.rows.dense())


@both
@pytest.mark.parametrize(("goal", "best"), [(1, max), (2, min)])
def test_cbc_and_highs_find_the_workbooks_optimum_whatever_its_labels(tmp_path, ending, goal, best):
    cells = {"A2": "End\nMax: e1 + [x] \\ <=", "A3": "計画" * 200, "A4": "'MARKER' *$", "C2": -5}
    cells |= {"A7": "RHS: 1e5", "B6": "=SUMPRODUCT(B2:B4,C2:C4)-2.5"}
    book = write_projects(tmp_path / "m.xlsx", cells, typ=goal)
    before, file = book.read_bytes(), tmp_path / f"out.{ending}"
    assert xlbip("export", book, file)["status"] == "ok"
    plans = (x for x in itertools.product((0, 1), repeat=3) if np.dot(x, (4, 3, 5)) <= 8)
    expected = best(np.dot(x, (-5, 4, 8)) - 2.5 for x in plans)
    assert xlbip("optimize", file, "--solver", "highs")["objective"] == expected
    command = [cbc.program(), file.name, "-solve"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert float(re.search(r"Objective value:\s+(\S+)", log)[1]) == expected
    assert book.read_bytes() == before


@both
def test_helper_variables_never_become_changes(tmp_path, ending):
    limits = [("A1:A2", "dif", '"AllDifferent"')]
    book = write_model(tmp_path / "m.xlsx", {"C1": "=3*A1+2*A2"}, "A1:A2", "C1", limits)
    xlbip("export", book, tmp_path / f"m.{ending}")
    assert xlbip("optimize", tmp_path / f"m.{ending}")["plan"] == [2, 1]


def test_export_overwrites_neither_the_workbook_nor_its_own_source(projects, lp):
    for path in (projects, lp):
        before = path.read_bytes()
        assert xlbip("export", path, path)["code"] == "bad_input"
        assert path.read_bytes() == before
