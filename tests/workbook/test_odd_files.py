"""Files of other kinds, files past the limits, and workbooks as other programs write them."""

import json
import random
import re
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from lxml import etree
from msoffcrypto.format.ooxml import OOXMLFile
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.worksheet.table import Table

from tests.support.audit import faults
from tests.support.books import contents, parts, patch, write_projects, xlbip
from tests.support.office import cell_of
from xlbip import XlbipError
from xlbip.formulas.values import CellError
from xlbip.workbook.files.cell_xml import stored_form
from xlbip.workbook.files.package import MAIN, RELATIONS
from xlbip.workbook.files.reader import read_snapshot

SHEET, BOOK, TYPES = "xl/worksheets/sheet1.xml", "xl/workbook.xml", "[Content_Types].xml"


def repack(path, held):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in held.items():
            archive.writestr(name, data)


def through_openpyxl(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)


def solve(path, *options):
    return xlbip("solve", path, "--solver", "highs", *options)


def refusal(path):
    before, result = path.read_bytes(), solve(path)
    assert (result["exit"], path.read_bytes()) == (2, before)
    return f"{result['code']}: {result['message']}"


@pytest.mark.parametrize(
    ("name", "kind", "words"),
    [
        ("m.xls", "MS Excel 97", "97-2003 format.*Save As"),
        ("m.ods", "calc8", "OpenDocument.*Save As"),
    ],
)
def test_real_files_of_other_kinds_are_told_how_to_be_saved(projects, office, name, kind, words):
    path = projects.with_name(name)
    with office.open(projects) as document:
        document.storeToURL(path.as_uri(), office._properties(FilterName=kind))
    assert re.match(f"bad_file: {name} .*{words}", refusal(path))


def test_a_workbook_with_a_password_is_told_how_to_lose_it(projects):
    path = projects.with_name("secret.xlsx")
    with projects.open("rb") as plain, path.open("wb") as encrypted:
        OOXMLFile(plain).encrypt("abc", encrypted)
    assert re.match("bad_file: secret.xlsx .*password.*Protect Workbook", refusal(path))


def test_strict_binary_and_cut_off_workbooks_are_told_apart(projects):
    held, whole = parts(projects), projects.read_bytes()
    patch(projects, BOOK, MAIN, "http://purl.oclc.org/ooxml/spreadsheetml/main")
    assert re.search("Strict Open XML.*Save As", refusal(projects))
    repack(projects, held | {"xl/workbook.bin": b"\x83\1\0"})
    patch(projects, "_rels/.rels", "workbook.xml", "workbook.bin")
    assert re.search(r"\(.xlsb\).*Save As", refusal(projects))
    projects.write_bytes(whole[:-100])
    assert "damaged or incomplete" in refusal(projects)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("part", [SHEET, BOOK, "_rels/.rels"])
def test_xml_entities_are_never_expanded(projects, part, encoding):
    held = parts(projects)
    body = re.sub(r"<\?xml.*?\?>", "", held[part].decode())
    held[part] = f'<!-- <a> --><!DOCTYPE a [<!ENTITY e "5">]>{body}'.encode(encoding)
    repack(projects, held)
    assert re.match("bad_file: .*XML entities", refusal(projects))


def padded(held, path):
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number in range(51):
            archive.writestr(f"xl/media/{number}.bin", bytes(10**7))


def with_markup(place, markup):
    def change(held, path):
        repack(path, held | {SHEET: held[SHEET].replace(place, markup() + place)})

    return change


def many_merges():
    areas = (f'<mergeCell ref="A{row}:ALL{row}"/>' for row in range(10, 3000))
    return f"<mergeCells>{''.join(areas)}</mergeCells>".encode()


