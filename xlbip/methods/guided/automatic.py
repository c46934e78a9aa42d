"""The search that asks no questions: the four procedures from several starts, then Polish."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlbip.methods.guided.backtrack import backtrack
from xlbip.methods.guided.feasible import feasible
from xlbip.methods.guided.followers import UnboundedError
from xlbip.methods.guided.improve import improve
from xlbip.methods.guided.leave import leave
from xlbip.methods.guided.polish import meets_bound, polish
from xlbip.methods.guided.position import Position
from xlbip.model.feasibility import is_feasible
from xlbip.model.model import Model
from xlbip.model.rows import Floats
from xlbip.model.wording import figure
from xlbip.solvers.problem import Verdict
from xlbip.solvers.relaxation import Relaxation, relax
from xlbip.solvers.solver import Solver

#: Told the name of each procedure that moved the plan, and the plan that it reached.
Witness = Callable[[str, Floats], None]

_STARTS = 6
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

    def leave_level(at: Position) -> None:
        leave(at, level if deep and len(level) <= _LEVEL_MOVES else None)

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
        if not (moves("Leave", leave_level) or (deep and moves("Backtrack", backtrack))):
            return


def search_starts(position: Position, relaxation: Relaxation | None, witness: Witness) -> None:
    """Descend from `position` and from roundings of the relaxation, and end at the best plan."""
    model, budget = position.locked_model, position.budget
    descend(position, witness, escapes=_ESCAPES, deep=False)
    random = np.random.default_rng(0)
    for start in range(_STARTS):
        if budget.spent or (position.fits and meets_bound(model, position.plan, relaxation)):
            return
        best = f"; best so far {figure(model.value(position.plan))}" * position.fits
        budget.report(f"Searching from start {start + 1} of {_STARTS}{best}")
        shaken = model.maximizing(model.profit * random.normal(1.0, _SHAKE, model.width))
        guide = relax(shaken, budget) if start else relaxation
        if guide is None:
            continue
        trial = position.copy()
        trial.jump(np.clip(np.rint(guide.point), position.lower, position.upper) + 0.0)
        trial.settle()
        descend(trial, lambda *_: None, escapes=_ESCAPES, deep=False)
        if trial.beats(position) and is_feasible(model, trial.plan):
            position.jump(trial.plan)
            witness("New start", position.plan)
    descend(position, witness)


def run(position: Position, solver: Solver, witness: Witness) -> Verdict:
    """The verdict holds for the locks in force."""
    model, budget = position.locked_model, position.budget
    relaxation = relax(model, budget)
    if relaxation is not None and relaxation.top == -np.inf:
        return "infeasible"
    endless = relaxation is None and _relaxation_is_endless(model, solver)
    if not endless:
        search_starts(position, relaxation, witness)
    if endless or not is_feasible(model, position.plan):
        budget.report("Asking the solver for any plan that fits")
        status, plan, _ = solver.solve(model.maximizing(np.zeros(model.width)))
        if plan is None:
            return status
        if endless:
            raise UnboundedError
        position.jump(plan)
        position.settle()
        witness("Solver", position.plan)
        descend(position, witness)
    for _ in range(_MOST_ROUNDS):
        budget.report(f"Polishing; best so far {figure(model.value(position.plan))}")
        before = position.plan.copy()
        proved = polish(position, relaxation, solver)
        if moved := position.gain_over(before) > 0:
            witness("Polish", position.plan)
        if proved:
            return "optimal"
        if not moved:
            break
        descend(position, witness, deep=False)
    return "feasible"


def _relaxation_is_endless(model: Model, solver: Solver) -> bool:
    relaxed = replace(model, integer=np.zeros(model.width, bool))
    return Solver("highs", solver.budget).solve(relaxed).status == "unbounded"
