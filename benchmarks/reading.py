"""How fast models are read, and how that grows with their size. Needs Linux and LibreOffice.

python -m benchmarks.reading
"""

import os
import random
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

from openpyxl import Workbook
from openpyxl.workbook.defined_name import DefinedName

import xlbip
from xlbip.formulas.addresses import column_letters, parse_area

REPEATS = 5
SAMPLED_CELLS = 200
Row = Sequence[float | str | None]


class Cost(NamedTuple):
    seconds: float
    #: What reading adds to the process at its peak, and the whole peak, in MB.
    added: float
    peak: float


def save(path: Path, rows: Sequence[Row], adj: str, opt: str, limits: dict[str, int]) -> Path:
    """Binary decision cells, and ranges that may not exceed a number."""

    def reference(text: str) -> str:
        area = parse_area(text, "Model")
        assert area
        return area.reference

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = "Model"
    for row in rows:
        sheet.append(list(row))
    names = {"adj": reference(adj), "opt": reference(opt), "typ": "1", "num": str(len(limits) + 1)}
    names |= {"lhs1": reference(adj), "rel1": "5", "rhs1": '"binary"'}
    for n, (left, right) in enumerate(limits.items(), 2):
        names |= {f"lhs{n}": reference(left), f"rel{n}": "1", f"rhs{n}": str(right)}
    for key, text in names.items():
        sheet.defined_names[f"solver_{key}"] = DefinedName(f"solver_{key}", attr_text=text)
    book.save(path)
    return path


def assignment(path: Path, cells: int) -> Path:
    """100 decision cells a row, their values to the right, and a total for each row and column."""
    rng, height = random.Random(cells), cells // 100
    rows: list[Row] = [
        [*[0] * 100, f"=SUM(A{i}:CV{i})", *(rng.randint(1, 99) for _ in range(100))]
        for i in range(1, height + 1)
    ]
    totals = [f"=SUM({c}1:{c}{height})" for c in map(column_letters, range(1, 101))]
    rows.append([*totals, f"=SUMPRODUCT(A1:CV{height},CX1:GS{height})"])
    limits = {f"CW1:CW{height}": 1, f"A{height + 1}:CV{height + 1}": 10}
    return save(path, rows, f"A1:CV{height}", f"CW{height + 1}", limits)


def running_totals(path: Path, length: int, formula: str, *, each: bool) -> Path:
    rng, last = random.Random(length), length + 1
    rows: list[Row] = [[None, None, 0, f"=SUMPRODUCT(A2:A{last},B2:B{last})"]]
    for i in range(2, last + 1):
        rows.append([0, rng.randint(1, 99), formula.format(row=i, above=i - 1)])
    return save(path, rows, f"A2:A{last}", "D1", {f"C{2 if each else last}:C{last}": length // 2})


def _megabytes(field: str) -> float:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


def _read(path: Path, warm_up: Path) -> Cost:
    xlbip.read(warm_up)
    before, began = _megabytes("VmRSS"), time.process_time()
    xlbip.read(path)
    return Cost(time.process_time() - began, _megabytes("VmHWM") - before, _megabytes("VmHWM"))


def costs_of(*paths: Path) -> list[Cost]:
    """Medians. Files take turns, so that a busy spell slows all; each run is a new process."""
    warm_up = running_totals(paths[0].with_name("warm.xlsx"), 2, "=SUM(A{row})", each=True)
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        runs = [pool.submit(_read, path, warm_up).result() for path in paths * REPEATS]
    by_file = (runs[i :: len(paths)] for i in range(len(paths)))
    return [Cost(*map(median, zip(*own, strict=True))) for own in by_file]


def _cpu_of_descendants(process: int) -> float:
    seconds = 0.0
    for listing in Path(f"/proc/{process}/task").glob("*/children"):
        for child in map(int, listing.read_text().split()):
            fields = Path(f"/proc/{child}/stat").read_text().rpartition(")")[2].split()
            seconds += (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
            seconds += _cpu_of_descendants(child)
    return seconds


def recalculation_per_cell(path: Path) -> float:
    """OpenSolver's way: put 1 in a cell, recalculate what follows, read the model's cells."""
    office = import_module("tests.support.office").Office(path.parent / "profile")
    try:
        with office.open(path) as document:
            sheet, rng = document.Sheets.getByName("Model"), random.Random(0)
            watched = [sheet.getCellRangeByName(text) for text in ("CW1:CW100", "A101:CW101")]
            began = time.process_time() + _cpu_of_descendants(os.getpid())
            for _ in range(SAMPLED_CELLS):
                cell = sheet.getCellByPosition(rng.randrange(100), rng.randrange(100))
                cell.Value = 1
                document.calculate()
                results = [block.getDataArray() for block in watched]
                assert results[1][0][-1] > 0
                cell.Value = 0
            return (time.process_time() + _cpu_of_descendants(os.getpid()) - began) / SAMPLED_CELLS
    finally:
        office.quit()


def main() -> None:
    chain, prefix = "=C{above}+A{row}", "=SUM($A$2:A{row})"
    kinds: dict[str, tuple[Callable[[Path, int], Path], int]] = {
        "decision cells": (assignment, 100_000),
        "chained totals, last limited": (
            partial(running_totals, formula=chain, each=False),
            10_000,
        ),
        "chained totals, each limited": (partial(running_totals, formula=chain, each=True), 10_000),
        "SUM totals, each limited": (partial(running_totals, formula=prefix, each=True), 10_000),
    }
    with TemporaryDirectory() as folder:
        path = Path(folder) / "model.xlsx"
        ours = costs_of(assignment(path, 10_000))[0].seconds
        theirs = recalculation_per_cell(path) * 10_000
        print(
            f"10,000 decision cells: {ours:.2f} s against {theirs:.0f} s by recalculation, "
            f"{theirs / ours:.0f} times faster (target 50)"
        )
        print("Against a tenth of the size (targets: 12 times, under 1,000 MB)")
        for name, (write, size) in kinds.items():
            small, large = costs_of(
                write(path.with_name("tenth.xlsx"), size // 10), write(path, size)
            )
            print(
                f"{size:,} {name}: {large.seconds:.2f} s ({large.seconds / small.seconds:.1f} "
                f"times), {large.added:.0f} MB ({large.added / small.added:.1f} times), "
                f"{large.peak:.0f} MB for the whole process",
                flush=True,
            )


if __name__ == "__main__":
    main()
