"""The demo command."""

from dataclasses import replace
from functools import partial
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
from xlbip.model.results import Result
from xlbip.solvers.budget import Budget

_SLIDER = 8


def demo(
    folder: Annotated[Path, Argument(help="Where to write it.")] = Path("xlbip-demo"),
    json: Json = False,
) -> None:
    """Write an example workbook, solve it and print the changes."""
    finish(partial(_write_and_solve, folder), as_json=json)


def _write_and_solve(folder: Path, budget: Budget) -> Report:
    from xlbip.examples.catalogue import write_new

    book = write_new("assignment", folder)
    run_on_file(initialize, book, book, Options(), budget)
    report = run_on_file(partial(solve, min_changes=_SLIDER), book, book, Options(), budget)
    return replace(report, sources={**report.sources, "workbook": str(book)})


def templates(
    folder: Annotated[Path, Argument(help="Where to write them.")] = Path("xlbip-templates"),
    json: Json = False,
) -> None:
    """Write the blank template and the worked examples."""

    def write(_: Budget) -> Report:
        from xlbip.examples.catalogue import names, write_new

        written = ", ".join(write_new(name, folder).name for name in names())
        return Report(Result(status="ok"), f"Wrote {written} in {folder}.")

    finish(write, as_json=json)


COMMANDS = [demo, templates]
