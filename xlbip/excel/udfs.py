"""Where the add-in's worksheet functions enter Python, through xlwings' server on Windows."""

import os
from typing import Any

import xlwings

from xlbip.excel.arguments import Answer, Cells
from xlbip.excel.live.native import from_com, rows_of
from xlbip.excel.registry import functions
from xlbip.model.errors import XlbipError, unexpected
from xlbip.model.wording import shortened

_LEFT_OUT = -2147352572  # COM's "parameter not found"
_LONGEST_MESSAGE = 240


def call(name: str, caller: Any, *given: Any) -> Answer:
    """`given` is as COM sends it: a scalar, a tuple, or a tuple of rows."""
    try:
        function = functions().get(name)
        if function is None:
            raise XlbipError("bad_input", "The add-in is out of date. Run the installer again.")
        extra = {"caller": caller} if function.reads_workbook else {}
        answer: Answer = function.compute(*map(_cells, given), **extra)
    except Exception as error:
        if not isinstance(error, XlbipError) and os.environ.get("XLBIP_DEBUG"):
            raise
        failure = error if isinstance(error, XlbipError) else unexpected(error)
        return f"#xlbip: {shortened(failure.message, _LONGEST_MESSAGE)}"
    return answer


def _cells(given: Any) -> Cells:
    if given is None or given == "" or (type(given) is int and given == _LEFT_OUT):
        return None
    return tuple(tuple(map(_plain, row)) for row in rows_of(given))


def _plain(value: Any) -> Any:
    """VBA's own whole numbers are ints too, but an error's is far below them."""
    return float(value) if type(value) is int and value > -(2**30) else from_com(value)


def registered() -> Any:
    # xlwings takes type hints for converters, so its way in has none. "raw" keeps error values.
    def way_in(name, caller, *given):  # type: ignore[no-untyped-def]
        return call(name, caller, *given)

    return xlwings.arg("given", "raw")(xlwings.func(way_in))


entry = registered()
