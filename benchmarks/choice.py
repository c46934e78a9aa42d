"""The multiple-choice search beside a plain branch and bound, CBC, HiGHS and its report's claims.

    python -m benchmarks.choice [agreement] [speed] [heuristics]

Times are CPU time, of this process and its children, so other load hardly moves the ratios.
"""

import os
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import product
from statistics import mean

import numpy as np

from benchmarks.choice_plain import PlainSolver
from benchmarks.choice_problems import basketball, knapsack, random_family
from xlbip import Model
from xlbip.methods.choice import optimum
from xlbip.methods.choice.lagrange import acceptable_plans
from xlbip.methods.choice.search import RULES, Tactics
from xlbip.methods.choice.soft import soft_limits
from xlbip.methods.choice.solver import ChoiceSolver
from xlbip.solvers.budget import Budget
from xlbip.solvers.problem import reduce
from xlbip.solvers.solver import Solver

_SECONDS = 20.0
_BLOCK = 20
FAMILIES: dict[str, tuple[Callable[[int], Model], int]] = {
    "Base case": (random_family, 200),
    "16 binary-valued": (partial(random_family, rules=16), 30),
    "6 general": (partial(random_family, general=6), 30),
    "20 sets of 5, 6 general": (partial(random_family, general=6, sets=20), 10),
    "40 sets of 10, 10 general": (partial(random_family, general=10, sets=40, size=10), 2),
    "Knapsack, 100 variables": (partial(knapsack, sets=10, size=10), 20),
    "Knapsack, 400 variables": (knapsack, 20),
    **{f"Basketball, {n} teams": (partial(basketball, teams=n), 5) for n in (10, 14, 18)},
}


def cpu_seconds() -> float:
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def line(*cells: object) -> None:
    texts = (f"{cell:,.1f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("|", " | ".join(texts), "|", flush=True)


def agreement() -> None:
    infeasible = differences = 0
    for seed in range(500):
        rng = np.random.default_rng(seed)
        general, rules = int(rng.integers(1, 5)), int(rng.integers(4, 25))
        model = random_family(seed, general=general, rules=rules, tightness=rng.uniform(1.5, 2.2))
        status, plan, _ = Solver("cbc").solve(model)
        expected = status, None if plan is None else model.value(plan)
        infeasible += status == "infeasible"
        for rule in RULES:
            verdict, found, _ = ChoiceSolver(tactics=Tactics(rule)).solve(model)
            differences += (verdict, None if found is None else model.value(found)) != expected
    print(f"500 models, {infeasible} infeasible, {len(RULES)} rules: {differences} differ from CBC")
    if differences:
        raise SystemExit(1)


def speed() -> None:
    """Every solver gets the same reduced problems, a block at a time. Figures are means."""
    makers: dict[str, Callable[[Budget], Solver]] = {
        "Choice": ChoiceSolver,
        "Plain": PlainSolver,
        "CBC": partial(Solver, "cbc"),
        "HiGHS": partial(Solver, "highs"),
    }
    for make in makers.values():
        make(Budget()).solve(random_family(0))
    line("Family", "Models", "Nodes", "Plain nodes", *(f"{m} ms" for m in makers), "Plain / choice")
    for family, (generate, count) in FAMILIES.items():
        problems = [r.problem for seed in range(count) if (r := reduce(generate(seed)))]
        seconds, nodes = dict.fromkeys(makers, 0.0), dict.fromkeys(makers, 0)
        unfinished = set()
        optima: dict[int, int | None] = {}
        for block, (name, make) in product(range(0, count, _BLOCK), makers.items()):
            for seed, problem in enumerate(problems[block : block + _BLOCK], block):
                solver, started = make(Budget(_SECONDS)), cpu_seconds()
                verdict, values, _ = solver._run(problem)
                seconds[name] += cpu_seconds() - started
                nodes[name] += getattr(solver, "nodes", 0)
                cost = None if values is None else round(float(problem.cost @ values))
                if verdict in ("optimal", "infeasible"):
                    assert optima.setdefault(seed, cost) == cost, (family, seed, name)
                else:
                    unfinished.add(name)
        times = [f"{'>' * (m in unfinished)}{1000 * seconds[m] / count:,.1f}" for m in makers]
        ratio = "-" if unfinished else f"{seconds['Plain'] / seconds['Choice']:.2f}"
        line(family, count, nodes["Choice"] / count, nodes["Plain"] / count, *times, ratio)


def heuristics() -> None:
    """On the models of the report's tables 6-10 to 6-14, ten for each setting."""
    by_rules = [random_family(10 * n + i, rules=n) for n in range(4, 17, 2) for i in range(10)]
    by_general = [random_family(10 * n + i, general=n) for n in range(1, 7) for i in range(10)]
    trials = [
        *((f"Rule {rule}", by_rules, Tactics(rule)) for rule in RULES),
        *((f"{n} improvements", by_general, Tactics(improvements=n)) for n in (0, 2)),
        *((f"Within {p}%", by_rules, Tactics(gap=p / 100)) for p in (1, 5)),
    ]
    line("Setting", "Optimal", "Worst miss %", "Nodes", "Nodes of the exact search")
    for name, models, tactics in trials:
        misses, nodes, exact_nodes = [], [], []
        for model in models:
            exact = optimum.optimize(model, Budget())
            found = optimum.optimize(
                model,
                Budget(),
                within=100 * tactics.gap,
                improvements=tactics.improvements,
                branching=tactics.rule,
            )
            if exact.objective is not None and found.objective is not None:
                misses.append(100 * (found.objective / exact.objective - 1))
            nodes.append(float(found.nodes))
            exact_nodes.append(float(exact.nodes))
        optimal = f"{misses.count(0)} of {len(misses)}"
        line(name, optimal, max(misses), mean(nodes), mean(exact_nodes))

    line("General constraints, all but one soft by 5%", "Acceptable plans, of at most 5")
    for general in range(3, 7):
        counts = []
        for model in by_general[10 * (general - 1) : 10 * general]:
            rows = np.isin(np.arange(model.constraints), range(1, general))
            plans = acceptable_plans(model, soft_limits(model, rows, 5, 0), ChoiceSolver())
            counts.append(float(min(5, len(list(plans)))))
        line(general, mean(counts))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (agreement, speed, heuristics)}
    for wanted in sys.argv[1:] or parts:
        parts[wanted]()
