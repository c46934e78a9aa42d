"""The demo command."""

from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import Annotated

from typer import Argument

from xlbip._saved import run_on_file
from xlbip.actions.initialize import initialize
from xlbip.actions.job import Options
from xlbip.actions.report import Report
from xlbip.actions.solve import solve
from xlbip.cli.execute import finish
from xlbip.cli.options import Json
from xlbip.model.errors import XlbipError
from xlbip.solvers.budget import Budget
from xlbip.workbook.files.storage import replace_file

_SLIDER = 8


def demo(
    folder: Annotated[Path, Argument(help="Where to write it.")] = Path("xlbip-demo"),
    json: Json = False,
) -> None:
    """Write an example workbook, solve it and print the changes."""
    finish(partial(_write_and_solve, folder), as_json=json)


def _write_and_solve(folder: Path, budget: Budget) -> Report:
    from xlbip.examples import assignment

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise XlbipError(
            "bad_file", f"The folder {folder} cannot be made ({error.strerror}). Name another."
        ) from None
    names = (f"assignment{f'-{number}' * (number > 1)}.xlsx" for number in count(1))
    book = next(folder / name for name in names if not (folder / name).exists())
    replace_file(book, assignment.build())
    run_on_file(initialize, book, book, Options(), budget)
    report = run_on_file(partial(solve, min_changes=_SLIDER), book, book, Options(), budget)
    return replace(report, sources={**report.sources, "workbook": str(book)})


COMMANDS = [demo]
