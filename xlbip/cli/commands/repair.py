"""The repair command."""

from functools import partial
from typing import Annotated

from typer import Option

from xlbip.cli.execute import execute
from xlbip.cli.options import Common, with_common


@with_common
def repair(
    common: Common,
    keep: Annotated[
        list[str] | None, Option(metavar="RANGE", help="Cells that must stay as they are.")
    ] = None,
) -> None:
    """Write the feasible plan nearest to a current plan that no longer fits."""
    from xlbip.actions import repair as repairing

    execute(partial(repairing.repair, keep=keep or ()), common)


COMMANDS = [repair]
