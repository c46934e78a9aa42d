"""Solve and the trade-off against the thesis's loop, then start-up and reading.

Needs the reference data in ../shared. Name parts to run only those.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import xlbip
from benchmarks.thesis_loop import solve_position

T = TypeVar("T")
SHARED = Path(__file__).resolve().parents[2] / "shared"
SOLVERS = ("cbc", "highs")
_SAMPLED_PROBLEMS = 2
_SAMPLES = 6
# A baseline position that takes longer is stopped and counted as this, in its own favour.
_MOST_SECONDS = 60.0


class Cost(NamedTuple):
    """In seconds. `cpu` includes child processes, and gives no credit for using more cores."""

    wall: float
    cpu: float


class Case(NamedTuple):
    name: str
    model: xlbip.Model
    current: list[int]
    #: The reference: the best gain with exactly so many changes.
    gains: dict[int, int]

    @property
    def slider_max(self) -> int:
        return min(self.gains, key=lambda count: (-self.gains[count], count))

    def position(self, least: int) -> tuple[int, float]:
        """The changes and the ratio of the right answer."""
        counts = [count for count in self.gains if count >= least]
        best = min(counts, key=lambda count: (-Fraction(self.gains[count], count), count))
        return best, round(self.gains[best] / best, 9)


def cases(*folders: str) -> Iterator[Case]:
    for folder in folders:
        for answer in map(json.loads, (SHARED / folder / "answers.jsonl").read_text().splitlines()):
            model, table = xlbip.read(SHARED / folder / answer["file"]), answer["best_by_changes"]
            gains = {int(k): round(model.sign * (v - table["0"])) for k, v in table.items()}
            yield Case(Path(answer["file"]).stem, model, answer["current"], gains)


def measured(work: Callable[[], T]) -> tuple[T, Cost]:
    def now() -> Cost:
        return Cost(time.perf_counter(), time.process_time() + sum(os.times()[2:4]))

    before, result, after = now(), work(), now()
    return result, Cost(after.wall - before.wall, after.cpu - before.cpu)


def require(holds: bool, what: str) -> None:
    if not holds:
        sys.exit(f"WRONG: {what}")


def baseline_cost(case: Case, least: int, solver: str) -> Cost:
    ratio, cost = measured(
        partial(solve_position, case.model, case.current, least, solver, _MOST_SECONDS)
    )
    right = round(ratio or 0, 9) == case.position(least)[1]
    require(right or cost.wall > _MOST_SECONDS, f"baseline, {case.name} at {least}")
    return cost


def compared(title: str, rows: Iterator[tuple[str, Cost, Cost]]) -> None:
    print(f"\n{title}\n{'':18}{'baseline s':>11}{'xlbip s':>9}{'wall':>7}{'cpu':>7}", flush=True)
    ratios = []
    for name, theirs, ours in rows:
        ratios.append((theirs.wall / ours.wall, theirs.cpu / ours.cpu))
        times = f"{theirs.wall:11.2f}{ours.wall:9.2f}"
        print(f"{name:18}{times}{ratios[-1][0]:7.1f}{ratios[-1][1]:7.1f}", flush=True)
    wall, cpu = map(statistics.geometric_mean, zip(*ratios, strict=True))
    print(f"{'geometric mean':38}{wall:7.1f}{cpu:7.1f}", flush=True)


def exactness() -> None:
    for solver in SOLVERS:
        positions = points = 0
        for case in cases("thesis", "bench"):
            result = xlbip.tradeoff(case.model, case.current, solver=solver)
            wanted = [case.position(least) for least in range(1, case.slider_max + 1)]
            found = [(row.changes, round(row.ratio, 9)) for row in result.slider]
            require(result.status == "optimal" and found == wanted, f"{case.name}, {solver}")
            gains, start = case.gains, result.frontier[0].objective
            steps = [k for k in gains if all(gains[j] < gains[k] for j in gains if j < k)]
            curve = [(point.changes, abs(point.objective - start)) for point in result.frontier]
            require(curve == [(k, gains[k]) for k in steps], f"frontier of {case.name}, {solver}")
            positions, points = positions + len(found), points + len(curve)
        print(f"{solver}: all {positions} positions and {points} points are right", flush=True)


def one_solve() -> None:
    def rows(solver: str) -> Iterator[tuple[str, Cost, Cost]]:
        for case in cases("bench"):
            for least in (1, case.slider_max // 2):
                work = partial(xlbip.improve, case.model, case.current, least, solver=solver)
                result, cost = measured(work)
                found = result.changes, round(result.ratio or 0, 9)
                require(found == case.position(least), f"{case.name} at {least}, {solver}")
                yield f"{case.name} at {least}", baseline_cost(case, least, solver), cost

    for solver in SOLVERS:
        xlbip.optimize(xlbip.Model.from_arrays([1, 1], [1, 1], "<=", 1), solver=solver)  # imports
        compared(f"One Solve on {solver}", rows(solver))


def whole_slider() -> None:
    problems = list(cases("bench"))
    costs: dict[str, dict[int, Cost]] = {case.name: {} for case in problems}

    def baseline_total(case: Case, positions: Iterable[int]) -> Cost:
        known = costs[case.name]
        known |= {at: baseline_cost(case, at, "cbc") for at in positions if at not in known}
        parts = zip(*known.values(), strict=True)
        return Cost(*(case.slider_max * statistics.mean(part) for part in parts))

    def sampled(case: Case) -> float:
        # Evenly spread, odd and even in turn: odd minimums are the harder ones.
        middles = ((2 * i + 1) * case.slider_max // (2 * _SAMPLES) for i in range(_SAMPLES))
        return baseline_total(case, [at // 2 * 2 + 1 - i % 2 for i, at in enumerate(middles)]).cpu

    slowest = [case.name for case in sorted(problems, key=sampled)[-_SAMPLED_PROBLEMS:]]

    def rows() -> Iterator[tuple[str, Cost, Cost]]:
        for case in problems:
            whole = case.name not in slowest
            theirs = baseline_total(case, range(1, case.slider_max + 1) if whole else ())
            ours = measured(partial(xlbip.tradeoff, case.model, case.current, only="slider"))[1]
            yield case.name + " (sampled)" * (not whole), theirs, ours

    compared("The whole slider on cbc", rows())


def start_up() -> None:
    def run(*arguments: Any) -> Cost:
        command = [sys.executable, *map(str, arguments)]
        return measured(partial(subprocess.run, command, check=True, capture_output=True))[1]

    imports, solves = [], []
    for _ in range(9):
        with tempfile.TemporaryDirectory() as folder:
            for source in (SHARED / "thesis").iterdir():
                shutil.copyfile(source, Path(folder, source.name))
            imports.append(run("-c", "import numpy, openpyxl, pulp"))
            solves.append(run("-m", "xlbip", "solve", Path(folder, "gap1.xlsx")))
    floor, ours = (statistics.median(cost.wall for cost in runs) for runs in (imports, solves))
    print(f"\nxlbip solve: {ours:.2f} s, {ours / floor:.1f} times the imports' {floor:.2f} s")


def reading() -> None:
    subprocess.run([sys.executable, "-m", "benchmarks.reading"], check=True)


def main() -> None:
    parts = {
        part.__name__: part for part in (one_solve, whole_slider, exactness, start_up, reading)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    for name in parser.parse_args().parts or parts:
        parts[name]()


if __name__ == "__main__":
    main()
