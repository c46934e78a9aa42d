"""The frontier command."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Context, Option, Typer
from typer.core import TyperCommand

from xlbip.actions.job import Job
from xlbip.actions.report import Report
from xlbip.cli.execute import execute
from xlbip.cli.options import Common, with_common
from xlbip.model.errors import XlbipError

_SENSES = "xlbip.senses"


class _InOrder(TyperCommand):
    """Typer gathers each option's values apart, which loses the order of --max and --min."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        given = self.make_parser(ctx).parse_args(list(args))[2]
        ctx.meta[_SENSES] = [item.opts[0][2:] for item in given if item.name in ("most", "least")]
        return super().parse_args(ctx, args)


group = Typer()


@group.command(cls=_InOrder)
@with_common
def frontier(
    common: Common,
    context: Context,
    most: Annotated[
        list[str] | None, Option("--max", metavar="CELL", help="An objective to maximise.")
    ] = None,
    least: Annotated[
        list[str] | None, Option("--min", metavar="CELL", help="One to minimise, or 'changes'.")
    ] = None,
    method: Annotated[
        str, Option(metavar="NAME", help="auto, box, epsilon, two-stage or augmented.")
    ] = "auto",
    step: Annotated[
        list[float] | None,
        Option(metavar="SIZE", help="The least difference worth a point: once, or per objective."),
    ] = None,
    point: Annotated[
        int | None, Option(metavar="N", help="Put this point's plan in the decision cells.")
    ] = None,
    csv: Annotated[Path | None, Option(metavar="FILE", help="Save the points and plans.")] = None,
    workers: Annotated[int | None, Option(metavar="N", help="Solves side by side.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="A Dask cluster.")] = None,
) -> None:
    """Find every plan that no other beats in all of two or more objectives."""
    from xlbip.actions import frontier as actions
    from xlbip.actions.frontier_form import Pick, find_target, read_picks
    from xlbip.cli import frontier_output as output
    from xlbip.methods.frontier.objectives import Frontier, steps_for
    from xlbip.methods.frontier.search import Approach

    def action(job: Job) -> Report:
        if csv:
            output.check_csv_path(csv)
        texts = {"max": iter(most or ()), "min": iter(least or ())}
        given = [
            Pick(sense, find_target(job, next(texts[sense]))) for sense in context.meta[_SENSES]
        ]
        if not (picks := given or read_picks(job)):
            raise XlbipError("bad_input", "Name the objectives, as in --max B5 --min changes.")
        if step:
            sizes = steps_for(step, len(picks))
            picks = [pick._replace(step=size) for pick, size in zip(picks, sizes, strict=True)]
        report, names = actions.frontier(job, picks, Approach(method, workers, scheduler), point)
        assert isinstance(report.result, Frontier)
        if csv and report.result.points and not common.dry_run:
            output.save_csv(report.result, names, job.model, csv)
        return replace(report, printout=output.table(report.result, names))

    searches = point is None or most or least or step or csv
    execute(action if searches else partial(actions.use_point, point=point), common)


COMMANDS = [group]
