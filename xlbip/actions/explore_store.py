"""The guided search as a workbook carries it. docs/guided-search.md describes the format."""

import json
from dataclasses import astuple
from typing import Any, NamedTuple

import numpy as np

from xlbip.actions.drawing import Canvas
from xlbip.actions.job import Job
from xlbip.methods.guided.records import Step, Stop, Trail
from xlbip.model.errors import XlbipError
from xlbip.model.rows import Floats
from xlbip.workbook.edits import Content
from xlbip.workbook.own_sheets import find_sheet, new_page

_VERSION = 1
_MARK = "xlbip search"
_CHARACTERS_PER_CELL = 8000
_WIDTHS = (8, 12, 58, 14, 14, 8)

#: Pairs of a variable's position and its new value.
Changes = list[list[float]]


class Stored(NamedTuple):
    trail: Trail | None = None
    #: The moves that the Explore sheet shows, by their whole-number cells.
    offers: tuple[Changes, ...] = ()


def explore_canvas(job: Job) -> Canvas:
    return Canvas(new_page(job.snapshot, job.edits, job.sheet, "explore", "Explore"), _WIDTHS)


def clear_search(job: Job) -> None:
    if find_sheet(job.snapshot, job.sheet, "search"):
        _write(job, "")
    if find_sheet(job.snapshot, job.sheet, "explore"):
        explore_canvas(job).top(
            "Guided search",
            f"For the model on '{job.sheet}'.",
            "Reset cleared the search. Explore starts a new one from the decision cells.",
        )


def read_search(job: Job) -> Stored:
    name = find_sheet(job.snapshot, job.sheet, "search")
    if name is None:
        return Stored()
    sheet = job.snapshot.sheets[name]
    version = sheet.values.get((1, 2))
    if isinstance(version, float) and version > _VERSION:
        raise XlbipError(
            "bad_file",
            "A newer xlbip wrote this workbook's guided search. Upgrade xlbip, or use Reset to "
            "clear the search.",
        )
    rows = range(2, sheet.extent[0] + 1)
    text = "".join(str(sheet.values.get((row, 1)) or "")[1:-1] for row in rows)
    if not text:
        return Stored()
    try:
        data = json.loads(text)
        if data["areas"] == _shapes(job):
            return Stored(_trail(job, data), tuple(data["offers"]))
        cause = "The decision cells are not those of the earlier search"
    except (LookupError, TypeError, ValueError):
        cause = f"The record of the earlier search on the hidden sheet '{name}' is damaged"
    job.warnings.append(f"{cause}, so a new search began.")
    return Stored()


def write_search(job: Job, trail: Trail, offers: list[Floats]) -> None:
    plans = [np.zeros(job.model.width), *(stop.plan for stop in trail.stops)]
    data = {
        "areas": _shapes(job),
        "stops": [
            [_changes(job, before, stop.plan), sorted(stop.locked)]
            for before, stop in zip(plans, trail.stops, strict=False)
        ],
        "best": None if trail.best is None else _changes(job, plans[-1], trail.best),
        "offers": [offer_key(job, plans[-1], offer) for offer in offers],
        "log": [astuple(step) for step in trail.log],
    }
    _write(job, json.dumps(data, separators=(",", ":")))


def offer_key(job: Job, plan: Floats, offer: Floats) -> Changes:
    return _changes(job, plan, np.where(job.model.integer, offer, plan))


def _changes(job: Job, old: Floats, new: Floats) -> Changes:
    moved = np.flatnonzero((old != new)[: job.model.variables]).tolist()
    return [[j, float(new[j])] for j in moved]


def _changed(old: Floats, changes: Changes) -> Floats:
    new = old.copy()
    for j, value in changes:
        new[int(j)] = float(value)
    return new


def _trail(job: Job, data: dict[str, Any]) -> Trail:
    plan, stops = np.zeros(job.model.width), []
    for changes, locked in data["stops"]:
        plan = _changed(plan, changes)
        stops.append(Stop(plan, frozenset(range(job.model.variables)[j] for j in locked)))
    log = [Step(str(a), str(text), float(value), bool(ok)) for a, text, value, ok in data["log"]]
    best = None if data["best"] is None else _changed(stops[-1].plan, data["best"])
    if not (stops and log):
        raise ValueError
    return Trail(stops, log, best)


def _shapes(job: Job) -> list[list[int]]:
    """These stay the same when the decision cells move, as they do when rows are inserted."""
    return [[area.height, area.width] for area in job.source.areas]


def _write(job: Job, text: str) -> None:
    page = new_page(job.snapshot, job.edits, job.sheet, "search", _MARK)
    page.hidden = True
    contents: dict[tuple[int, int], Content] = {(1, 1): _MARK, (1, 2): float(_VERSION)}
    for row, start in enumerate(range(0, len(text), _CHARACTERS_PER_CELL), 2):
        # The bars keep any piece from being trimmed, or taken for a number.
        contents[row, 1] = f"|{text[start : start + _CHARACTERS_PER_CELL]}|"
    page.cells = {position: (content, None) for position, content in contents.items()}
