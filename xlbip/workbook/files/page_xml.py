"""One of xlbip's own sheets as XML."""

from collections.abc import Mapping
from itertools import groupby
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

from xlbip.formulas.addresses import Position, a1
from xlbip.formulas.values import Plain
from xlbip.workbook.edits import ROW_HEIGHT, Content, Formula, Page, Style
from xlbip.workbook.files.cell_xml import stored_form
from xlbip.workbook.files.chart_xml import add_chart
from xlbip.workbook.files.package import (
    DECLARATION,
    MAIN,
    OFFICE_TYPE,
    RELATIONS,
    Package,
    encoded,
)
from xlbip.workbook.files.scroll_bar_xml import DRAWING, SHEET_NAMESPACES, add_scroll_bar
from xlbip.workbook.files.styles import Styles

_TALLEST_ROW = 409.0
_WIDEST_COLUMN = 255.0


class Tab(NamedTuple):
    """What a sheet keeps when it is drawn again."""

    selected: bool = False
    #: Ties the sheet to its module in a workbook with macros.
    code_name: str | None = None


def write_page(
    package: Package,
    part: str,
    page: Page,
    styles: Styles,
    results: Mapping[Position, Plain],
    tab: Tab,
) -> None:
    by_row = {row: list(cells) for row, cells in groupby(sorted(page.cells), lambda at: at[0])}

    def row_xml(row: int) -> str:
        points = min(page.heights.get(row, ROW_HEIGHT), _TALLEST_ROW)
        height = f' ht="{points:g}" customHeight="1"' * (not page.hidden)
        cells = (_cell(at, *page.cells[at], styles, results) for at in by_row.get(row, ()))
        return f'<row r="{row}"{height}>{"".join(cells)}</row>'

    rows = "".join(map(row_xml, sorted({*by_row, *page.heights})))
    orientation = "landscape" if page.landscape else "portrait"
    columns = "".join(
        f'<col min="{at}" max="{at}" width="{min(width, _WIDEST_COLUMN):g}" customWidth="1"/>'
        for at, width in enumerate(page.widths, 1)
    )
    code_name = f" codeName={quoteattr(tab.code_name)}" if tab.code_name else ""
    merges = "".join(f'<mergeCell ref="{area.a1()}"/>' for area in page.merged)
    package.put(
        part,
        f'{DECLARATION}<worksheet xmlns="{MAIN}" xmlns:r="{RELATIONS}" {SHEET_NAMESPACES}>'
        f'<sheetPr{code_name}><pageSetUpPr fitToPage="1"/></sheetPr><sheetViews>'
        f'<sheetView showGridLines="0" tabSelected="{tab.selected:d}" workbookViewId="0"/>'
        "</sheetViews>"
        f'<sheetFormatPr defaultRowHeight="{ROW_HEIGHT:g}" customHeight="1"/>'
        + (columns and f"<cols>{columns}</cols>")
        + f"<sheetData>{rows}</sheetData>"
        + (merges and f'<mergeCells count="{len(page.merged)}">{merges}</mergeCells>')
        + '<pageMargins left="0.5" right="0.5" top="0.6" bottom="0.6" header="0.3" footer="0.3"/>'
        f'<pageSetup fitToHeight="0" orientation="{orientation}"/>'
        f"{_drawings(package, part, page)}</worksheet>",
    )


def _cell(
    at: Position,
    content: Content,
    style: Style | None,
    styles: Styles,
    results: Mapping[Position, Plain],
) -> str:
    head = f'<c r="{a1(*at)}"'
    if style:
        quoted = isinstance(content, str) and content.startswith(("=", "+", "-", "@", "'"))
        head += f' s="{styles.index(style, quoted=quoted)}"'
    body = ""
    if isinstance(content, Formula):
        body, content = f"<f>{escape(encoded(content.text))}</f>", results.get(at, content.value)
    kind, text = stored_form(content, computed=bool(body))
    if kind == "inlineStr":
        body = f'<is><t xml:space="preserve">{escape(text)}</t></is>'
    elif content is not None:
        body += f"<v>{escape(text)}</v>"
    return f'{head} t="{kind}">{body}</c>' if kind else f"{head}>{body}</c>"


def _drawings(package: Package, sheet_part: str, page: Page) -> str:
    if page.scroll_bar is None and not page.charts:
        return ""
    part = package.free_name("xl/drawings/drawing{}.xml")
    shapes = controls = ""
    if page.scroll_bar:
        shapes, controls = add_scroll_bar(package, sheet_part, page, page.scroll_bar)
    for number, chart in enumerate(page.charts, 2):
        shapes += add_chart(package, part, page, chart, number)
    package.put(
        part,
        f'{DECLARATION}<xdr:wsDr xmlns:xdr="{DRAWING}/spreadsheetDrawing" '
        f'xmlns:a="{DRAWING}/main">{shapes}</xdr:wsDr>',
        f"{OFFICE_TYPE}drawing+xml",
    )
    return f'<drawing r:id="{package.link(sheet_part, "drawing", part)}"/>{controls}'
