"""The tradeoff command."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

from xlbip.actions.job import Job
from xlbip.actions.report import Report
from xlbip.cli.commands.solve import Keep, MaxChanges
from xlbip.cli.execute import execute
from xlbip.cli.options import Common, with_common
from xlbip.methods.tradeoff import Tradeoff
from xlbip.model.wording import figure


@with_common
def tradeoff(
    common: Common,
    only: Annotated[str | None, Option(metavar="PART", help="slider or frontier.")] = None,
    max_changes: MaxChanges = None,
    keep: Keep = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Save the charts as a picture.")
    ] = None,
    workers: Annotated[int | None, Option(metavar="N", help="Default: one per core.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="A Dask cluster.")] = None,
) -> None:
    """Work out every slider position, and the gain against the number of changes."""
    from xlbip.actions import tradeoff as trading

    def action(job: Job) -> Report:
        if plot:
            from xlbip.cli.plot import check_plot_path, save_plot

            check_plot_path(plot)
        report = trading.tradeoff(
            job,
            only=only,
            max_changes=max_changes,
            keep=keep or (),
            workers=workers,
            scheduler=scheduler,
        )
        assert isinstance(report.result, Tradeoff)
        if plot:
            save_plot(report.result, report.headline, plot)
        return replace(report, printout=_tables(report.result))

    execute(action, common)


def _tables(result: Tradeoff) -> tuple[str, ...]:
    slider = [
        f"{at.min_changes:>9}{at.changes:>9}{figure(at.objective):>18}{figure(at.ratio):>18}"
        for at in result.slider
    ]
    frontier = [f"{point.changes:>9}{figure(point.objective):>18}" for point in result.frontier]
    if slider:
        slider.insert(0, f"{'Minimum':>9}{'Changes':>9}{'Objective':>18}{'Gain per change':>18}")
    if frontier:
        frontier.insert(0, f"{'Changes':>9}{'Best objective':>18}")
    return (*slider, *[""] * bool(slider and frontier), *frontier)


COMMANDS = [tradeoff]
