"""The buttons of the main job."""

from xlbip.actions.job import Job
from xlbip.actions.report import Report
from xlbip.excel.registry import LEAD, PLAN, Button, Selection


def _initialize(job: Job, _: Selection) -> Report:
    from xlbip.actions.initialize import initialize

    return initialize(job)


def _solve(job: Job, _: Selection) -> Report:
    from xlbip.actions.solve import solve

    return solve(job)


def _reset(job: Job, _: Selection) -> Report:
    from xlbip.actions.reset import reset

    return reset(job)


def _accept(job: Job, _: Selection) -> Report:
    from xlbip.actions.accept import accept

    return accept(job)


def _optimize(job: Job, _: Selection) -> Report:
    from xlbip.actions.optimize import optimize

    return optimize(job)


BUTTONS = [
    Button(
        "initialize",
        "Initialize",
        "Check the Solver model, back up your plan, find the optimum and set the slider's range.",
        icon="FileCompatibilityChecker",
        group=LEAD,
        action=_initialize,
        shows="main",
    ),
    Button(
        "solve",
        "Solve",
        "Write the plan that gains most per change, with at least the slider's number of changes.",
        icon="MacroPlay",
        group=LEAD,
        action=_solve,
        shows="main",
    ),
    Button(
        "reset",
        "Reset",
        "Put your own plan back in the decision cells, and clear the results.",
        icon="Undo",
        group=LEAD,
        action=_reset,
        shows="main",
    ),
    Button(
        "accept",
        "Accept",
        "Make the plan in the decision cells the current plan, from which changes are counted.",
        icon="AcceptInvitation",
        group=PLAN,
        action=_accept,
        shows="main",
    ),
    Button(
        "optimize",
        "Optimize",
        "Write the optimum, however many changes it takes. Reset undoes it.",
        icon="CalculateNow",
        group=PLAN,
        action=_optimize,
        shows="main",
    ),
]
