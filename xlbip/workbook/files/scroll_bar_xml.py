"""A scroll bar as Excel saves it: a control, a hidden drawing shape and a legacy VML shape."""

import re
from xml.sax.saxutils import escape, quoteattr

from xlbip.formulas.addresses import Area
from xlbip.workbook.edits import ROW_HEIGHT, Page, ScrollBar
from xlbip.workbook.files.package import DECLARATION, OFFICE_TYPE, Package

_COMPATIBILITY = 'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'
_EXCEL_2010 = "http://schemas.microsoft.com/office/spreadsheetml/2009/9/main"
DRAWING = "http://schemas.openxmlformats.org/drawingml/2006"
_NAME = "xlbip slider"
_POINTS_PER_CHARACTER = 5.25


def anchor(area: Area, prefix: str) -> str:
    """The corners of a drawing that covers the area."""
    corners = {"from": (area.left - 1, area.top - 1), "to": (area.right, area.bottom)}
    return "".join(
        f"<{prefix}{end}><xdr:col>{column}</xdr:col><xdr:colOff>0</xdr:colOff>"
        f"<xdr:row>{row}</xdr:row><xdr:rowOff>0</xdr:rowOff></{prefix}{end}>"
        for end, (column, row) in corners.items()
    )


def add_scroll_bar(
    package: Package, sheet_part: str, page: Page, bar: ScrollBar
) -> tuple[str, str]:
    """Add its parts. Returns its XML for the sheet's drawing, and for the sheet itself."""
    block = _free_block(package)
    shape = block * 1024 + 1
    # The link names its sheet: LibreOffice would tie a bare address to the first sheet.
    properties = package.free_name("xl/ctrlProps/ctrlProp{}.xml")
    package.put(
        properties,
        f'{DECLARATION}<formControlPr xmlns="{_EXCEL_2010}" objectType="Scroll" dx="22" '
        f'fmlaLink={quoteattr(bar.linked.area.reference)} horiz="1" max="{bar.maximum}" page="1" '
        f'val="{bar.value}"/>',
        "application/vnd.ms-excel.controlproperties+xml",
    )
    legacy = package.free_name("xl/drawings/vmlDrawing{}.vml")
    package.put(legacy, _vml(page, bar, block, shape))
    package.add_default_type("vml", f"{OFFICE_TYPE}vmlDrawing")
    drawn = (
        f"<mc:AlternateContent {_COMPATIBILITY}><mc:Choice "
        'xmlns:a14="http://schemas.microsoft.com/office/drawing/2010/main" Requires="a14">'
        f'<xdr:twoCellAnchor editAs="oneCell">{anchor(bar.area, "xdr:")}'
        f'<xdr:sp macro="" textlink=""><xdr:nvSpPr><xdr:cNvPr id="{shape}" name="{_NAME}" '
        'hidden="1"><a:extLst><a:ext uri="{63B3BB69-23CF-44E3-9099-C40C66FF867C}">'
        f'<a14:compatExt spid="_x0000_s{shape}"/></a:ext></a:extLst></xdr:cNvPr><xdr:cNvSpPr/>'
        '</xdr:nvSpPr><xdr:spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></a:xfrm>'
        '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom><a:noFill/></xdr:spPr></xdr:sp>'
        "<xdr:clientData/></xdr:twoCellAnchor></mc:Choice><mc:Fallback/></mc:AlternateContent>"
    )
    choice = f'<mc:AlternateContent {_COMPATIBILITY}><mc:Choice Requires="x14">'
    end = "</mc:Choice></mc:AlternateContent>"
    control = (
        f'<legacyDrawing r:id="{package.link(sheet_part, "vmlDrawing", legacy)}"/>'
        f'{choice}<controls>{choice}<control shapeId="{shape}" '
        f'r:id="{package.link(sheet_part, "ctrlProp", properties)}" name="{_NAME}">'
        '<controlPr defaultSize="0" autoPict="0"><anchor moveWithCells="1">'
        f"{anchor(bar.area, '')}</anchor></controlPr></control>{end}</controls>{end}"
    )
    return drawn, control


SHEET_NAMESPACES = f'xmlns:xdr="{DRAWING}/spreadsheetDrawing" xmlns:x14="{_EXCEL_2010}"'


def _free_block(package: Package) -> int:
    """Legacy shapes are numbered in blocks of 1024, and no two sheets may share a block."""
    legacy = [package.data(part) for part in package.names() if part.lower().endswith(".vml")]
    used = [
        int(number)
        for data in legacy
        for blocks in re.findall(rb"idmap[^>]*data=[\"']([\d, ]+)", data)
        for number in re.findall(rb"\d+", blocks)
    ]
    # LibreOffice numbers its shapes without declaring their block.
    used += [int(n) // 1024 for data in legacy for n in re.findall(rb"_x0000_s(\d{1,9})", data)]
    return max(used, default=0) + 1


def _vml(page: Page, bar: ScrollBar, block: int, shape: int) -> str:
    area = bar.area
    heights = [page.heights.get(row, ROW_HEIGHT) for row in range(1, area.bottom + 1)]
    widths = [_POINTS_PER_CHARACTER * width for width in page.widths[: area.right]]
    box = (
        f"margin-left:{sum(widths[: area.left - 1]):g}pt;"
        f"margin-top:{sum(heights[: area.top - 1]):g}pt;"
        f"width:{sum(widths[area.left - 1 :]):g}pt;height:{sum(heights[area.top - 1 :]):g}pt"
    )
    return (
        '<xml xmlns:v="urn:schemas-microsoft-com:vml" '
        'xmlns:o="urn:schemas-microsoft-com:office:office" '
        'xmlns:x="urn:schemas-microsoft-com:office:excel">'
        f'<o:shapelayout v:ext="edit"><o:idmap v:ext="edit" data="{block}"/></o:shapelayout>'
        '<v:shapetype id="_x0000_t201" coordsize="21600,21600" o:spt="201" '
        'path="m,l,21600r21600,l21600,xe"><v:stroke joinstyle="miter"/>'
        '<v:path shadowok="f" o:extrusionok="f" strokeok="f" fillok="f" o:connecttype="rect"/>'
        '<o:lock v:ext="edit" shapetype="t"/></v:shapetype>'
        f'<v:shape id="{_NAME.replace(" ", "_x0020_")}" o:spid="_x0000_s{shape}" '
        f'type="#_x0000_t201" style="position:absolute;{box};z-index:1" o:insetmode="auto">'
        '<o:lock v:ext="edit" rotation="t" text="t"/><x:ClientData ObjectType="Scroll">'
        f"<x:SizeWithCells/><x:Anchor>{area.left - 1}, 0, {area.top - 1}, 0, {area.right}, 0, "
        f"{area.bottom}, 0</x:Anchor><x:FmlaLink>{escape(bar.linked.area.reference)}</x:FmlaLink>"
        f"<x:Val>{bar.value}</x:Val><x:Min>0</x:Min><x:Max>{bar.maximum}</x:Max><x:Inc>1</x:Inc>"
        "<x:Page>1</x:Page><x:Horiz/><x:Dx>22</x:Dx></x:ClientData></v:shape></xml>"
    )
