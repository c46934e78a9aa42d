"""What it costs to read a workbook and write a plan to it, by the number of decision cells.

    python -m benchmarks.writing

Times are CPU seconds. The yardstick is openpyxl loading and saving the same workbook.
"""

import tempfile
import time
from pathlib import Path

import openpyxl
from openpyxl.workbook.defined_name import DefinedName

from xlbip._saved import run_on_file
from xlbip.actions.job import Job, Options
from xlbip.actions.report import Report
from xlbip.model.results import Result
from xlbip.solvers.budget import Budget


def write_book(path: Path, rows: int) -> None:
    """100 cells a row, of which one is chosen."""
    book = openpyxl.Workbook()
    sheet = book.worksheets[0]
    for row in range(1, rows + 1):
        sheet.append([1, *[0] * 99, f"=SUM(A{row}:CV{row})"])
    sheet["CY1"] = f"=SUM(B1:B{rows})"
    cells = f"Sheet!$A$1:$CV${rows}"
    names = {"adj": cells, "opt": "Sheet!$CY$1", "lhs1": cells, "rel1": "5"}
    names |= {"lhs2": f"Sheet!$CW$1:$CW${rows}", "rel2": "2", "rhs2": "1"}
    for key, text in names.items():
        sheet.defined_names[f"solver_{key}"] = DefinedName(f"solver_{key}", attr_text=text)
    book.save(path)


def flip_every_cell(job: Job) -> Report:
    job.prepare()
    job.put_plan((1 - job.model.start).tolist())
    return Report(Result(status="ok"), "Flipped.")


def main() -> None:
    print("cells  openpyxl  first run  later run")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "book.xlsx")
        for rows in (100, 1000):
            write_book(path, rows)
            marks = [time.process_time()]
            openpyxl.load_workbook(path).save(Path(folder, "copy.xlsx"))
            marks.append(time.process_time())
            for _ in range(2):
                report = run_on_file(flip_every_cell, path, path, Options(), Budget())
                assert report.result.status == "ok", report.headline
                marks.append(time.process_time())
            print(100 * rows, *(f"{marks[i + 1] - marks[i]:9.2f}" for i in range(3)))


if __name__ == "__main__":
    main()
