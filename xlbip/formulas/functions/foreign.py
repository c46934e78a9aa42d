"""Every other function: formualizer works it out, once its arguments are constants."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import formualizer

from xlbip.formulas.addresses import Area
from xlbip.formulas.cases import broadcast
from xlbip.formulas.expression import Context
from xlbip.formulas.syntax import Call
from xlbip.formulas.values import (
    DIV0,
    NA,
    NULL,
    NUM,
    REF,
    VALUE,
    CellError,
    Fork,
    Grid,
    Plain,
    Reference,
    Scalar,
    Value,
    check_size,
    fixed,
    unsupported,
)

_ERRORS = {"Div": DIV0, "Na": NA, "Null": NULL, "Num": NUM, "Ref": REF, "Value": VALUE}
# Their results come from outside the cells that they are given.
_NOT_REPEATABLE = frozenset(
    "RAND RANDBETWEEN RANDARRAY NOW TODAY CELL INFO SHEET SHEETS ISFORMULA FORMULATEXT ISREF "  # noqa: SIM905
    "AREAS AGGREGATE".split()
)
_DATED = frozenset(
    "DATE DATEVALUE DAY DAYS360 DATEDIF EDATE EOMONTH ISOWEEKNUM MONTH NETWORKDAYS TEXT WEEKDAY "  # noqa: SIM905
    "WEEKNUM WORKDAY YEAR YEARFRAC".split()
)
# These take single values, so a range is intersected, or taken element by element in an array.
_ONE_AT_A_TIME = frozenset(
    "ACOS ASIN ATAN ATAN2 CEILING CEILING.MATH CHAR CODE COMBIN CONCATENATE COS DATE DAY DAYS "  # noqa: SIM905
    "DEGREES EDATE EOMONTH EVEN EXACT EXP FACT FIND FLOOR FLOOR.MATH FV HOUR INT ISEVEN ISODD LEFT "
    "LEN LN LOG LOG10 LOWER MID MINUTE MOD MONTH MROUND ODD PMT PV QUOTIENT RADIANS RIGHT "
    "ROUND ROUNDDOWN ROUNDUP SEARCH SIN SQRT SUBSTITUTE TAN TEXT TIME TRIM TRUNC UPPER VALUE "
    "WEEKDAY WEEKNUM YEAR".split()
)


def call(context: Context, node: Call) -> Value:
    name = node.name
    if name in _ONE_AT_A_TIME:
        operands = [context.operand(argument) for argument in node.arguments]
        result = broadcast(lambda *items: _apply_once(name, *_typed(name, items)), *operands)
    else:
        values = [context.arrays.evaluate(argument) for argument in node.arguments]
        result = apply(name, [_argument(context, value) for value in values])
    if name in _DATED and context.cells.book.dates_from_1904:
        raise unsupported(f"uses {name} with dates counted from 1904")
    return result


def _argument(context: Context, value: Value) -> Scalar | Grid:
    if isinstance(value, Fork):
        return context.as_grid(value)
    if not isinstance(value, Reference):
        return value
    if len(value.areas) == 1:
        return context.as_grid(value)
    grids = [context.cells.read_area(area) for area in value.areas]
    return Grid.of([[item] for grid in grids for row in grid.rows for item in row] or [[None]])


def _constant(name: str, item: Scalar) -> Plain:
    return item if isinstance(item, CellError) else fixed(item, f"applies {name} to")


def _typed(name: str, items: Sequence[Scalar]) -> list[Plain]:
    return [_constant(name, item) for item in items]


@lru_cache(maxsize=4096, typed=True)
def _apply_once(name: str, *items: Plain) -> Scalar:
    result = apply(name, [Grid.of([[None]]) if item is None else item for item in items])
    return result.at(0, 0) if isinstance(result, Grid) else result


def apply(name: str, arguments: Sequence[Scalar | Grid]) -> Scalar | Grid:
    """Lay arrays out on scratch sheets, and evaluate one call on them."""
    blocks = {
        i: [_typed(name, row) for row in (item.rows if item.fill is None else item.full())]
        for i, item in enumerate(arguments)
        if isinstance(item, Grid)
    }
    spelled = [
        Area(f"in_{i}", 1, 1, item.height, item.width).reference
        if isinstance(item, Grid)
        else _spelled(_constant(name, item))
        for i, item in enumerate(arguments)
    ]
    if name in _NOT_REPEATABLE:
        raise unsupported(f"uses {name}, which only Excel can work out")
    formula = f"{name}({','.join(spelled)})"
    try:
        result = _evaluate(formula, blocks)
    except Exception:  # whatever it cannot do, the saved value or a message stands in
        result = None
    if result is None:
        raise unsupported(f"uses {name}, which only Excel can work out")
    return result


def _evaluate(formula: str, blocks: dict[int, list[list[Plain]]]) -> Scalar | Grid:
    bench = formualizer.Workbook()
    bench.set_temporal_egress("serial")
    bench.add_sheet("out")
    for i, rows in blocks.items():
        bench.add_sheet(f"in_{i}")
        cells = [[None if isinstance(x, CellError) else x for x in row] for row in rows]
        if cells:
            bench.set_values_batch(f"in_{i}", 1, 1, cells)
        for r, row in enumerate(rows, 1):
            for c, item in enumerate(row, 1):
                if isinstance(item, CellError):
                    bench.set_formula(f"in_{i}", r, c, f"={item.code}")
    bench.set_formula("out", 1, 1, f"={formula}")
    first = _converted(bench.evaluate_cell("out", 1, 1))
    height = width = 1
    while bench.get_value("out", height + 1, 1) is not None:
        height += 1
    while bench.get_value("out", 1, width + 1) is not None:
        width += 1
    if first is None or (height, width) == (1, 1):
        return first
    check_size(height, width)
    return Grid.of(
        [
            [_converted(bench.get_value("out", r, c)) for c in range(1, width + 1)]
            for r in range(1, height + 1)
        ]
    )


def _spelled(item: Plain) -> str:
    if isinstance(item, str):
        return '"' + item.replace('"', '""') + '"'
    if isinstance(item, CellError):
        return item.code
    return "" if item is None else repr(item).upper()


def _converted(result: Any) -> Plain:
    """None where formualizer does not know the function."""
    if isinstance(result, dict):
        return _ERRORS.get(result.get("kind", ""))
    if isinstance(result, bool | str):
        return result
    return float(result) if isinstance(result, int | float) else None
