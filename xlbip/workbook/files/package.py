"""A workbook file as a set of parts. A part that is not touched keeps its bytes."""

import io
import posixpath
import re
import zipfile
import zlib
from itertools import count
from typing import NamedTuple
from urllib.parse import unquote

from lxml import etree

from xlbip.model.errors import XlbipError

Element = etree._Element

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
OFFICE_TYPE = "application/vnd.openxmlformats-officedocument."
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_TYPES = "[Content_Types].xml"
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NEEDS_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


class Link(NamedTuple):
    id: str
    #: The last word of the relationship's type, such as "worksheet".
    kind: str
    part: str


def tag(name: str) -> str:
    return f"{{{MAIN}}}{name}"


def parse_xml(data: bytes) -> Element:
    return etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True))


def decoded(text: str) -> str:
    """Undo the file format's own escapes, such as _x000D_."""
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def encoded(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def child(parent: Element, name: str, before: tuple[str, ...]) -> Element:
    """The child of that name; if new, it is put ahead of the first of those in `before`."""
    found = parent.find(tag(name))
    if found is None:
        later = {tag(other) for other in before}
        place = next((i for i, item in enumerate(parent) if item.tag in later), len(parent))
        found = etree.SubElement(parent, tag(name))
        parent.insert(place, found)
    return found


class Package:
    def __init__(self, data: bytes, title: str) -> None:
        self.title = title
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                self._parts = {item.filename: archive.read(item) for item in archive.infolist()}
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError):
            raise self.unreadable(
                "it is not an .xlsx or .xlsm workbook, or it is damaged"
            ) from None
        self._spellings = {name.lower(): name for name in self._parts}
        self._trees: dict[str, Element] = {}
        self.workbook = self.linked("", "officeDocument") or "xl/workbook.xml"

    def unreadable(self, why: str) -> XlbipError:
        return XlbipError(
            "bad_file",
            f"{self.title} cannot be read: {why}. Open it in Excel and save it as an Excel "
            "Workbook (.xlsx) without a password.",
        )

    def __contains__(self, part: str) -> bool:
        return part in self._parts

    def names(self) -> list[str]:
        return list(self._parts)

    def data(self, part: str) -> bytes:
        if part not in self._parts:
            raise self.unreadable(f"its part {part} is missing")
        return self._parts[part]

    def read(self, part: str) -> Element:
        """The part's XML, to look at."""
        if part in self._trees:
            return self._trees[part]
        try:
            return parse_xml(self.data(part))
        except etree.XMLSyntaxError:
            raise self.unreadable(f"its part {part} is damaged") from None

    def edit(self, part: str) -> Element:
        """The part's XML, which will be written back."""
        self._trees[part] = self.read(part)
        return self._trees[part]

    def put(self, part: str, text: str, content_type: str | None = None) -> None:
        self._trees.pop(part, None)
        self._parts[part] = text.encode()
        self._spellings[part.lower()] = part
        if content_type:
            override = f"{{{_PACKAGE}/content-types}}Override"
            etree.SubElement(
                self.edit(_TYPES), override, PartName=f"/{part}", ContentType=content_type
            )

    def add_default_type(self, extension: str, content_type: str) -> None:
        types = self.edit(_TYPES)
        if all(item.get("Extension", "").lower() != extension for item in types):
            default = f"{{{_PACKAGE}/content-types}}Default"
            types.insert(0, etree.Element(default, Extension=extension, ContentType=content_type))

    def free_name(self, pattern: str) -> str:
        names = (pattern.format(number) for number in count(1))
        return next(name for name in names if name.lower() not in self._spellings)

    def links(self, source: str) -> list[Link]:
        listing = _listing(source)
        return [
            Link(
                item.get("Id", ""),
                item.get("Type", "").rpartition("/")[2],
                self._target(source, item),
            )
            for item in (self.read(listing) if listing in self else ())
            if item.get("TargetMode") != "External"
        ]

    def linked(self, source: str, kind: str) -> str | None:
        return next((link.part for link in self.links(source) if link.kind == kind), None)

    def _target(self, source: str, item: Element) -> str:
        path = posixpath.join(posixpath.dirname(source), unquote(item.get("Target", "")))
        name = posixpath.normpath(path).lstrip("/")
        return self._spellings.get(name.lower(), name)

    def link(self, source: str, kind: str, part: str) -> str:
        """Add a relationship, and return its id."""
        if _listing(source) not in self:
            self.put(_listing(source), f'<Relationships xmlns="{_PACKAGE}/relationships"/>')
        listing = self.edit(_listing(source))
        taken = {item.get("Id") for item in listing}
        new = next(name for number in count(1) if (name := f"rId{number}") not in taken)
        etree.SubElement(
            listing,
            f"{{{_PACKAGE}/relationships}}Relationship",
            Id=new,
            Type=f"{RELATIONS}/{kind}",
            Target=posixpath.relpath(f"/{part}", f"/{posixpath.dirname(source)}"),
        )
        return new

    def unlink(self, source: str, kind: str | None = None) -> None:
        """Drop relationships of one kind or of all, with the parts that only they reached."""
        if _listing(source) not in self:
            return
        before = self._reachable()
        listing = self.edit(_listing(source))
        for item in list(listing):
            if kind is None or item.get("Type", "").endswith(f"/{kind}"):
                listing.remove(item)
        orphans = before - self._reachable()
        for part in (*orphans, *map(_listing, orphans)):
            self._parts.pop(part, None)
            self._trees.pop(part, None)
            self._spellings.pop(part.lower(), None)
        types = self.edit(_TYPES)
        for item in list(types):
            if item.get("PartName", "").lstrip("/") in orphans:
                types.remove(item)

    def _reachable(self) -> set[str]:
        found, waiting = {""}, [""]
        while waiting:
            new = {link.part for link in self.links(waiting.pop())} - found
            found |= new
            waiting += new
        return found

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for part, data in self._parts.items():
                if part in self._trees:
                    data = (
                        DECLARATION + etree.tostring(self._trees[part], encoding="unicode")
                    ).encode()
                archive.writestr(zipfile.ZipInfo(part), data, zipfile.ZIP_DEFLATED)
        return buffer.getvalue()


def _listing(source: str) -> str:
    folder, name = posixpath.split(source)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def sheet_links(package: Package) -> dict[str, Link]:
    """Every tab in order, by its name."""
    links = {link.id: link for link in package.links(package.workbook)}
    return {
        decoded(item.get("name", "")): links.get(
            item.get(f"{{{RELATIONS}}}id", ""), Link("", "", "")
        )
        for item in package.read(package.workbook).iterfind(f"{tag('sheets')}/{tag('sheet')}")
    }
