"""A frontier's points as a table for the terminal, and as a CSV file."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from xlbip.methods.frontier.objectives import Frontier
from xlbip.model.errors import XlbipError
from xlbip.model.model import Model
from xlbip.model.wording import figure
from xlbip.workbook.files.storage import check_writable, replace_file


def table(result: Frontier, names: Sequence[str]) -> tuple[str, ...]:
    rows = [("Point", *names)] + [
        (str(number), *map(figure, point.objectives))
        for number, point in enumerate(result.points, 1)
    ]
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    return tuple("".join(map(str.rjust, row, widths)) for row in rows if result.points)


def check_csv_path(path: Path) -> None:
    if path.suffix.lower() != ".csv":  # a slip must not replace a workbook
        raise XlbipError("bad_input", f"{path.name} is no name for a CSV file. End it in .csv.")
    check_writable(path)


def save_csv(result: Frontier, names: Sequence[str], model: Model, path: Path) -> None:
    text = io.StringIO()
    writer = csv.writer(text)
    # A spreadsheet would run a heading that starts like a formula.
    titles = ("Point", *names, *map(str, model.names))
    writer.writerow(
        "'" * title.lstrip().startswith(("=", "+", "-", "@")) + title for title in titles
    )
    for number, point in enumerate(result.points, 1):
        writer.writerow(f"{value:.15g}" for value in (number, *point.objectives, *point.plan))
    replace_file(path, text.getvalue().encode("utf-8-sig"))
