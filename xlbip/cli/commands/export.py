"""The export command."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from xlbip._saved import run_on_file
from xlbip.actions.job import Job, Options
from xlbip.actions.report import Report
from xlbip.cli.execute import finish
from xlbip.cli.options import Book, DryRun, Json, SheetName
from xlbip.model.errors import XlbipError
from xlbip.model.results import Result
from xlbip.model.wording import counted
from xlbip.workbook.files.storage import check_writable, replace_file
from xlbip.workbook.model_files import is_model_file


def export(
    book: Book,
    file: Annotated[Path, Argument(help="Ends in .lp or .mps.", show_default=False)],
    sheet: SheetName = None,
    dry_run: DryRun = False,
    json: Json = False,
) -> None:
    """Write the model as an LP or MPS file."""
    from xlbip.workbook.model_files.writing import as_lp, as_mps

    def action(job: Job) -> Report:
        if not is_model_file(file):
            raise XlbipError("bad_input", f"End the name {file.name} in .lp or .mps.")
        check_writable(file)
        if file.exists() and file.samefile(book):
            raise XlbipError("bad_input", f"{file.name} is the model itself. Name another file.")
        model = job.model
        text = as_lp(model) if file.suffix.lower() == ".lp" else as_mps(model)
        if not dry_run:
            replace_file(file, text.encode())
        helpers = model.width - model.variables
        extra = f", {counted(helpers, 'helper variable')}" if helpers else ""
        return Report(
            Result(status="ok"),
            f"{file} {'would hold' if dry_run else 'now holds'} the model: "
            f"{counted(model.variables, 'decision variable')}{extra} and "
            f"{counted(len(model.rows), 'constraint')}.",
        )

    options = Options(sheet=sheet)
    finish(lambda budget: run_on_file(action, book, None, options, budget), as_json=json)


COMMANDS = [export]
