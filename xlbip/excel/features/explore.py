"""The buttons of the guided search."""

from functools import partial
from operator import methodcaller

from xlbip.actions.job import Job
from xlbip.actions.report import Report
from xlbip.excel.registry import Button, Selection

_button = partial(Button, group="Guided search", shows="explore")


def _step(method: str, job: Job, _: Selection) -> Report:
    from xlbip.actions.explore import explore

    return explore(job, methodcaller(method))


def _take(job: Job, _: Selection) -> Report:
    from xlbip.actions.explore import take_move

    return take_move(job)


def _lock(job: Job, selection: Selection, *, lock: bool) -> Report:
    from xlbip.actions.explore import lock_cells

    return lock_cells(job, selection, lock=lock)


# Each is a method of the session, with its label, its icon and its tip.
_STEPS = {
    "feasible": ("Feasible", "TraceError", "Repair a plan that breaks constraints."),
    "improve": ("Improve", "OutlineMoveUp", "Make every single move that gains."),
    "leave": ("Leave", "Redo", "Break a constraint with one move and mend it with another."),
    "backtrack": ("Backtrack", "OutlineMoveDown", "Give up a little so that others gain more."),
    "polish": ("Polish", "FormatPainter", "Ask the solver for the best plan nearby."),
    "run": ("Run", "MacroPlay", "Search without asking. Locked cells stay as they are."),
    "undo": ("Undo Step", "Undo", "Take back the last step of the search."),
    "best": ("Best So Far", "HappyFace", "Go back to the best feasible plan of the search."),
}

BUTTONS = [
    _button(
        "explore",
        "Explore",
        "Show the broken and binding constraints and the best moves from the plan in the cells.",
        icon="FindDialog",
        action=partial(_step, "offers"),
    ),
    _button(
        "explore_take",
        "Take Move",
        "Take the move whose number is in the yellow cell of the Explore sheet.",
        icon="AcceptInvitation",
        action=_take,
    ),
    _button(
        "explore_lock",
        "Lock",
        "Keep the selected decision cells as they are during the search.",
        icon="Lock",
        action=partial(_lock, lock=True),
    ),
    _button(
        "explore_unlock",
        "Unlock",
        "Free the selected decision cells, or all of them if none is selected.",
        icon="SheetProtect",
        action=partial(_lock, lock=False),
    ),
    *(
        _button(f"explore_{method}", label, tip, icon=icon, action=partial(_step, method))
        for method, (label, icon, tip) in _STEPS.items()
    ),
]
