"""The guided search against known optima and CBC, and how a pass of Improve grows.

Needs the reference data in ../shared. Times are CPU seconds, child processes included.
Name parts to run only those: mknap1, gap1 to gap12, integer, scaling.
"""

import os
import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

import xlbip
from benchmarks.orlib import Instance, assignments, knapsacks
from xlbip._api.exploring import explore
from xlbip.methods.guided.automatic import descend, search_starts
from xlbip.methods.guided.improve import improve_pass
from xlbip.methods.guided.position import Position
from xlbip.methods.guided.terrain import Terrain
from xlbip.model.feasibility import is_feasible
from xlbip.model.model import Model, Name
from xlbip.model.rows import Floats, Rows
from xlbip.solvers.budget import Budget
from xlbip.solvers.relaxation import relax

PARTS = ("scaling", "mknap1", "integer", *(f"gap{number}" for number in range(1, 13)))


def paper_alone(model: Model, start: Floats) -> Floats:
    position = Position(Terrain(model, swaps=False), start, Budget())
    descend(position, lambda *_: None)
    return position.plan


def without_polish(model: Model, start: Floats) -> Floats:
    position = Position(Terrain(model), start, Budget())
    search_starts(position, relax(model, position.budget), lambda *_: None)
    return position.plan


def auto(model: Model, start: Floats) -> Floats:
    return np.array(explore(model, start).plan or start, float)


def cbc(model: Model, start: Floats) -> Floats:
    return np.array(xlbip.optimize(model).plan or start, float)


def general_integers() -> Iterator[Instance]:
    """Both senses, mixed signs and relations, an equality in every third. Optima by HiGHS."""
    for seed in range(18):
        random = np.random.default_rng(seed)
        width, height = int(random.integers(10, 41)), int(random.integers(4, 13))
        matrix = random.integers(-4, 20, (height, width)) * (random.random((height, width)) < 0.6)
        signs = np.where(np.arange(height) % 3 == 2, -1, 1) * (1 if seed % 2 else -1)
        signs[0] *= seed % 3 != 0
        limits = matrix @ random.integers(0, 8, width) + signs * random.integers(0, 20, height)
        model = Model.from_arrays(
            random.integers(1, 50, width),
            matrix,
            [("=", "<=", ">=")[sign] for sign in signs],
            limits,
            sense="max" if seed % 2 else "min",
            kinds="integer",
            upper=20,
        )
        optimum = xlbip.optimize(model, solver="highs").objective
        assert optimum is not None
        yield Instance(f"integer-{seed}", model, optimum)


def cpu_seconds() -> float:
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def quality(parts: list[str]) -> None:
    methods: list[Callable[[Model, Floats], Floats]] = [paper_alone, without_polish, auto, cbc]
    runs: dict[tuple[str, str], list[tuple[float | None, float]]] = defaultdict(list)
    for part in parts:
        family = "gap" if part.startswith("gap") else part
        reader = {"gap": partial(assignments, part), "mknap1": partial(knapsacks, part)}
        for name, model, optimum in reader.get(family, general_integers)():
            for method in methods:
                for start in (0.0,) if method is cbc else (0.0, 1.0):
                    began = cpu_seconds()
                    plan = method(model, np.full(model.width, start))
                    miss = (
                        abs(model.value(plan) / optimum - 1) if is_feasible(model, plan) else None
                    )
                    runs[family, method.__name__].append((miss, cpu_seconds() - began))
                    print(
                        name,
                        method.__name__,
                        start,
                        *runs[family, method.__name__][-1],
                        file=sys.stderr,
                    )
    print("| Problems | Method | Feasible | Optimal | Mean miss | Mean CPU s |")
    for (family, method_name), found in runs.items():
        misses = [miss for miss, _ in found if miss is not None]
        print(
            f"| {family} | {method_name} | {len(misses)} of {len(found)} "
            f"| {sum(miss < 1e-9 for miss in misses)} | {statistics.mean(misses or [np.nan]):.3%} "
            f"| {statistics.mean(seconds for _, seconds in found):.3f} |"
        )


def packing(width: int) -> Model:
    """Five entries in each column, and a tenth as many rows as columns."""
    random, height = np.random.default_rng(0), width // 10
    rows = np.concatenate([random.choice(height, 5, replace=False) for _ in range(width)])
    uses = random.integers(1, 21, 5 * width).astype(np.float64)
    columns = Rows(np.arange(width + 1) * 5, rows, uses, height)
    return replace(
        Model.from_arrays(random.integers(1, 100, width), kinds="integer", upper=3),
        rows=columns.transposed(),
        row_lower=np.full(height, -np.inf),
        row_upper=np.full(height, 400.0),
        row_names=tuple(Name(f"row {i}") for i in range(height)),
    )


def scaling() -> None:
    terrains = [Terrain(packing(width)) for width in (1000, 10_000)]
    seconds: list[list[float]] = [[], []]
    for _ in range(15):
        for terrain, taken in zip(terrains, seconds, strict=True):
            position = Position(terrain, terrain.model.start, Budget())
            began = time.process_time()
            improve_pass(position)
            taken.append(time.process_time() - began)
    small, large = map(statistics.median, seconds)
    print(
        f"A pass of Improve: {small:.4f} s on 1,000, {large:.4f} s on 10,000: {large / small:.1f} x"
    )


if __name__ == "__main__":
    chosen = sys.argv[1:] or list(PARTS)
    if unknown := set(chosen) - set(PARTS):
        sys.exit(f"No part is called {min(unknown)}. Choose from {', '.join(PARTS)}.")
    if "scaling" in chosen:
        scaling()
    quality([part for part in chosen if part != "scaling"])
