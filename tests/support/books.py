"""Small workbooks written by other programs, and the command line run on them."""

import json
import shutil
import zipfile

import openpyxl
from openpyxl.workbook.defined_name import DefinedName
from typer.testing import CliRunner

from xlbip.cli.main import app

RELATIONS = {"<=": 1, "=": 2, ">=": 3, "int": 4, "bin": 5, "dif": 6}

# Small enough to check by eye. From Roof alone (5), adding Van gains 4 with one change, and the
# optimum, Van and Shop (12), takes three.
PROJECTS = {
    **{"A1": "Project", "B1": "Do it", "C1": "Value", "D1": "Cost"},
    **{"A2": "Roof", "B2": 1, "C2": 5, "D2": 4},
    **{"A3": "Van", "B3": 0, "C3": 4, "D3": 3},
    **{"A4": "Shop", "C4": 8, "D4": 5},
    **{"A6": "Total value", "B6": "=SUMPRODUCT(B2:B4,C2:C4)"},
    **{"A7": "Spent", "B7": "=SUMPRODUCT(B2:B4,D2:D4)", "C7": 8},
}


def solver_names(sheet, adj, opt, constraints=(), **others):
    """Solver's hidden names. Bare addresses are put on `sheet`; other text is used as it is."""

    def spelled(text):
        parts = str(text).split(",")
        try:
            parts = [openpyxl.utils.absolute_coordinate(part) for part in parts]
        except ValueError:
            return str(text)
        if not all(part.strip("$")[0].isalpha() and part[-1].isdigit() for part in parts):
            return str(text)
        return ",".join(f"{openpyxl.utils.quote_sheetname(sheet)}!{part}" for part in parts)

    names = {"adj": adj, "opt": opt, "typ": 1, "neg": 1, "num": len(constraints)}
    for i, (left, relation, right) in enumerate(constraints, 1):
        names |= {f"lhs{i}": left, f"rel{i}": RELATIONS[relation], f"rhs{i}": right}
    names |= others
    return {f"solver_{key}": spelled(text) for key, text in names.items() if text is not None}


def add_model(book, cells, adj, opt, constraints=(), sheet="Model", **others):
    page = book.create_sheet(sheet)
    for address, value in cells.items():
        page[address] = value
    for name, text in solver_names(sheet, adj, opt, constraints, **others).items():
        page.defined_names[name] = DefinedName(name, attr_text=text, hidden=True)
    return page


def new_book():
    book = openpyxl.Workbook()
    book.remove(book.active)
    return book


def write_model(path, *model, **options):
    """openpyxl saves no results, so these files also test reading without them."""
    book = new_book()
    add_model(book, *model, **options)
    book.save(path)
    return path


PROJECT_MODEL = "B2:B4", "B6", [("B7", "<=", "C7"), ("B2:B4", "bin", '"binary"')]


def write_projects(path, cells=None, **options):
    return write_model(path, PROJECTS | (cells or {}), *PROJECT_MODEL, **options)


def copy_of(source, folder):
    return shutil.copyfile(source, folder / source.name)


def xlbip(*arguments):
    """The JSON that the command prints, with its exit status under "exit"."""
    ran = CliRunner().invoke(app, [*map(str, arguments), "--json"], catch_exceptions=False)
    return json.loads(ran.stdout) | {"exit": ran.exit_code}


def contents(path, sheet, *, results=False):
    """By address, as openpyxl reads it."""
    page = openpyxl.load_workbook(path, data_only=results)[sheet]
    return {c.coordinate: c.value for row in page.iter_rows() for c in row if c.value is not None}


def shown(path, sheet="Main"):
    """All the text of a sheet."""
    return "\n".join(str(value) for value in contents(path, sheet, results=True).values())


def beside(path, label, sheet="Main"):
    """The cell to the right of a label."""
    rows = openpyxl.load_workbook(path, data_only=True)[sheet].iter_rows()
    return next(c.offset(0, 1) for row in rows for c in row if c.value == label)


def edit(path, sheet, **cells):
    book = openpyxl.load_workbook(path)
    for address, value in cells.items():
        book[sheet][address] = value
    book.save(path)


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def patch(path, part, old, new):
    """Change a file's XML directly."""
    held = parts(path)
    assert old.encode() in held[part]
    held[part] = held[part].replace(old.encode(), new.encode())
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in held.items():
            archive.writestr(name, data)
