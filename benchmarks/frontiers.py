"""Solves and CPU time of each frontier method on the published instances.

    python -m benchmarks.frontiers RESULTS.csv [--cap SECONDS] [--methods ...] [--instances ...]

Each run adds a row to RESULTS.csv, and rows already there are not run again. `plain` is an
epsilon loop in PuLP on the same CBC. `pyaugmecon` needs --pyaugmecon with a Python that has it.
"""

import argparse
import csv
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import pulp

from benchmarks.frontier_instances import INSTANCES, Instance
from xlbip.methods.frontier.objectives import Objective
from xlbip.methods.frontier.search import Approach, frontier
from xlbip.model.model import Sense
from xlbip.solvers.budget import Budget
from xlbip.solvers.cbc import program
from xlbip.solvers.solver import Solver

METHODS = ("auto", "plain", "augmented", "two-stage", "epsilon", "box", "pyaugmecon")
FIELDS = ("instance", "method", "published", "found", "verdict", "solves", "cpu", "wall", "cap")


class Run(NamedTuple):
    points: list[tuple[float, ...]]
    solves: int
    finished: bool


def ours(instance: Instance, method: str, cap: float) -> Run:
    """The cap is in CPU time, and is an interrupt: a time limit would split the sweeps."""
    deadline = cpu_seconds() + cap
    budget: Budget = Budget(
        progress=lambda _: budget.interrupt() if cpu_seconds() > deadline else None
    )
    sense: Sense = "max" if instance.sense == "max" else "min"
    aims = [Objective(f"z{k}", sense, row) for k, row in enumerate(instance.objectives, 1)]
    found = frontier(instance.model(), aims, Approach(method, workers=1), Solver("cbc", budget))
    return Run([point.objectives for point in found.points], found.solves, found.complete)


def plain(instance: Instance, cap: float) -> Run:
    """Two solves a point and one to finish, as the textbook has it."""
    sign = 1 if instance.sense == "max" else -1
    deadline, solves = cpu_seconds() + cap, 0

    def best(aim: int, floors: dict[int, float]) -> float | None:
        nonlocal solves
        solves += 1
        problem = pulp.LpProblem("plain", pulp.LpMinimize)
        x = [problem.add_variable(f"x{j}", 0, 1, pulp.LpInteger) for j in range(width)]
        gains = [pulp.lpDot((sign * row).tolist(), x) for row in instance.objectives]
        problem.setObjective(-gains[aim])
        for row, limit in zip(instance.rows.tolist(), instance.limits.tolist(), strict=True):
            used = pulp.lpDot(row, x)
            problem += used == limit if instance.relation == "=" else used <= limit
        for k, floor in floors.items():
            problem += gains[k] >= floor
        outcome = problem.solve(pulp.COIN_CMD(path=program(), msg=False, gapRel=0))
        solved = int(getattr(outcome, "status", outcome)) == 1
        return float(round(gains[aim].value())) if solved else None

    width = instance.objectives.shape[1]
    points: list[tuple[float, ...]] = []
    floors: dict[int, float] = {}
    while cpu_seconds() < deadline:
        if (first := best(0, floors)) is None:
            return Run(points, solves, True)
        second = best(1, {0: first})
        assert second is not None
        points.append((sign * first, sign * second))
        floors = {1: second + 1}
    return Run(points, solves, False)


def pyaugmecon(instance: Instance, python: str, cap: float) -> Run:
    """It is given the true nadir and the grid that makes it exact."""
    task = {
        "cbc": program(),
        "cap": cap,
        "profits": instance.objectives.tolist(),
        "rows": instance.rows.tolist(),
        "limits": instance.limits.tolist(),
        "ideal": instance.published.max(0).tolist(),
        "nadir": instance.published.min(0).tolist(),
    }
    script = Path(__file__).resolve().with_name("frontier_pyaugmecon.py")
    with tempfile.TemporaryDirectory() as folder:
        command = [python, str(script), json.dumps(task)]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        points, solves, finished = json.loads(Path(folder, "result.json").read_text())
    return Run([tuple(point) for point in points], solves, finished)


def cpu_seconds() -> float:
    """Of this process and its finished children, so that other load distorts no ratio."""
    return sum(os.times()[:4])


def applies(method: str, name: str, instance: Instance) -> bool:
    if method == "pyaugmecon":
        return name in ("2kp50", "2kp100", "3kp40")
    return method in ("auto", "augmented") or len(instance.objectives) == 2


def measure(name: str, method: str, options: argparse.Namespace) -> list[object]:
    instance = INSTANCES[name]()
    cpu, wall = cpu_seconds(), time.monotonic()
    if method == "pyaugmecon":
        run = pyaugmecon(instance, options.pyaugmecon, options.cap)
    else:
        run = (
            plain(instance, options.cap)
            if method == "plain"
            else ours(instance, method, options.cap)
        )
    cpu, wall = cpu_seconds() - cpu, time.monotonic() - wall
    published = instance.points()
    if run.finished:
        verdict = "exact" if sorted(run.points) == published else "WRONG"
    else:
        verdict = "capped" if set(run.points) <= set(published) else "capped, WRONG"
    counts = len(published), len(run.points), verdict, run.solves
    return [name, method, *counts, f"{cpu:.2f}", f"{wall:.2f}", f"{options.cap:g}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("--cap", type=float, default=900, help="CPU seconds for one run")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--instances", nargs="+", choices=INSTANCES, default=INSTANCES)
    parser.add_argument("--pyaugmecon", metavar="PYTHON")
    options = parser.parse_args()
    methods = [m for m in options.methods if m != "pyaugmecon" or options.pyaugmecon]
    with options.results.open("a+", newline="", buffering=1) as file:
        file.seek(0)
        done = {tuple(row[:2]) for row in csv.reader(file)}
        writer = csv.writer(file)
        writer.writerows([] if done else [FIELDS])
        for name in options.instances:
            for method in methods:
                if (name, method) not in done and applies(method, name, INSTANCES[name]()):
                    writer.writerow(row := measure(name, method, options))
                    print(*row, sep="\t", flush=True)


if __name__ == "__main__":
    main()
