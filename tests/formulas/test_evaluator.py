"""What LibreOffice 7.4 cannot judge, with values worked out from Excel's documented rules."""

import pytest

from xlbip.formulas.addresses import Area, Cell, position
from xlbip.formulas.book import Book, Sheet
from xlbip.formulas.dependents import dependents
from xlbip.formulas.evaluator import Evaluator
from xlbip.formulas.linear import Linear
from xlbip.formulas.syntax import shifted
from xlbip.formulas.values import DIV0, VALUE

DECISIONS = [Cell("S", row, 1) for row in (1, 2, 3)]


def evaluate(cells, at="F2", saved=None, arrays=(), names=None, calculated=True):
    """With decision cells A1:A3, B1:B3 = 10, 20, 30 and C1:C3 = a, b, c."""
    values = {(r, 2): 10.0 * r for r in (1, 2, 3)} | {(r, 3): "abc"[r - 1] for r in (1, 2, 3)}
    values |= {position(address): value for address, value in (saved or {}).items()}
    formulas = {position(address): text for address, text in cells.items()}
    sheet = Sheet("S", values, formulas, {area.corner.position: area for area in arrays})
    book = Book(sheets={"S": sheet}, names=names or {}, calculated=calculated)
    variables = {cell: Linear.variable(j) for j, cell in enumerate(DECISIONS)}
    result = Evaluator(book, variables, dependents(book, DECISIONS)).value(Cell("S", *position(at)))
    return (result.terms(), result.constant) if isinstance(result, Linear) else result


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("A1:A3*B1:B3", ({1: 20}, 0)),  # the row of the formula
        ("_xlfn.SINGLE(A:A)", ({1: 1}, 0)),
        ('_xlfn.XLOOKUP("c",C1:C3,A1:A3)', ({2: 1}, 0)),
        ("_xlfn.XLOOKUP(15,B1:B3,A1:A3,0,1)", ({1: 1}, 0)),
        ('_xlfn.XLOOKUP("z",C1:C3,A1:A3,A1+1)', ({0: 1}, 1)),
        ("SUM(_xlfn._xlws.FILTER(A1:A3,B1:B3>10))", ({1: 1, 2: 1}, 0)),
        ("_xlfn.LET(_xlpm.n,A1+2,_xlpm.n*3)", ({0: 3}, 6)),
        ("_xlfn.IFS(B1>10,A1,B2>10,A2)", ({1: 1}, 0)),
        ('_xlfn.SWITCH(C2,"a",A1,"b",A2,0)', ({1: 1}, 0)),
        ("SUMPRODUCT(_xlfn.SEQUENCE(3),A1:A3)", ({0: 1, 1: 2, 2: 3}, 0)),
        ('IF("#N/A"="#N/A",A1)', ({0: 1}, 0)),
        ("A1+C1", VALUE),
        ("A1/0", DIV0),
    ],
)
def test_formula(formula, expected):
    assert evaluate({"F2": formula}) == expected


@pytest.mark.parametrize(
    "formula",
    ["A1*A2", "1/A1", "2^A1", "SQRT(A1)", "ROUND(A1,0)", "IFERROR(A1*A1,0)", "MYOWN(A1)", 'A1&""'],
)
def test_what_is_not_linear_is_refused(formula):
    assert evaluate({"F2": formula}, saved={"F2": 0.0}).code == "nonlinear"


def test_a_spilled_range_is_read_through_its_anchor():
    cells = {"D1": "A1:A3*B1:B3", "F2": "SUM(_xlfn.ANCHORARRAY(D1))+D3"}
    assert evaluate(cells, arrays=[Area("S", 1, 4, 3, 4)]) == ({0: 10, 1: 20, 2: 60}, 0)


def test_a_relative_name_follows_the_cell_that_uses_it():
    assert evaluate({"F2": "Mine*2"}, names={("", "mine"): "S!$A1"}) == ({1: 2}, 0)


@pytest.mark.parametrize("constant", ["MYOWN(B1)", "[1]Rates!A1", "TODAY()", "B1+1"])
def test_a_saved_constant_is_trusted_whichever_function_it_uses(constant):
    assert evaluate({"E1": constant, "F2": "E1*A1"}, saved={"E1": 7.0}) == ({0: 7}, 0)


def test_placeholder_results_are_not_trusted():
    cells = {"E1": "B1+1", "F2": "E1*A1"}
    assert evaluate(cells, saved={"E1": 0.0}, calculated=False) == ({0: 11}, 0)


def test_a_constant_that_only_excel_knows_needs_its_saved_value():
    assert evaluate({"E1": "MYOWN(B1)", "F2": "E1*A1"}).code == "unsupported"


def test_a_long_chain_needs_no_recursion():
    cells = {"H1": "A1"} | {f"H{row}": f"H{row - 1}+A2" for row in range(2, 5001)}
    assert evaluate(cells, at="H5000") == ({0: 1, 1: 4999}, 0)


@pytest.mark.parametrize("length", [1, 3, 100])
def test_a_circle_is_refused(length):
    cells = {f"H{row}": f"H{row % length + 1}+A1" for row in range(1, length + 1)}
    assert evaluate(cells, at="H1").code == "circular_reference"


def test_copying_a_formula_moves_only_relative_addresses():
    formula = "LOG10(A1)+$B2+C$3+'A1'!D4+SUM(E:E,5:$6)+T[A1]&\"A1\""
    assert shifted(formula, 1, 1) == "LOG10(B2)+$B3+D$3+'A1'!E5+SUM(F:F,6:$6)+T[A1]&\"A1\""
