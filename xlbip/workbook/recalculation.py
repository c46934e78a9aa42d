"""The workbook as it stands after some edits, with the formulas that they affect worked out."""

from dataclasses import replace

from xlbip.formulas.addresses import Cell, Position
from xlbip.formulas.book import Sheet
from xlbip.formulas.dependents import dependents
from xlbip.formulas.evaluator import Evaluator
from xlbip.formulas.linear import Linear
from xlbip.formulas.values import Cases, Plain, Refusal
from xlbip.workbook.edits import Content, Edits, Formula
from xlbip.workbook.snapshot import Snapshot


def edited(snapshot: Snapshot, edits: Edits) -> Snapshot:
    """Formulas that depend on the edited cells still have their old results."""
    sheets = dict(snapshot.sheets)
    for name in {cell.sheet for cell in edits.cells}:
        old = sheets[name]
        sheets[name] = replace(old, values=dict(old.values), formulas=dict(old.formulas))
    for cell, content in edits.cells.items():
        _put(sheets[cell.sheet], cell.position, content)
    for name, page in edits.pages.items():
        sheets[name] = Sheet(name, merged=tuple(page.merged))
        for position, (content, _) in page.cells.items():
            _put(sheets[name], position, content)
    names = {key: text for key, text in (snapshot.names | edits.names).items() if text is not None}
    return replace(snapshot, sheets=sheets, names=names)


def _put(sheet: Sheet, position: Position, content: Content) -> None:
    sheet.formulas.pop(position, None)
    sheet.values.pop(position, None)
    if isinstance(content, Formula):
        sheet.formulas[position], content = content.text, content.value
    if content is not None:
        sheet.values[position] = content


def new_results(snapshot: Snapshot, edits: Edits) -> dict[Cell, Plain]:
    """The result of each formula that the edits add or affect; None where only Excel knows it."""
    book = edited(snapshot, edits)
    written = dict(edits.cells)
    changed = set(written)
    for name, page in edits.pages.items():
        if name not in book.backup_sheets:
            written |= {Cell(name, *at): content for at, (content, _) in page.cells.items()}
            before = snapshot.sheets[name].values if name in snapshot.sheets else ()
            changed.update(Cell(name, *at) for at in (*page.cells, *before))
    stale = dependents(book, changed, book.backup_sheets)
    stale.update(cell for cell, content in written.items() if isinstance(content, Formula))
    evaluator = Evaluator(book, {}, stale)
    results = {cell: evaluator.value(cell) for cell in sorted(stale)}
    return {
        cell: None if isinstance(x, Refusal | Linear | Cases) else x for cell, x in results.items()
    }
