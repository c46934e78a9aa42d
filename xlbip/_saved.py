"""Run an action on a saved workbook."""

from pathlib import Path

from xlbip.actions.job import Options
from xlbip.actions.report import Failure, Report
from xlbip.actions.running import Action, run
from xlbip.model.errors import XlbipError
from xlbip.solvers.budget import Budget
from xlbip.workbook.files.package import Package
from xlbip.workbook.files.reader import read_bytes, snapshot_of
from xlbip.workbook.files.storage import check_writable, replace_file
from xlbip.workbook.files.writer import apply_edits


def run_on_file(
    action: Action, book: Path, target: Path | None, options: Options, budget: Budget
) -> Report:
    """Write the edited workbook to `target`, which may be `book`; None writes nothing."""
    data = read_bytes(book)
    package = Package(data, book.name)
    if target is not None:
        if target.suffix.lower() != book.suffix.lower():
            raise XlbipError(
                "bad_input",
                f"Excel could not open a copy called {target.name}. End its name in {book.suffix}.",
            )
        check_writable(target)
    snapshot = snapshot_of(package, book.absolute().parent)
    report, edits = run(action, snapshot, options, budget)
    if target is None or not edits:
        return report
    budget.report(f"Writing {target.name}")
    apply_edits(package, snapshot, edits)
    try:
        in_place = target.exists() and target.samefile(book)
        replace_file(target, package.to_bytes(), data if in_place else None)
    except XlbipError:
        if not isinstance(report.result, Failure):  # the first failure is the one to tell
            raise
    return report
