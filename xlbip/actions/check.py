"""Check: describe the model as it was read."""

from dataclasses import dataclass

from xlbip.actions.job import Job
from xlbip.actions.report import Report
from xlbip.model.model import Sense
from xlbip.model.results import Result
from xlbip.model.wording import counted, listed


@dataclass(frozen=True, kw_only=True)
class Description(Result):
    sense: Sense
    variables: int
    binaries: int
    constraints: int


def check(job: Job) -> Report:
    model, source = job.model, job.source
    if model.binaries and (job.options.current or job.options.weights):
        job.inputs  # noqa: B018  (reading them is the check)
    verb = {"max": "maximises", "min": "minimises"}[model.sense]
    aim = "looks for a plan that fits" if source.objective is None else f"{verb} {source.objective}"
    return Report(
        Description(
            status="ok",
            sense=model.sense,
            variables=model.variables,
            binaries=model.binaries,
            constraints=model.constraints,
        ),
        f"The model on '{job.sheet}' is linear. It {aim} by changing "
        f"{listed([area.a1() for area in source.areas])}, under "
        f"{counted(model.constraints, 'constraint')}.",
        {
            "Decision cells": model.variables,
            "Binary cells": model.binaries,
            "Constraints": model.constraints,
        },
    )
