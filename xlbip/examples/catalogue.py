"""Find the examples, and finish each with saved results and a Main sheet."""

import pkgutil
from importlib import import_module
from itertools import count
from pathlib import Path

from xlbip import examples
from xlbip.actions.job import Job, Options
from xlbip.actions.report import Report
from xlbip.actions.running import run
from xlbip.formulas.addresses import Cell
from xlbip.model.errors import XlbipError
from xlbip.model.results import Result
from xlbip.solvers.budget import Budget
from xlbip.workbook.edits import Formula
from xlbip.workbook.files.package import Package
from xlbip.workbook.files.reader import snapshot_of
from xlbip.workbook.files.storage import replace_file
from xlbip.workbook.files.writer import apply_edits


def names() -> list[str]:
    found = (module.name for module in pkgutil.iter_modules(examples.__path__))
    modules = (name for name in found if not name.startswith("_"))
    return [n for n in modules if hasattr(import_module(f"{examples.__name__}.{n}"), "build")]


def workbook(name: str) -> bytes:
    package = Package(import_module(f"{examples.__name__}.{name}").build(), name)
    snapshot = snapshot_of(package, None)
    _, edits = run(_welcome, snapshot, Options(), Budget())
    # The writer saves a result for each formula that it is given.
    for sheet in snapshot.sheets.values():
        edits.cells |= {Cell(sheet.name, *at): Formula(f) for at, f in sheet.formulas.items()}
    apply_edits(package, snapshot, edits)
    return package.to_bytes()


def _welcome(job: Job) -> Report:
    return Report(Result(status="ok"), f"Look over the sheet '{job.sheet}', then press Initialize.")


def write_new(name: str, folder: Path) -> Path:
    """Under a name that is free, so that no earlier copy is lost."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise XlbipError(
            "bad_file", f"The folder {folder} cannot be made ({error.strerror}). Name another."
        ) from None
    paths = (folder / f"{name}{f'-{number}' * (number > 1)}.xlsx" for number in count(1))
    path = next(path for path in paths if not path.exists())
    replace_file(path, workbook(name))
    return path
