"""Optimize by the multiple-choice search."""

from dataclasses import replace

from xlbip.actions.job import Job
from xlbip.actions.optimize import report_optimum
from xlbip.actions.report import Report
from xlbip.methods.choice import optimum


def optimize_choice(
    job: Job,
    *,
    within: float | None = None,
    improvements: int | None = None,
    branching: str | None = None,
) -> Report:
    budget = job.solver.budget  # Asking for the solver starts the time limit.
    result = optimum.optimize(
        job.model, budget, within=within, improvements=improvements, branching=branching
    )
    report = report_optimum(job, result)
    return replace(report, figures=report.figures | {"Bound": result.bound, "Nodes": result.nodes})
