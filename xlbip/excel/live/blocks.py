"""Write many cells in few calls: each call into Excel costs far more than a cell does."""

from collections.abc import Hashable, Mapping
from itertools import groupby
from typing import Any, TypeVar

from xlbip.excel.live.spelling import as_typed
from xlbip.formulas.addresses import Area, Position
from xlbip.formulas.values import CellError
from xlbip.workbook.edits import Content, Formula

K = TypeVar("K", bound=Hashable)

_LONGEST_IN_A_BLOCK = 8000
_LONGEST_TEXT = 32_766


def rectangles(sheet: str, kinds: Mapping[Position, K]) -> list[tuple[Area, K]]:
    """Cover the cells with rectangles that each hold one kind."""
    found: list[tuple[Area, K]] = []
    open_ended: dict[tuple[int, int, int, K], int] = {}
    runs = groupby(
        enumerate(sorted(kinds)), lambda item: (item[1][0], item[1][1] - item[0], kinds[item[1]])
    )
    for (row, _, kind), run in runs:
        columns = [position[1] for _, position in run]
        left, right = columns[0], columns[-1]
        place = open_ended.pop((row - 1, left, right, kind), len(found))
        if place == len(found):
            found.append((Area(sheet, row, left, row, right), kind))
        else:
            found[place] = found[place][0]._replace(bottom=row), kind
        open_ended[row, left, right, kind] = place
    return found


def write_block(tab: Any, area: Area, contents: Mapping[Position, Content]) -> None:
    """Every cell of the area is written; one that `contents` lacks is cleared."""
    held = {cell.position: contents.get(cell.position) for cell in area.cells()}
    formulas = {at: item for at, item in held.items() if isinstance(item, Formula)}
    long = {at: t for at, t in held.items() if isinstance(t, str) and len(t) > _LONGEST_IN_A_BLOCK}
    plain = {at: item for at, item in held.items() if at not in formulas and at not in long}
    tab.range(area.a1()).value = _rows(area, plain)
    for at, text in long.items():
        tab.range(Area(area.sheet, *at, *at).a1()).value = _entry(text)
    for block, _ in rectangles(area.sheet, dict.fromkeys(formulas)):
        tab.range(block.a1()).formula = _rows(block, formulas)


def _rows(area: Area, contents: Mapping[Position, Content]) -> list[list[Any]]:
    columns = range(area.left, area.right + 1)
    rows = range(area.top, area.bottom + 1)
    return [[_entry(contents.get((row, column))) for column in columns] for row in rows]


def _entry(content: Content) -> Any:
    """As it would be typed. The apostrophe keeps text from becoming a formula, number or date."""
    if isinstance(content, Formula):
        return as_typed(content.text)
    if isinstance(content, CellError):
        return content.code
    if isinstance(content, str):
        return "'" + content[:_LONGEST_TEXT] if content else None
    return content if content is None or isinstance(content, bool) else float(content)
