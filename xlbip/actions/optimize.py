"""Optimize: put the plain optimum in the decision cells, however much it changes."""

from xlbip.actions.explaining import explained
from xlbip.actions.job import Job
from xlbip.actions.report import NO_PLAN, Figures, Report, proof
from xlbip.methods import optimum
from xlbip.model.wording import figure


def optimize(job: Job) -> Report:
    return report_optimum(job, optimum.optimize(job.model, job.solver))


def report_optimum(job: Job, result: optimum.Optimum) -> Report:
    """Write the result's plan, if it has one, and describe it."""
    if result.plan is None or result.objective is None:
        return explained(
            job, Report(result, NO_PLAN[result.status]), result.cells, result.relaxations
        )
    job.put_plan(result.plan)
    if job.source.objective is None:
        return Report(result, "The decision cells now hold a plan that meets every constraint.")
    headline = f"The optimum is {figure(result.objective)}."
    if result.status != "optimal":
        headline = (
            f"The best plan found gives {figure(result.objective)}; it is not proved optimal."
        )
        if result.bound is not None:
            headline += f" No plan does better than {figure(result.bound)}."
    figures: Figures = {"New objective": result.objective, "Proved best": proof(result.status)}
    return Report(result, headline, figures)
