"""The optimize command."""

from typing import Annotated

from typer import Option

from xlbip.actions.job import Job
from xlbip.actions.report import Report
from xlbip.cli.execute import execute
from xlbip.cli.options import Common, with_common
from xlbip.methods.solver_choice import wants_choice


@with_common
def optimize(
    common: Common,
    method: Annotated[
        str | None, Option(metavar="choice", help="Use the search for pick-one models.")
    ] = None,
    within: Annotated[
        float | None, Option(metavar="PERCENT", help="With choice: this near the optimum will do.")
    ] = None,
    improvements: Annotated[
        int | None, Option(metavar="N", help="With choice: stop after N improvements.")
    ] = None,
    branching: Annotated[
        str | None,
        Option(
            metavar="RULE",
            help="With choice: worst-alternative, largest-penalty or smallest-penalty.",
        ),
    ] = None,
) -> None:
    """Write the plain optimum, however much it changes."""

    def action(job: Job) -> Report:
        if wants_choice(method, within, improvements, branching):
            from xlbip.actions.optimize_choice import optimize_choice

            return optimize_choice(
                job, within=within, improvements=improvements, branching=branching
            )
        from xlbip.actions import optimize as optimizing

        return optimizing.optimize(job)

    execute(action, common)


COMMANDS = [optimize]
