"""The commands that prepare a workbook, and undo or keep a plan."""

from functools import partial
from typing import Annotated

from typer import Option

from xlbip.actions import accept as accepting
from xlbip.actions import check as checking
from xlbip.actions import initialize as initializing
from xlbip.actions import reset as resetting
from xlbip.cli.execute import execute
from xlbip.cli.options import Common, with_common


@with_common
def check(common: Common) -> None:
    """Describe the model as it was read. Writes nothing."""
    execute(checking.check, common, writes=False)


@with_common
def initialize(common: Common) -> None:
    """Check the current plan, back it up, find the optimum and set the slider."""
    execute(initializing.initialize, common)


@with_common
def reset(
    common: Common,
    model: Annotated[bool, Option("--model", help="Restore Solver's definition too.")] = False,
) -> None:
    """Put the decision cells back and clear the results."""
    execute(partial(resetting.reset, model=model), common)


@with_common
def accept(common: Common) -> None:
    """Make the plan in the decision cells the current plan."""
    execute(accepting.accept, common)


COMMANDS = [check, initialize, reset, accept]