ARRAY = b'<row r="9"><c r="A9"><f t="array" ref="A9:XFD1048576">1</f></c></row>'
SHARED = b'<row r="9"><c><f t="shared" si="0">%s1</f></c></row>' % (b"A1+" * 2500)
COPIES = b"<row>%s</row>" % (b'<c><f t="shared" si="0"/></c>' * 10_000)
CAPPED = (
    "import resource; resource.setrlimit(resource.RLIMIT_DATA, (600 << 20,) * 2);"
    "resource.setrlimit(resource.RLIMIT_CPU, (15, 15)); from xlbip.cli.main import main; main()"
)


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory as Linux does")
@pytest.mark.parametrize(
    ("change", "words"),
    [
        (padded, "500 MB"),
        (with_markup(b"</sheetData>", lambda: b"<row>%s</row>" % (b"<c/>" * 5_000_001)), "cells"),
        (with_markup(b"</sheetData>", lambda: b"<a/>" * 15_000_001), "elements"),
        (with_markup(b"</sheetData>", lambda: ARRAY), "array formulas"),
        (with_markup(b"</sheetData>", lambda: SHARED + COPIES * 3), "copied formulas"),
        (with_markup(b"<pageMargins", many_merges), "merged ranges"),
    ],
)
def test_past_a_limit_the_answer_takes_little_time_and_memory(projects, change, words, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    change(parts(projects), projects)
    command = [sys.executable, "-c", CAPPED, "solve", projects, "--json"]
    result = json.loads(subprocess.run(command, capture_output=True).stdout)
    assert result["code"] == "too_large"
    assert words in result["message"]


def prefixed(held):
    for name in (SHEET, BOOK, "xl/styles.xml"):
        text = re.sub(rb"<(/?)(\w+[ />])", rb"<\1x:\2", held[name])
        held[name] = text.replace(b'xmlns="', b'xmlns:x="')


def without_addresses(held):
    held[SHEET] = re.sub(rb'<row r="\d+"', b"<row", held[SHEET])
    held[SHEET] = re.sub(rb'<c r="[A-D][1-3]"', b"<c", held[SHEET])


def with_comments(held):
    for name in held.keys() - {"_rels/.rels"}:
        held[name] = re.sub(rb"(<(si|v|xf|Relationship|definedName)\b)", rb"<!--x-->\1", held[name])
    held[SHEET] = held[SHEET].replace(b"<v>5", b"<v><?note?>5")


def in_utf16(held):
    held[SHEET] = etree.tostring(etree.fromstring(held[SHEET]), encoding="utf-16")


def with_leftover_types(held):
    stale = b'<Override PartName="/xl/worksheets/sheet2.xml" ContentType="application/xml"/>'
    held[TYPES] = held[TYPES].replace(b"</Types>", stale + b"</Types>")


def without_views(held):
    held[BOOK] = re.sub(rb"<bookViews>.*</bookViews>", b"", held[BOOK])


@pytest.mark.parametrize(
    "change",
    [prefixed, without_addresses, with_comments, in_utf16, with_leftover_types, without_views],
)
def test_other_programs_xml_is_read_and_written(projects, office, change):
    held, known = parts(projects), faults(projects)
    change(held)
    assert held != parts(projects)
    repack(projects, held)
    for _ in range(2):
        assert solve(projects, "--min-changes", 3)["changed"][2]["label"] == "Shop"
    if change is not without_addresses:  # the audit needs them
        assert not faults(projects) - known
    assert b"workbookView" in parts(projects)[BOOK]
    with office.open(projects) as document:
        assert cell_of(document, "Model!B6").Value == 12


def test_a_merge_of_the_whole_grid_costs_nothing(projects):
    merge = '<mergeCells><mergeCell ref="F9:XFD1048576"/></mergeCells><pageMargins'
    patch(projects, SHEET, "<pageMargins", merge)
    assert solve(projects)["objective"] == 9


def test_a_chart_sheet_notes_and_a_table_survive_a_resave(projects, office):
    def add(book):
        chart = BarChart()
        chart.add_data(Reference(book["Model"], 3, 2, 3, 4))
        book["Model"]["B2"].comment = Comment("Agreed", "Ann")
        book["Model"].add_table(Table(displayName="Projects", ref="A1:D4"))
        book.create_chartsheet("Main", 0).add_chart(chart)

    through_openpyxl(projects, add)
    patch(projects, BOOK, 'localSheetId="0"', 'localSheetId="1"')  # openpyxl skips chart sheets
    known = faults(projects)
    assert solve(projects)["objective"] == 9
    assert not faults(projects) - known
    with office.open(projects) as document:
        office.save(document, resaved := projects.with_name("resaved.xlsx"))
    known = faults(resaved)
    assert solve(resaved, "--min-changes", 3)["objective"] == 12
    assert not faults(resaved) - known
    book = openpyxl.load_workbook(resaved)
    assert book.sheetnames[:3] == ["Main", "Model", "Main 2"]
    assert (book["Model"]["B2"].comment.text, list(book["Model"].tables)) == (
        "Agreed",
        ["Projects"],
    )


def test_a_tables_header_is_never_overwritten(tmp_path):
    book = write_projects(tmp_path / "m.xlsx", {"B4": "0", "B5": 1})
    through_openpyxl(book, lambda b: b["Model"].add_table(Table(displayName="T", ref="B4:B5")))
    assert "Model!B4 is in the header row of the table T" in refusal(book)


def test_the_calculation_chain_goes_with_an_overwritten_formula(tmp_path):
    book = write_projects(tmp_path / "m.xlsx", {"B3": "=0"})
    chain = f'<calcChain xmlns="{MAIN}"><c r="B3" i="1"/></calcChain>'
    repack(book, parts(book) | {"xl/calcChain.xml": chain})
    link = f'<Relationship Id="c" Type="{RELATIONS}/calcChain" Target="calcChain.xml"/></Rel'
    patch(book, "xl/_rels/workbook.xml.rels", "</Rel", link)
    solve(book)
    assert not any(b"calcChain" in data for data in parts(book).values())


def test_protection_stays_and_is_mentioned(projects):
    def protect(book):
        book["Model"].protection.password = "abc"
        book.security = openpyxl.workbook.protection.WorkbookProtection(lockStructure=True)

    through_openpyxl(projects, protect)
    notes = " ".join(solve(projects)["warnings"])
    assert re.search("'Model' is protected.*structure is protected", notes)
    book = openpyxl.load_workbook(projects)
    assert (book["Model"].protection.sheet, book.security.lockStructure) == (True, True)


def test_a_signed_workbook_is_only_copied_and_the_copy_is_unsigned(projects):
    repack(projects, parts(projects) | {"_xmlsignatures/origin.sigs": b""})
    kind = "http://schemas.openxmlformats.org/package/2006/relationships/digital-signature/origin"
    link = f'<Relationship Id="s" Type="{kind}" Target="_xmlsignatures/origin.sigs"/></Rel'
    patch(projects, "_rels/.rels", "</Rel", link)
    assert "digitally signed" in refusal(projects)
    assert (
        "signature" in solve(projects, "-o", copy := projects.with_name("c.xlsx"))["warnings"][-1]
    )
    assert contents(copy, "Model")["B3"] == 1
    assert "_xmlsignatures/origin.sigs" not in parts(copy)


def test_main_keeps_the_name_that_macros_know_it_by(projects):
    solve(projects)
    patch(projects, "xl/worksheets/sheet2.xml", "<sheetPr>", '<sheetPr codeName="Sheet7">')
    solve(projects, "--min-changes", 3)
    assert openpyxl.load_workbook(projects)["Main"].sheet_properties.codeName == "Sheet7"


@pytest.mark.parametrize(
    ("value", "stored"),
    [(float("inf"), "#NUM!"), (CellError("#SPILL!"), "#VALUE!"), ("😀" * 20_000, "😀" * 16_383)],
    ids=["endless", "new error", "long"],
)
def test_no_cell_holds_what_the_format_forbids(value, stored):
    assert stored_form(value, computed=True)[1] == stored


def test_damaged_xml_ends_in_a_snapshot_or_in_our_own_error(projects):
    held, rng, outcomes = parts(projects), random.Random(3), set()
    values = [b"", b"-1", b"0", b"A0", b"ZZZZ9", b"A1:", b"1e999", b"9" * 30, b"s", b"d", b"../.."]
    for _ in range(200):
        name = rng.choice([SHEET, SHEET, BOOK, "xl/_rels/workbook.xml.rels", "_rels/.rels"])
        data = held[name]
        spot = rng.choice(list(re.finditer(rb'(?<==")[^"]*|(?<=>)[^<]+', data)))
        changed = data[: spot.start()] + rng.choice(values) + data[spot.end() :]
        repack(projects, held | {name: changed})
        try:
            outcomes.add(type(read_snapshot(projects)).__name__)
        except XlbipError as error:
            outcomes.add(error.code)
    assert outcomes == {"Snapshot", "bad_file"}
