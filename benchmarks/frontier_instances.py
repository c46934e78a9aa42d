"""The published multi-objective instances in ../shared/frontiers, and their frontiers."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from xlbip import Model
from xlbip.model.rows import Floats

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "frontiers"


class Instance(NamedTuple):
    """Binary variables; every objective has the same sense, and every row the same relation."""

    sense: str
    objectives: Floats
    rows: Floats
    relation: str
    limits: Floats
    published: Floats

    def model(self) -> Model:
        return Model.from_arrays(self.objectives[0], self.rows, self.relation, self.limits)

    def aims(self) -> list[tuple[str, Floats]]:
        return [(self.sense, row) for row in self.objectives]

    def points(self) -> list[tuple[float, ...]]:
        return sorted(map(tuple, self.published.tolist()))


def _numbers(path: str) -> Floats:
    text = re.sub(r"#.*", "", (FOLDER / path).read_text(encoding="latin-1"))
    return np.array(re.findall(r"-?[\d.]+", text), float)


def _knapsack(name: str) -> Instance:
    data = _numbers(f"voptlib_ukp/{name}.dat")
    table = data[3:-1].reshape(3, -1)
    published = _numbers(f"voptlib_ukp/{name}.min").reshape(-1, 2)
    return Instance("max", table[:2], table[2:], "<=", data[-1:], published)


def _partitioning(name: str) -> Instance:
    data = iter(_numbers(f"voptlib_spa/bio{name}.txt").astype(int).tolist())
    height, width = next(data), next(data)
    costs, rows = np.zeros((2, width)), np.zeros((height, width))
    for column in range(width):
        costs[:, column] = next(data), next(data)
        rows[[next(data) - 1 for _ in range(next(data))], column] = 1
    published = _numbers(f"voptlib_spa/Y_N_{name}.txt")[2:].reshape(-1, 2)
    return Instance("min", costs, rows, "=", np.ones(height), published)


def _multiple_knapsack(name: str) -> Instance:
    rows, limits, profits, published = (
        np.loadtxt(FOLDER / "pyaugmecon" / name / f"{part}.csv", delimiter=",", skiprows=1)[:, 1:]
        for part in ("a", "b", "c", "pareto_sols")
    )
    return Instance("max", profits, rows, "<=", limits.ravel(), published)


def _three_objectives(kind: str, size: int) -> Instance:
    name = f"{kind}_p-3_n-{size}_ins-1"
    data = _numbers(f"kirlik/{name}.dat")[2:]
    published = _numbers(f"kirlik/EffSet_{name}.txt").reshape(-1, 3)
    if kind == "KP":
        table = data[1:].reshape(4, size)
        return Instance("max", table[:3], table[3:], "<=", data[:1], -published)
    one, each = np.ones(size), np.eye(size)
    rows = np.vstack([np.kron(each, one), np.kron(one, each)]).astype(float)
    return Instance("min", data.reshape(3, -1), rows, "=", np.ones(2 * size), published)


INSTANCES: dict[str, Callable[[], Instance]] = {
    **{name: partial(_partitioning, name) for name in ("didactic", "sppnw41")},
    **{
        name: partial(_knapsack, name) for name in ("2KP50-92", "2KP50-11", "2KP50-50", "2KP100-50")
    },
    **{name: partial(_multiple_knapsack, name) for name in ("2kp50", "2kp100", "3kp40")},
    **{f"KP-{size}": partial(_three_objectives, "KP", size) for size in (10, 20, 30)},
    **{f"AP-{size}": partial(_three_objectives, "AP", size) for size in (5, 10)},
}
