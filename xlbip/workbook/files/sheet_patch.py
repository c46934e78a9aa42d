"""Change single cells of a user's sheet, leaving the rest of its XML as it is."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import partial

from lxml import etree

from xlbip.formulas.addresses import Area, Position, a1, parse_area
from xlbip.formulas.book import Sheet
from xlbip.formulas.values import Plain
from xlbip.workbook.edits import Content, Formula
from xlbip.workbook.files.cell_xml import stored_form
from xlbip.workbook.files.package import Element, encoded, tag
from xlbip.workbook.files.reader import numbered_cells, numbered_rows

_SPACE = "{http://www.w3.org/XML/1998/namespace}space"


def patch_sheet(
    root: Element,
    sheet: Sheet,
    contents: Mapping[Position, Content],
    results: Mapping[Position, Plain],
) -> None:
    """Write `contents`, and store new `results` in formula cells; None drops a result."""
    cells = _elements(root, {*contents, *results})
    groups = {
        formula.get("si")
        for at in contents
        if (formula := cells[at].find(tag("f"))) is not None and formula.get("t") == "shared"
    }
    if groups:
        _unshare(root, sheet, groups)
    for at, content in contents.items():
        cell = cells[at]
        _remove(cell, "f")
        cell.attrib.pop("cm", "")
        if isinstance(content, Formula):
            cell.insert(0, etree.SubElement(cell, tag("f")))
            cell[0].text = encoded(content.text)
        else:
            _store(cell, content, computed=False)
    for at, result in results.items():
        _store(cells[at], result, computed=True)


def _remove(cell: Element, *names: str) -> None:
    for item in list(cell.iterchildren(*map(tag, names))):
        cell.remove(item)


def _store(cell: Element, value: Plain, *, computed: bool) -> None:
    _remove(cell, "v", "is")
    for attribute in ("t", "vm"):
        cell.attrib.pop(attribute, "")
    if value is None:
        return
    kind, text = stored_form(value, computed=computed)
    if kind:
        cell.set("t", kind)
    holder = etree.SubElement(cell, tag("is" if kind == "inlineStr" else "v"))
    cell.insert(int(cell[0].tag == tag("f")), holder)
    if kind == "inlineStr":
        holder = etree.SubElement(holder, tag("t"), {_SPACE: "preserve"})
    holder.text = text


def _unshare(root: Element, sheet: Sheet, groups: set[str | None]) -> None:
    """Cells that borrow their formula from one that is overwritten need their own copy."""
    for number, row in numbered_rows(root):
        for column, cell in numbered_cells(row):
            formula = cell.find(tag("f"))
            if formula is not None and formula.get("t") == "shared" and formula.get("si") in groups:
                formula.attrib.clear()
                formula.text = encoded(sheet.formulas[number, column])


def _elements(root: Element, positions: set[Position]) -> dict[Position, Element]:
    """The element of each cell. A new one takes the format that its blank cell showed."""
    wanted: dict[int, set[int]] = defaultdict(set)
    for number, column in positions:
        wanted[number].add(column)
    data = root.find(tag("sheetData"))
    assert data is not None
    rows = dict(numbered_rows(root))
    _fill_in(data, rows, set(wanted), "row", str)
    column_styles = [
        (int(item.get("min", 0)), int(item.get("max", 0)), item.get("style"))
        for item in root.iterfind(f"{tag('cols')}/{tag('col')}")
    ]
    found: dict[Position, Element] = {}
    for number, columns in wanted.items():
        row = rows[number]
        cells = dict(numbered_cells(row))
        for column in _fill_in(row, cells, columns, "c", partial(a1, number)):
            row.attrib.pop("spans", "")
            style = next((s for low, high, s in column_styles if low <= column <= high), None)
            style = row.get("s") if row.get("customFormat") in ("1", "true") else style
            if style:
                cells[column].set("s", style)
        found |= {(number, column): cells[column] for column in columns}
    _widen_dimension(root, positions)
    return found


def _fill_in(
    parent: Element,
    children: dict[int, Element],
    wanted: set[int],
    name: str,
    address: Callable[[int], str],
) -> set[int]:
    """Add the missing children in order, and return their numbers."""
    missing = wanted - children.keys()
    previous = None
    for number in sorted({*children, *missing}) if missing else ():
        if number in missing:
            children[number] = etree.SubElement(parent, tag(name))
            if previous is None:
                parent.insert(0, children[number])
            else:
                previous.addnext(children[number])
        previous = children[number]
        previous.set("r", address(number))
    return missing


def _widen_dimension(root: Element, positions: set[Position]) -> None:
    dimension = root.find(tag("dimension"))
    if dimension is not None and (area := parse_area(dimension.get("ref", "A1"))):
        rows = [area.top, area.bottom, *(row for row, _ in positions)]
        columns = [area.left, area.right, *(column for _, column in positions)]
        dimension.set("ref", Area("", min(rows), min(columns), max(rows), max(columns)).a1())
