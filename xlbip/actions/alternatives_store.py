"""The alternatives' plans on a hidden sheet, so that the plan applied is the plan shown."""

import hashlib
import json
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlbip.actions.job import Job
from xlbip.model.errors import XlbipError
from xlbip.workbook.edits import Content
from xlbip.workbook.inputs import Inputs
from xlbip.workbook.own_sheets import find_sheet, new_page

_ROLE, _MARK, _FORMAT = "plans", "xlbip plans", 1.0
_FIRST_ROW = 3
# Excel's cells hold up to 32,767 characters.
_PIECE = 30_000


class Stored(NamedTuple):
    objective: float
    #: A phrase for each soft limit that the plan exceeds.
    exceeded: Sequence[str]
    plan: Sequence[float]


def store_plans(job: Job, plans: Sequence[Stored]) -> None:
    text = json.dumps(plans, separators=(",", ":"))
    contents: dict[tuple[int, int], Content] = {(1, 1): _MARK, (1, 2): _FORMAT}
    contents[2, 1] = _seal(job, text)
    for row, start in enumerate(range(0, len(text), _PIECE), _FIRST_ROW):
        # The bars keep a piece from being trimmed, or read as a number.
        contents[row, 1] = f"|{text[start : start + _PIECE]}|"
    page = new_page(job.snapshot, job.edits, job.sheet, _ROLE, _MARK)
    page.hidden = True
    page.cells = {position: (content, None) for position, content in contents.items()}


def stored_plans(job: Job) -> list[Stored] | None:
    """None where no alternatives were ever listed."""
    name = find_sheet(job.snapshot, job.sheet, _ROLE)
    if name is None:
        return None
    sheet = job.snapshot.sheets[name]
    rows = range(_FIRST_ROW, sheet.extent[0] + 1)
    text = "".join(str(sheet.values.get((row, 1), ""))[1:-1] for row in rows)
    if sheet.values.get((1, 2)) != _FORMAT or sheet.values.get((2, 1)) != _seal(job, text):
        raise XlbipError(
            "bad_input",
            "The model has changed since the alternatives were listed, so they may no longer fit. "
            "List the alternatives again, then apply one.",
        )
    return [Stored(*plan) for plan in json.loads(text)]


def _seal(job: Job, text: str) -> str:
    """Changes with the plans and with any number of the model, but not with the current plan."""
    nothing = np.zeros(job.model.width)
    model = Inputs(job.model, nothing, nothing, "", "").fingerprint
    return "sha256:" + hashlib.sha256((model + text).encode()).hexdigest()
