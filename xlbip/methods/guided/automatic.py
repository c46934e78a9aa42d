"""The search that asks no questions: the four procedures from several starts, then Polish."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlbip.methods.guided.backtrack import backtrack
from xlbip.methods.guided.feasible import feasible
from xlbip.methods.guided.followers import UnboundedError
from xlbip.methods.guided.improve import improve
from xlbip.methods.guided.leave import leave
from xlbip.methods.guided.polish import polish
from xlbip.methods.guided.position import Position
from xlbip.methods.guided.relaxation import Relaxation
from xlbip.model.feasibility import is_feasible
from xlbip.model.rows import Floats
from xlbip.model.wording import figure
from xlbip.solvers.problem import Verdict
from xlbip.solvers.solver import Solver

#: Told the name of each procedure that moved the plan, and the plan that it reached.
Witness = Callable[[str, Floats], None]

STARTS = 8
#: Polish looks further each time that it finds nothing.
POLISH_CHANGES = (12,)
_SHAKE = 0.02
_ESCAPES = 30
_LEVEL_MOVES = 2
_MOST_ROUNDS = 200


def descend(position: Position, witness: Witness, *, escapes: int = 0, deep: bool = True) -> None:
    """The paper's engine (figure 2): Feasible, Improve, then Leave or Backtrack and round again."""

    def moves(name: str, procedure: Callable[[Position], None]) -> bool:
        before = position.plan.copy()
        procedure(position)
        if moved := bool((position.plan != before)[position.terrain.steered].any()):
            witness(name, position.plan)
        return moved

    moves("Feasible", lambda at: feasible(at, escapes))
    level: set[bytes] = set()  # the plans seen since the objective last rose
    peak = position.plan.copy()
    for _ in range(_MOST_ROUNDS):
        if not position.fits:
            return
        moves("Improve", improve)
        if position.gain_over(peak) > 0:
            peak = position.plan.copy()
            level.clear()
        level.add(position.plan.tobytes())
        if not moves("Leave", lambda at: leave(at, level if len(level) <= _LEVEL_MOVES else None)):
            if not (deep and moves("Backtrack", backtrack)):
                return


def search_starts(position: Position, relaxation: Relaxation, witness: Witness) -> None:
    """Descend from `position` and from roundings of the relaxation, and end at the best plan."""
    model, budget = position.terrain.model, position.budget
    descend(position, witness, escapes=_ESCAPES, deep=relaxation.plan is None)
    random = np.random.default_rng(0)
    for start in range(STARTS):
        if budget.spent or (position.fits and relaxation.room(position.plan) < 0):
            return
        best = f"; best so far {figure(model.value(position.plan))}" * position.fits
        budget.report(f"Searching from start {start + 1} of {STARTS}{best}")
        plan = relaxation.rounded(random, _SHAKE if start else 0.0, budget)
        if plan is None:
            continue
        trial = position.copy()
        trial.jump(np.clip(plan, position.lower, position.upper) + 0.0)
        trial.settle()
        descend(trial, lambda *_: None, escapes=_ESCAPES, deep=False)
        if trial.beats(position) and is_feasible(model, trial.plan):
            position.jump(trial.plan)
            witness("New start", position.plan)
    descend(position, witness)


def run(position: Position, solver: Solver, witness: Witness) -> Verdict:
    """The verdict holds for the locks in force."""
    model = replace(position.terrain.model, lower=position.lower, upper=position.upper)
    relaxation = Relaxation(model, position.budget)
    if relaxation.verdict == "infeasible":
        return "infeasible"
    if relaxation.verdict != "unbounded":
        search_starts(position, relaxation, witness)
    if relaxation.verdict == "unbounded" or not is_feasible(model, position.plan):
        position.budget.report("Asking the solver for any plan that fits")
        status, plan, _ = solver.solve(model.maximizing(np.zeros(model.width)))
        if plan is None:
            return status
        if relaxation.verdict == "unbounded":
            raise UnboundedError
        position.jump(plan)
        position.settle()
        witness("Solver", position.plan)
        descend(position, witness)
    for changes in POLISH_CHANGES:
        for _ in range(_MOST_ROUNDS):
            position.budget.report(f"Polishing; best so far {figure(model.value(position.plan))}")
            before = position.plan.copy()
            proved = polish(position, changes, relaxation, solver)
            if moved := position.gain_over(before) > 0:
                witness("Polish", position.plan)
            if proved:
                return "optimal"
            if not moved:
                break
            descend(position, witness, deep=False)
    return "feasible"
