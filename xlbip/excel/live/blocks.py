"""Write many cells in few calls: each call into Excel costs far more than a cell does."""

from collections.abc import Mapping
from typing import Any

from xlbip.excel.live.spelling import as_typed
from xlbip.formulas.addresses import Area, Position, rectangles
from xlbip.formulas.values import CellError
from xlbip.workbook.edits import Content, Formula

_LONGEST_IN_A_BLOCK = 8000
_LONGEST_TEXT = 32_766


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
