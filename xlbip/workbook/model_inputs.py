"""The typed cells that a model reads, judged from the text of its formulas."""

from collections.abc import Iterator
from itertools import groupby

from xlbip.formulas.addresses import Area, Cell, rectangles
from xlbip.formulas.syntax import Address, Call, FormulaSyntaxError, Named, parse, walk
from xlbip.formulas.values import CellError
from xlbip.workbook.model_reader import SheetModel
from xlbip.workbook.snapshot import Snapshot
from xlbip.workbook.solver_names import read_definition

# Past this size a range's blank cells are left out.
_LARGEST_WITH_BLANKS = 20_000


def typed_inputs(snapshot: Snapshot, source: SheetModel) -> list[Area]:
    definition = read_definition(snapshot, source.sheet)
    sides = (text for item in definition.constraints for text in (item.left, item.right))
    home = Cell(source.sheet, 1, 1)
    waiting = [(text, home) for text in (definition.objective, *sides) if text]
    visited, typed = set(source.cells), []
    seen: set[Area | str] = set()
    while waiting:
        for area in _areas_in(snapshot, *waiting.pop(), seen):
            sheet = snapshot.sheets[area.sheet]
            used = area.overlap(Area(area.sheet, 1, 1, *sheet.extent))
            if area in seen or used is None:
                continue
            seen.add(area)
            cells = used.cells()
            if used.size > _LARGEST_WITH_BLANKS:
                filled = {*sheet.values, *sheet.formulas}
                cells = (Cell(area.sheet, *at) for at in filled if used.holds(*at))
            for cell in set(cells) - visited:
                visited.add(cell)
                if (formula := snapshot.formula(cell)) is not None:
                    waiting.append((formula, cell))
                elif not isinstance(snapshot.value(cell), CellError):
                    typed.append(cell)
    return [
        area
        for name, group in groupby(sorted(typed), lambda cell: cell.sheet)
        for area, _ in rectangles(name, dict.fromkeys(cell.position for cell in group))
    ]


def _areas_in(snapshot: Snapshot, formula: str, at: Cell, seen: set[Area | str]) -> Iterator[Area]:
    try:
        nodes = walk(parse(formula))
    except FormulaSyntaxError:
        return
    for node in nodes:
        if isinstance(node, Address):
            for sheet in snapshot.sheets_named(node.area.sheet or at.sheet):
                yield node.area._replace(sheet=sheet)
        elif isinstance(node, Named):
            text = snapshot.definition(node.name, node.sheet or at.sheet)
            if text is not None and text not in seen:
                seen.add(text)
                yield from _areas_in(snapshot, text, at, seen)
            elif table := snapshot.table(node.name, at):
                yield table.area
        elif isinstance(node, Call) and node.name in ("OFFSET", "INDIRECT"):
            yield Area(at.sheet, 1, 1, *snapshot.sheets[at.sheet].extent)
