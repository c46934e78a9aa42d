"""The Repair button."""

from xlbip.actions.job import Job
from xlbip.actions.report import Report
from xlbip.excel.registry import PLAN, Button, Selection


def _repair(job: Job, _: Selection) -> Report:
    from xlbip.actions.repair import repair

    return repair(job)


BUTTONS = [
    Button(
        "repair",
        "Repair",
        "Your plan no longer fits? Write the nearest plan that does. Reset undoes it.",
        icon="Refresh",
        group=PLAN,
        action=_repair,
        shows="main",
    )
]
