"""Any action on a model that has no workbook, such as one from an LP file."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path

import numpy as np

from xlbip.actions.accept import accept
from xlbip.actions.check import check
from xlbip.actions.job import Job, Options
from xlbip.actions.report import Report
from xlbip.actions.reset import reset
from xlbip.actions.running import Action
from xlbip.formulas.addresses import Area
from xlbip.formulas.book import Sheet
from xlbip.model.errors import XlbipError
from xlbip.model.model import Model, Name, Sense
from xlbip.model.results import Result
from xlbip.model.rows import Mask
from xlbip.model.wording import counted, figure, listed
from xlbip.solvers.budget import Budget
from xlbip.workbook.inputs import CURRENT_FILE, Inputs, check_objective, given_file
from xlbip.workbook.model_reader import SheetModel
from xlbip.workbook.snapshot import Snapshot

_MOST_LINES = 60


class ModelFileJob(Job):
    """The variables stand in a column of a blank sheet, whose edits nobody carries out."""

    def __init__(self, model: Model, path: Path, options: Options, budget: Budget) -> None:
        # An action that tries to compile this sheet gets `broken_reference`, never a wrong model.
        snapshot = Snapshot(
            sheets={path.name: Sheet(path.name)},
            names={(path.name, "solver_adj"): "#REF!"},
            folder=path.absolute().parent,
        )
        super().__init__(snapshot, path.name, options, budget)
        self._model = model

    @cached_property
    def source(self) -> SheetModel:
        area = Area(self.sheet, 1, 1, self._model.variables, 1)
        source = SheetModel(
            model=self._model,
            sheet=self.sheet,
            cells=tuple(area.cells()),
            areas=(area,),
            shown=(None,) * area.size,
            objective=Name(self.sheet),
            warnings=(),
        )
        check_objective(self.snapshot, source, self.options.objective)
        self.sources["objective"] = self.sheet
        return source

    @property
    def has_current(self) -> bool:
        return bool(self.options.current or given_file(self.snapshot, CURRENT_FILE))

    @cached_property
    def inputs(self) -> Inputs:
        if self.model.binaries and not self.has_current:
            raise XlbipError(
                "bad_input",
                f"{self.sheet} holds no current plan. Give one with --current: a CSV file with a "
                f"value for each of {listed(self.model.cells)}.",
            )
        return super().inputs

    def columns_in(self, ranges: Iterable[str]) -> Mask:
        """By name, where * stands for any text."""
        chosen, names = np.zeros(self.model.width, bool), self.model.cells
        for text in ranges:
            pattern = text.replace("[", "[[]")
            inside = [j for j, name in enumerate(names) if fnmatchcase(name, pattern)]
            if not inside:
                raise XlbipError(
                    "bad_input",
                    f"{self.sheet} has no variable '{text}'. Choose from {listed(names)}.",
                )
            chosen[inside] = True
        return chosen


def run_on_model(action: Action, job: ModelFileJob) -> Report:
    wanted = getattr(action, "func", action)
    no_cells = XlbipError(
        "bad_input", f"{job.sheet} has no cells, which this needs. Use it on a workbook."
    )
    try:
        if wanted in (accept, reset):
            raise no_cells
        report = _describe(job) if wanted is check else action(job)
    except XlbipError as error:
        report = Report.of_error(no_cells if error.code == "broken_reference" else error)
    # No sheet shows anything, so there is no difference from it to report.
    notes = (note for note in job.warnings if not note.startswith("The sheet showed"))
    result = replace(
        report.result, warnings=tuple(dict.fromkeys((*notes, *report.result.warnings)))
    )
    told_in_full = report.moves and job.model.binaries == job.model.variables
    printout = report.printout if told_in_full else (*report.printout, *_plan_lines(job, result))
    return replace(report, result=result, sources=job.sources, sheet=job.sheet, printout=printout)


def _plan_lines(job: Job, result: Result) -> list[str]:
    """With no cells to show the plan, the terminal does."""
    plan = getattr(result, "plan", None)
    pairs = zip(job.model.cells, plan, strict=True) if plan else ()
    lines = [f"  {name} = {figure(value)}" for name, value in pairs if value]
    if rest := lines[_MOST_LINES:]:
        lines[_MOST_LINES:] = [f"  ... and {len(rest):,} more; -o PLAN.csv writes them all."]
    return ["The variables that are not 0:", *lines] if lines else []


@dataclass(frozen=True, kw_only=True)
class _Description(Result):
    sense: Sense
    variables: int
    binaries: int
    constraints: int


def _describe(job: ModelFileJob) -> Report:
    model = job.inputs.model if job.model.binaries and job.has_current else job.model
    return Report(
        _Description(
            status="ok",
            sense=model.sense,
            variables=model.variables,
            binaries=model.binaries,
            constraints=model.constraints,
        ),
        f"The model in {job.sheet} {'maximises' if model.sign > 0 else 'minimises'} its objective "
        f"by changing {listed(model.cells)}, under {counted(model.constraints, 'constraint')}.",
        {
            "Variables": model.variables,
            "Binary variables": model.binaries,
            "Constraints": model.constraints,
        },
    )
