"""Carry out `Edits` on a workbook file's parts.

openpyxl would drop shapes, controls and saved results, so the XML is patched in place.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import TypeVar

from lxml import etree

from xlbip.formulas.addresses import Cell, Position
from xlbip.formulas.book import NameKey
from xlbip.model.errors import XlbipError
from xlbip.workbook.edits import Edits, Page
from xlbip.workbook.files.package import (
    OFFICE_TYPE,
    RELATIONS,
    Package,
    child,
    encoded,
    sheet_links,
    tag,
)
from xlbip.workbook.files.page_xml import Tab, write_page
from xlbip.workbook.files.sheet_patch import patch_sheet
from xlbip.workbook.files.styles import Styles
from xlbip.workbook.recalculation import new_results
from xlbip.workbook.snapshot import Snapshot

T = TypeVar("T")

_AFTER_CALCULATION = (
    *("oleSize", "customWorkbookViews", "pivotCaches", "smartTagPr", "smartTagTypes"),
    *("webPublishing", "fileRecoveryPr", "webPublishObjects", "extLst"),
)


def apply_edits(package: Package, snapshot: Snapshot, edits: Edits) -> None:
    """`snapshot` is of the package as it stands."""
    _refuse_table_frames(snapshot, edits)
    contents = _by_sheet(edits.cells)
    results = _by_sheet(
        {
            cell: value
            for cell, value in new_results(snapshot, edits).items()
            if cell in edits.cells
            or cell.sheet in edits.pages
            or not _same(value, snapshot.value(cell))
        }
    )
    parts = {name: link.part for name, link in sheet_links(package).items()}
    for name in (contents.keys() | results.keys()) - edits.pages.keys():
        patch_sheet(package.edit(parts[name]), snapshot.sheets[name], contents[name], results[name])

    styles = Styles(package)
    for name, page in edits.pages.items():
        tab = _tab_of(package, parts[name]) if name in parts else Tab()
        part = parts.get(name) or _add_sheet(package, page)
        package.unlink(part)
        write_page(package, part, page, styles, results[name], tab)
    if edits.pages:  # each page's view refers to the workbook's first
        views = child(package.edit(package.workbook), "bookViews", ("sheets",))
        child(views, "workbookView", ())

    redrawn = (snapshot.sheets[name].formulas for name in edits.pages if name in snapshot.sheets)
    if any(redrawn) or any(snapshot.formula(cell) for cell in edits.cells):
        # Excel reports damage if this list names a cell without a formula, and rebuilds it if gone.
        package.unlink(package.workbook, "calcChain")
    _set_names(package, edits.names)
    if edits.cells:
        child(package.edit(package.workbook), "calcPr", _AFTER_CALCULATION).set(
            "fullCalcOnLoad", "1"
        )


def _same(new: object, old: object) -> bool:
    return type(new) is type(old) and new == old


def _by_sheet(cells: Mapping[Cell, T]) -> dict[str, dict[Position, T]]:
    grouped: dict[str, dict[Position, T]] = defaultdict(dict)
    for cell, item in cells.items():
        grouped[cell.sheet][cell.position] = item
    return grouped


def _refuse_table_frames(snapshot: Snapshot, edits: Edits) -> None:
    """Excel reports damage where a table's header or totals differ from its definition."""
    for table in snapshot.tables:
        area = table.area
        header = range(area.top, area.top + table.header_rows)
        for row in (*header, *range(area.bottom, area.bottom - table.total_rows, -1)):
            kind = "header" if row in header else "total"
            for cell in area._replace(top=row, bottom=row).cells():
                if cell in edits.cells and (row in header or snapshot.formula(cell)):
                    raise XlbipError(
                        "bad_input",
                        f"The decision cell {cell} is in the {kind} row of the table {table.name}, "
                        "so no plan can be written to it. Leave that row out in Data > Solver.",
                        [str(cell)],
                    )


def _tab_of(package: Package, part: str) -> Tab:
    code_name = None
    for element in package.stream(part, "sheetPr", "sheetView", "row"):
        if element.tag != tag("sheetPr"):
            return Tab(element.get("tabSelected") in ("1", "true"), code_name)
        code_name = element.get("codeName")
    return Tab(code_name=code_name)


def _add_sheet(package: Package, page: Page) -> str:
    """Last, because names refer to sheets by their place."""
    part = package.free_name("xl/worksheets/sheet{}.xml")
    package.put(part, "", f"{OFFICE_TYPE}spreadsheetml.worksheet+xml")
    tabs = child(package.edit(package.workbook), "sheets", ())
    number = 1 + max(int(tab.get("sheetId", 0)) for tab in tabs)
    tab = etree.SubElement(tabs, tag("sheet"), name=encoded(page.name), sheetId=str(number))
    if page.hidden:
        tab.set("state", "veryHidden")
    tab.set(f"{{{RELATIONS}}}id", package.link(package.workbook, "worksheet", part))
    return part


def _set_names(package: Package, names: Mapping[NameKey, str | None]) -> None:
    root = package.edit(package.workbook)
    listing = child(root, "definedNames", ("calcPr", *_AFTER_CALCULATION))
    places = {name: str(place) for place, name in enumerate(sheet_links(package))}
    existing = {(item.get("localSheetId"), item.get("name", "").lower()): item for item in listing}
    for (sheet, name), text in names.items():
        item = existing.get((places.get(sheet), name))
        if text is None:
            if item is not None:
                listing.remove(item)
            continue
        if item is None:
            scope = {"localSheetId": places[sheet]} if sheet else {}
            item = etree.SubElement(
                listing, tag("definedName"), {"name": name, **scope, "hidden": "1"}
            )
        item.text = encoded(text)
    if not len(listing):
        root.remove(listing)
