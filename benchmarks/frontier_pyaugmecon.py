"""Runs pyaugmecon for frontiers.py, in an environment of its own that need not have xlbip."""

import json
import os
import sys
from importlib import import_module
from pathlib import Path


def main() -> None:
    task = json.loads(sys.argv[1])
    os.environ["PATH"] = f"{Path(task['cbc']).parent}{os.pathsep}{os.environ['PATH']}"
    pyomo, pyaugmecon = import_module("pyomo.environ"), import_module("pyaugmecon")

    model = pyomo.ConcreteModel()
    model.x = pyomo.Var(range(len(task["rows"][0])), within=pyomo.Binary)
    model.capacities, model.obj_list = pyomo.ConstraintList(), pyomo.ObjectiveList()
    for row, limit in zip(task["rows"], task["limits"], strict=True):
        model.capacities.add(sum(use * model.x[j] for j, use in enumerate(row)) <= limit)
    for row in task["profits"]:
        total = sum(profit * model.x[j] for j, profit in enumerate(row))
        model.obj_list.add(expr=total, sense=pyomo.maximize).deactivate()

    # Every objective gets the same grid, which must step by exactly 1 for no point to be lost.
    ideal = task["ideal"][1:]
    span = max(best - worst for best, worst in zip(ideal, task["nadir"][1:], strict=True))
    options = {
        "grid_points": int(span) + 1,
        "nadir_points": [best - span for best in ideal],
        # Its default of 0.001 is below what CBC tells apart; anything under 1 / 1.1 is exact.
        "penalty_weight": 0.5,
        "round_decimals": 2,
        "cpu_count": 1,
        "output_excel": False,
        "shared_flag": False,
        "solver_name": "cbc",
        "solver_io": "lp",
    }
    search = pyaugmecon.PyAugmecon(model, options, {"MIPGap": None, "NonConvex": None})
    capped, solve = Path("capped"), type(search.model).solve

    def solve_within_cap(self: object) -> None:
        # Its own time limit counts the wall clock, and waits it out even when the work is done.
        if sum(os.times()[:4]) > task["cap"]:
            capped.touch()
            sys.exit()
        solve(self)

    type(search.model).solve = solve_within_cap  # its worker is forked, and inherits this
    search.solve()
    search.queues.empty_job_qs()
    points = [[round(value) for value in point] for point in search.get_pareto_solutions()]
    solves = search.model.models_solved.value() + len(task["profits"]) ** 2
    Path("result.json").write_text(json.dumps([points, solves, not capped.exists()]))


if __name__ == "__main__":
    main()
