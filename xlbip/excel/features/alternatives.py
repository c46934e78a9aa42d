"""The buttons that list several good plans and apply one."""

from xlbip.actions.job import Job
from xlbip.actions.report import Report
from xlbip.excel.registry import Button, Selection


def _list(job: Job, _: Selection) -> Report:
    from xlbip.actions.alternatives import alternatives

    return alternatives(job)


def _apply(job: Job, _: Selection) -> Report:
    from xlbip.actions.alternatives import apply_alternative

    return apply_alternative(job)


BUTTONS = [
    Button(
        "alternatives",
        "Alternatives",
        "Put several good plans side by side. On their sheet, say which limits may be exceeded.",
        icon="ViewSideBySide",
        action=_list,
    ),
    Button(
        "apply_alternative",
        "Apply Alternative",
        "Write the plan named under 'Plan to apply' on the Alternatives sheet. Reset undoes it.",
        icon="Paste",
        action=_apply,
        shows="main",
    ),
]
