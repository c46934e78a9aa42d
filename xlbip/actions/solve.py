"""Solve: put the plan with the best gain per change in the decision cells."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlbip.actions.initialize import ALREADY_OPTIMAL, note_other_cells
from xlbip.actions.job import Job
from xlbip.actions.report import NO_PLAN, Report, proof
from xlbip.actions.settings import MAX_ITERATIONS, MIN_CHANGES
from xlbip.methods.improve import Improvement, improve
from xlbip.methods.limits import DEFAULT_ITERATIONS, Limits
from xlbip.model.changes import moves
from xlbip.model.results import tidy
from xlbip.model.wording import counted, figure


def solve(
    job: Job,
    *,
    min_changes: int | None = None,
    max_changes: int | None = None,
    max_iterations: int | None = None,
    keep: Sequence[str] = (),
) -> Report:
    inputs = job.prepare()
    iterations = job.settings.count(MAX_ITERATIONS, max_iterations)
    limits = Limits(
        job.settings.count(MIN_CHANGES, min_changes) or 0,
        max_changes,
        job.columns_in(keep) if keep else None,
        DEFAULT_ITERATIONS if iterations is None else iterations,
    )
    if min_changes == 0:
        job.warnings.append("A gain takes at least one change, so the minimum was raised to 1.")
    if min_changes is not None or not limits.min_changes:
        job.settings.contents[MIN_CHANGES] = float(limits.least)

    result = improve(job.model, inputs.current, inputs.weights, limits, job.solver)
    note_other_cells(job, result.current_objective)
    if result.status == "no_plan":
        return replace(report_plan(job, result), headline=_nothing_within(limits))
    return report_plan(job, result)


def report_plan(job: Job, result: Improvement) -> Report:
    """Write the result's plan, if it has one, and describe it."""
    reach = job.finding("reach") or {}
    if result.ratio is not None and reach.get("normalization"):
        result = replace(result, score=tidy(result.ratio * reach["normalization"]))
    steps = []
    if result.plan is not None:
        job.put_plan(result.plan)
        plan = np.pad(np.array(result.plan, float), (0, job.model.width - job.model.variables))
        steps = moves(job.model, job.inputs.current, plan)
        steps.sort(key=lambda move: -job.model.sign * move.effect)
    elif job.stored and job.stored.state == "applied":
        job.warnings.append("The decision cells still hold an earlier answer. Reset undoes it.")
    figures = {
        "Current objective": result.current_objective,
        "New objective": result.objective,
        "Improvement": result.improvement,
        "Changes": result.changes,
        "Weighted changes": result.weighted_changes,
        "Gain per change": result.ratio,
        "Score": result.score,
        "Best possible objective": reach.get("best_objective"),
        "Iterations": result.iterations,
        "Proved best": None if result.plan is None else proof(result.status),
    }
    return Report(
        result, _headline(result, len(steps), reach.get("best_objective")), figures, tuple(steps)
    )


def _headline(result: Improvement, steps: int, best: float | None) -> str:
    if result.status == "already_optimal":
        return ALREADY_OPTIMAL
    if result.objective is None or result.current_objective is None or not result.changes:
        return NO_PLAN.get(result.status, "")
    effort = counted(result.changes, "change")
    effort += f" ({counted(steps, 'move')})" if steps < result.changes else ""
    text = (
        f"With {effort} the objective goes from {figure(result.current_objective)} to "
        f"{figure(result.objective)}"
    )
    if best is not None and result.improvement and result.improvement > 0:
        share = result.improvement / abs(best - result.current_objective)
        text += (
            ", the best possible"
            if share > 1 - 1e-12
            else f", {min(share, 0.99):.0%} of the possible gain"
        )
    return text + (
        "." if result.status == "optimal" else ". This is not proved to be the best plan."
    )


def _nothing_within(limits: Limits) -> str:
    terms, remedies = [], []
    if limits.least > 1:
        terms.append(f"at least {counted(limits.least, 'change')}")
        remedies.append("lower the minimum")
    if limits.max_changes is not None:
        terms.append(f"at most {counted(limits.max_changes, 'change')}")
        remedies.append("raise the maximum")
    if limits.keep is not None:
        terms.append("the kept cells as they are")
        remedies.append("keep fewer cells")
    return (
        f"No plan with {' and '.join(terms)} is better than the current one. "
        f"{' or '.join(remedies).capitalize()}."
    )
