"""OR-Library's assignment and knapsack problems, with their published optima."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from xlbip import Model
from xlbip.model.rows import Floats

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "orlib"


class Instance(NamedTuple):
    name: str
    model: Model
    optimum: float


class _Numbers:
    def __init__(self, name: str) -> None:
        self._numbers = iter((FOLDER / f"{name}.txt").read_text(encoding="ascii").split())

    def count(self) -> int:
        return int(next(self._numbers))

    def array(self, *shape: int) -> Floats:
        return np.fromiter(self._numbers, np.float64, int(np.prod(shape))).reshape(shape)


def _published(name: str, problem: int) -> float:
    with (FOLDER / "OPTIMA.tsv").open(encoding="utf-8", newline="") as file:
        lines = {(r["file"], r["problem"]): r for r in csv.DictReader(file, delimiter="\t")}
    return float(lines[f"{name}.txt", str(problem)]["published"])


def assignments(name: str) -> Iterator[Instance]:
    """`gap1` to `gap12`. The variables run agent by agent."""
    numbers = _Numbers(name)
    for problem in range(1, numbers.count() + 1):
        agents, jobs = numbers.count(), numbers.count()
        values, uses = numbers.array(2, agents, jobs)
        loads = np.kron(np.eye(agents), np.ones(jobs)) * uses.ravel()
        model = Model.from_arrays(
            values,
            np.vstack([loads, np.tile(np.eye(jobs), agents)]),
            ["<="] * agents + ["="] * jobs,
            np.concatenate([numbers.array(agents), np.ones(jobs)]),
        )
        yield Instance(f"{name}-{problem}", model, _published(name, problem))


def knapsacks(name: str) -> Iterator[Instance]:
    """`mknap1`."""
    numbers = _Numbers(name)
    for problem in range(1, numbers.count() + 1):
        items, limits = numbers.count(), numbers.count()
        optimum, profits = float(numbers.array(1)[0]), numbers.array(items)
        weights = numbers.array(limits, items)
        model = Model.from_arrays(profits, weights, "<=", numbers.array(limits))
        yield Instance(f"{name}-{problem}", model, optimum)
