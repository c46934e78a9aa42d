"""The `xlbip` program."""

import io
import sys
from typing import Annotated

import typer

from xlbip import __version__
from xlbip.actions.report import Report
from xlbip.cli import demo, housekeeping, optimize, solve
from xlbip.cli.output import show
from xlbip.model.errors import XlbipError

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command()(demo.demo)
app.command()(housekeeping.check)
app.command()(housekeeping.initialize)
app.command()(solve.solve)
app.command()(housekeeping.reset)
app.command()(housekeeping.accept)
app.command()(optimize.optimize)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"xlbip {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Find the plan that gains most per change in a workbook's Solver model."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # labels may be in any script
    if "--json" not in sys.argv:
        app()
    try:
        sys.exit(app(standalone_mode=False))
    except Exception as error:
        # A mistyped option must give JSON too. Typer does not export its usage error's class.
        if not hasattr(error, "format_message"):
            raise
        show(Report.of_error(XlbipError("bad_input", error.format_message())), as_json=True)
        sys.exit(2)
