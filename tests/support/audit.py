"""Faults that would make Excel offer to repair a file."""

import posixpath
from collections import Counter

from lxml import etree
from openpyxl.utils.cell import coordinate_to_tuple
from openxml_audit import OpenXmlValidator, ValidationSeverity

from tests.support.books import parts


def faults(path):
    """The schema check's errors, and those it misses. Subtract the original's to get new ones."""
    reported = OpenXmlValidator().validate(path).errors
    found = [item.description for item in reported if item.severity == ValidationSeverity.ERROR]
    held = parts(path)
    trees = {n: etree.fromstring(d) for n, d in held.items() if n.endswith((".xml", ".rels"))}
    formats = len(trees["xl/styles.xml"].find("{*}cellXfs"))
    for name, tree in trees.items():
        if name.endswith(".rels"):
            found += _missing_targets(name, tree, held)
        elif tree.find("{*}sheetData") is not None:
            found += _cell_faults(name, tree, formats)
    for item in trees["[Content_Types].xml"].iterfind("{*}Override"):
        if item.get("PartName")[1:] not in held:
            found.append(f"type of a missing part {item.get('PartName')}")
    book = trees["xl/workbook.xml"]
    names = [(n.get("localSheetId"), n.get("name").lower()) for n in book.iter("{*}definedName")]
    names += [tab.get("name").lower() for tab in book.iter("{*}sheet")]
    names += [item.get("PartName") for item in trees["[Content_Types].xml"].iter("{*}Override")]
    found += [f"duplicate {name}" for name, count in Counter(names).items() if count > 1]
    return Counter(found)


def _missing_targets(name, tree, held):
    folder = posixpath.dirname(posixpath.dirname(name))
    for link in tree:
        target = posixpath.normpath(posixpath.join(folder, link.get("Target"))).lstrip("/")
        if link.get("TargetMode") != "External" and target not in held:
            yield f"{name} points at missing {target}"


def _cell_faults(name, tree, formats):
    rows = [int(row.get("r")) for row in tree.iterfind("{*}sheetData/{*}row")]
    cells = list(tree.iterfind("{*}sheetData/{*}row/{*}c"))
    places = [coordinate_to_tuple(cell.get("r")) for cell in cells]
    if rows != sorted(set(rows)) or places != sorted(set(places)):
        yield f"{name} has rows or cells out of order"
    for cell in cells:
        if int(cell.get("s", 0)) >= formats:
            yield f"{name} {cell.get('r')} has no such format"
        if cell.get("t", "n") == "n" and (cell.findtext("{*}v") or "").lower() in ("nan", "inf"):
            yield f"{name} {cell.get('r')} is not a number"
