"""The explore command."""

from typing import Annotated

from typer import Option

from xlbip.cli.execute import execute
from xlbip.cli.options import Common, with_common


@with_common
def explore(
    common: Common,
    auto: Annotated[bool, Option("--auto", help="Search without asking anything.")] = False,
) -> None:
    """Improve or repair the plan in the cells step by step, choosing each move."""
    from xlbip.actions import explore as exploring
    from xlbip.cli.menu import converse

    if auto:
        execute(lambda job: exploring.explore(job, lambda session: session.run()), common)
    converse(common)


COMMANDS = [explore]
